"""A fit as readable text."""

import math
import textwrap
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .fit import Fit


class Summary(str):
    """Text that a notebook shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


def readable(value: float) -> str:
    """Four significant digits, or a whole number with separators from a thousand up."""
    if math.isinf(value):
        return "unbounded"
    if 1e-6 <= abs(value) < 1e-4:
        return f"{value:.8f}".rstrip("0")
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def summarize(fit: "Fit") -> Summary:
    """Lay out the estimates, the measures of fit and the diagnostics."""
    index, width = fit.sales.index.astype(str), max(map(len, fit.params.index))
    lines = [
        f"{fit.model}, {fit.method}",
        f"{fit.sales.count()} periods, {index[0]} to {index[-1]}",
        "",
        f"{'':{width}} {'estimate':>11} {'std. error':>11} {'t':>7} {'p value':>8}",
    ]
    tvalues, pvalues = fit.tvalues, fit.pvalues
    for name, value in fit.params.items():
        if name in fit.fixed:
            rest = f"{'fixed':>11}"
        else:
            chance = f"{pvalues[name]:.3f}" if pvalues[name] >= 0.001 else "<0.001"
            rest = f"{readable(fit.stderr[name]):>11} {tvalues[name]:>7.3g} {chance:>8}"
        lines.append(f"{name:{width}} {readable(value):>11} {rest}")
    lines += [
        "",
        f"On {'cumulative' if fit.cumulative else 'per-period'} sales:",
        f"R² {fit.r2:.4f} centred, {fit.r2_uncentered:.4f} uncentred",
        f"MAPE {fit.mape:.2f}%, SSE {readable(fit.sse)}",
    ]
    if fit.diagnostics:
        lines.append("")
    for note in fit.diagnostics:
        lines.append(textwrap.fill(note, 72, initial_indent="- ", subsequent_indent="  "))
    return Summary("\n".join(lines))
