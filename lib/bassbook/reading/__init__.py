"""Read a sales file as people save it: bytes to a grid, a grid to a table, a table to series."""

from .sales import read_markets, read_sales

__all__ = ["read_markets", "read_sales"]
