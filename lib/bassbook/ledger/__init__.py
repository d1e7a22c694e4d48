"""The replication ledger: each value that the papers print, beside ours, with a verdict."""

from .verdicts import compare, names, summary, title

__all__ = ["compare", "names", "summary", "title"]
