"""Split sales into first-time and repeat purchases by generational decay (Leo 2025).

Ages and lifetimes count periods, and rates are per period. The defaults are Leo's, for years.
"""

from .cohorts import Decomposition, decay, decompose, fit_joint, volume_share

__all__ = ["Decomposition", "decay", "decompose", "fit_joint", "volume_share"]
