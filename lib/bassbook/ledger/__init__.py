"""The replication ledger: each value that the papers print, beside ours, with a verdict."""

from .verdicts import columns, compare, names, summary, title

__all__ = ["columns", "compare", "names", "summary", "title"]
