"""One least-squares problem: a model, the values to match, and what is held fixed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from .model import Model, Parameter
from .optimize import Values, minimize
from .series import Array

INTERCEPT = Parameter("s0")
_TINY = 1e-150


@dataclass(frozen=True)
class Problem:
    """Match `y`, the sales at the times `t`, or with `cumulative` their running total.

    The scale and the intercept enter linearly. For any trial shape their best values follow
    directly, so the search covers only the other parameters, and the unit of sales drops out.
    """

    model: Model
    t: Array
    y: Array
    cumulative: bool = False
    intercept: bool = False
    fixed: Mapping[str, float] = field(default_factory=dict)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """All parameters, fixed or not."""
        return self.model.parameters + ((INTERCEPT,) if self.intercept else ())

    @property
    def free(self) -> list[Parameter]:
        """The parameters to estimate."""
        return [p for p in self.parameters if p.name not in self.fixed]

    def curve(self, t: Array, values: Mapping[str, float]) -> Array:
        """The model's sales in the periods that end at the times `t`."""
        shape = self.model.shape(t, **self._shaping(values))
        return values[self.model.scale] * shape + values.get("s0", 0.0)

    def target(self, sales: Array) -> Array:
        """Per-period values in the form in which they are compared."""
        return np.cumsum(sales, axis=-1) if self.cumulative else sales

    def solve(self, starts: Sequence[Mapping[str, float]] = ()) -> Values:
        """Return the best value of every parameter, from `starts` or the model's own guesses."""
        target, base = self.target(self.y), self.target(np.ones(len(self.y)))
        size = float(np.abs(target).max()) or 1.0
        held = self._shaping(self.fixed)

        def misfit(shapes: Array) -> Array:
            shapes = self.target(shapes)
            scale, s0 = self._linear(shapes, base, target)
            misses = (scale * shapes.T).T - target
            return (misses + np.multiply.outer(s0, base) if self.intercept else misses) / size

        if not starts:
            guesses, shapes = _candidates(self.model, tuple(self.t), tuple(held.items()))
            costs = np.nan_to_num(np.sum(misfit(shapes) ** 2, axis=1), nan=np.inf)
            picks = _promising(costs, self.model.tries)
            starts = [{name: column[i] for name, column in guesses.items()} for i in picks]

        def residuals(values: Values) -> Array:
            misses = misfit(self.model.shape(self.t, **held, **values))
            extra = self.model.tie_break
            return misses if extra is None else np.append(misses, extra(**held, **values))

        searched = [p for p in self.free if p.name not in (self.model.scale, "s0")]
        found = held | minimize(residuals, searched, starts)
        scale, s0 = self._linear(self.target(self.model.shape(self.t, **found)), base, target)
        found |= {self.model.scale: float(scale), "s0": float(s0)}
        return {p.name: float(found[p.name]) for p in self.parameters}

    def _shaping(self, values: Mapping[str, float]) -> Values:
        return {k: v for k, v in values.items() if k not in (self.model.scale, "s0")}

    def _linear(self, shapes: Array, base: Array, target: Array) -> tuple[Any, Any]:
        """Least-squares scale and intercept, neither negative, for one shape or a stack."""
        scale: Any = self.fixed.get(self.model.scale)
        s0: Any = self.fixed.get("s0", 0.0)
        norm = np.vecdot(shapes, shapes) + _TINY
        if self.intercept and "s0" not in self.fixed:
            if scale is None:
                rest = base - (shapes @ base / norm * shapes.T).T
                s0 = rest @ target / (np.vecdot(rest, rest) + _TINY)
            else:
                s0 = (target - scale * shapes) @ base / (base @ base)
            s0 = np.maximum(s0, 0.0)
        if scale is None:
            overlap = shapes @ target - s0 * (shapes @ base) if self.intercept else shapes @ target
            scale = np.maximum(overlap / norm, _TINY)
        return scale, s0


def _promising(costs: Array, tries: int) -> list[int]:
    """The best candidate of each stretch of the list: the `tries` best, and any close rivals."""
    size = -(-len(costs) // max(8, tries))
    leaders = [i + int(costs[i : i + size].argmin()) for i in range(0, len(costs), size)]
    leaders.sort(key=costs.__getitem__)
    return [i for n, i in enumerate(leaders) if n < tries or costs[i] < 1.5 * costs[leaders[0]]]


@lru_cache(maxsize=32)
def _candidates(
    model: Model, t: tuple[float, ...], held: tuple[tuple[str, float], ...]
) -> tuple[Mapping[str, Array], Array]:
    """The model's guesses and their shapes. They do not depend on sales, so refits reuse them."""
    times, raw, bounds = np.array(t), model.starts(t[-1]), {p.name: p for p in model.parameters}
    guesses = {k: np.clip(v, bounds[k].lower, bounds[k].upper) for k, v in raw.items()}
    count = len(next(iter(guesses.values())))
    guesses |= {name: np.full(count, value) for name, value in held}
    if model.broadcasts:
        return guesses, model.shape(times, **{k: v[:, None] for k, v in guesses.items()})
    rows = ({k: float(v[i]) for k, v in guesses.items()} for i in range(count))
    return guesses, np.array([model.shape(times, **row) for row in rows])
