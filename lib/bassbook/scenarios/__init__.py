"""The multi-finality search of Decock, Debackere and Van Looy, and the futures that survive it."""

from .bundle import Scenarios

__all__ = ["Scenarios"]
