"""Bounded least squares from several starts, and the standard errors of its solution."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
from scipy.optimize import least_squares, leastsq

from .model import Parameter
from .series import Array

Values = dict[str, float]


def minimize(
    residuals: Callable[[Values], Array],
    parameters: Sequence[Parameter],
    starts: Iterable[Mapping[str, float]],
) -> Values:
    """Return the values, within bounds, with the least sum of squared residuals (of order 1)."""
    if not parameters:
        return {}

    def encode(values: Iterable[float]) -> Array:
        pairs = zip(parameters, values, strict=True)
        return np.array([math.log(value) if p.log else value for p, value in pairs])

    lower, upper = encode(p.lower for p in parameters), encode(p.upper for p in parameters)
    limits = list(zip(parameters, lower.tolist(), upper.tolist(), strict=True))

    def decode(x: Array) -> Values:
        return {
            p.name: p.lower if z <= low else p.upper if z >= high else math.exp(z) if p.log else z
            for (p, low, high), z in zip(limits, x.tolist(), strict=True)
        }

    def errors(x: Array) -> Array:
        return residuals(decode(x))

    def cost(x: Array) -> float:
        misses = errors(x)
        return float(misses @ misses)

    guesses = [encode(min(max(s[p.name], p.lower), p.upper) for p in parameters) for s in starts]
    best = min((_descend(errors, x, lower, upper) for x in guesses), key=cost)

    # On a flat slope the search stops at an arbitrary point short of the bound. Finish the move.
    allowed = cost(best) * (1 + 1e-7)
    for i in range(len(best)):
        for bound in (lower[i], upper[i]):
            moved = best.copy()
            moved[i] = bound
            if math.isfinite(bound) and cost(moved) <= allowed:
                best = moved
                break
    return decode(_polish(errors, best, lower, upper))


def _polish(errors: Callable[[Array], Array], x: Array, lower: Array, upper: Array) -> Array:
    """One Gauss-Newton step with central differences, for digits that do not vary by processor."""
    steps = np.diag(1e-5 * np.maximum(np.abs(x), 1e-3).clip(max=1))
    if (x - steps.sum(0) < lower).any() or (x + steps.sum(0) > upper).any():
        return x
    rises = np.column_stack([errors(x + step) - errors(x - step) for step in steps])
    move = np.linalg.lstsq(rises / 2, -errors(x))[0]
    return x + move @ steps if np.abs(move).max() < 20 else x


def _descend(errors: Callable[[Array], Array], x: Array, lower: Array, upper: Array) -> Array:
    """Try MINPACK, which is quick but knows no bounds; if that misleads, use the bounded solver."""
    if len(errors(x)) >= len(x):
        x, *_, status = leastsq(
            errors, x, ftol=1e-10, xtol=1e-9, factor=1, maxfev=100 * len(x), full_output=True
        )
        x = np.clip(np.nan_to_num(x), lower, upper)
        # A parameter that has left its range gets stuck there, even if a step back would help.
        stuck = np.eye(len(x))[(x == lower) | (x == upper)]
        inward = np.where(x == lower, 1, -1) * np.minimum(upper - lower, 25)
        probes = [
            x + part * axis * inward for axis in stuck for part in (1e-6, 1e-3, 0.1, 0.3, 0.5)
        ]
        best = min([x, *probes], key=lambda z: np.sum(errors(z) ** 2)) if probes else x
        if status != 5 and best is x:
            return x
        x = best
    tight = {"ftol": 1e-10, "xtol": 1e-10, "gtol": 1e-14}
    return least_squares(errors, x, bounds=(lower, upper), x_scale="jac", **tight).x


def jacobian(
    curve: Callable[[Values], Array], values: Values, parameters: Sequence[Parameter]
) -> Array:
    """Derivatives of `curve` by central differences, one-sided at a bound: a column for each."""
    columns = []
    for p in parameters:
        value = values[p.name]
        size = abs(value) if p.log or value > 1 else max(abs(value), 1e-3)
        if value == p.lower == 0 and math.isinf(p.upper):  # an intercept, in the unit of sales
            size = float(np.abs(curve(values)).max())
        low, high = max(value - 1e-5 * size, p.lower), min(value + 1e-5 * size, p.upper)
        rise = curve(values | {p.name: high}) - curve(values | {p.name: low})
        columns.append(rise / (high - low))
    return np.column_stack(columns) if columns else np.empty((len(curve(values)), 0))


def standard_errors(slopes: Array, variance: float) -> Array:
    """Square roots of the diagonal of variance * inv(J'J); infinite where J says nothing."""
    if not slopes.size or not math.isfinite(variance):
        return np.full(slopes.shape[1], np.inf)
    lengths = np.linalg.norm(slopes, axis=0)
    lengths[lengths == 0] = 1.0
    _, singular, directions = np.linalg.svd(slopes / lengths, full_matrices=False)
    seen = singular > 1e-7
    spread = np.sqrt(variance * np.sum((directions[seen] / singular[seen, None]) ** 2, axis=0))
    blind = (np.abs(directions[~seen]) > 1e-3).any(axis=0)
    return np.where(blind, np.inf, spread / lengths)
