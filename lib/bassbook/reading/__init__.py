"""Read a sales file as people save it: bytes to cells, cells to a table, a table to a Series."""

from .sales import read_sales

__all__ = ["read_sales"]
