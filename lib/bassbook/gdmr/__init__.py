"""The Generalized Diffusion Model with Repeat Purchases (Lotfi, Jiang and Jain 2020).

Sales are the fractional integral of order `beta` of the Bass adoption rate y. At `beta = 0` nobody
buys again; at `beta = 1` every adopter buys once per period for ever. `h` multiplies sales, and
`s0` is added to them in every period.
"""

from .curve import cumulative, gdmr_sales, kernel, peak, sales, split  # noqa: F401

__all__ = ["cumulative", "kernel", "peak", "sales", "split"]
