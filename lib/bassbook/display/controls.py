"""What an explorer is made of, whichever way it is drawn."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Slider:
    """A labelled slider from `low` to `high` in steps of `step`, which starts at `value`."""

    label: str
    low: float
    high: float
    step: float
    value: float

    @property
    def decimals(self) -> int:
        """The decimal places needed to show a position."""
        return max(len(f"{x:.10f}".rstrip("0").split(".")[1]) for x in (self.low, self.step))

    @property
    def positions(self) -> list[float]:
        """Every value that the slider can take."""
        count = round((self.high - self.low) / self.step)
        return [round(self.low + i * self.step, 10) for i in range(count + 1)]


@dataclass(frozen=True)
class Controls:
    """The definition of an `Explorer`, which documents the fields."""

    view: Callable[..., tuple[pd.DataFrame, str]]
    sliders: Mapping[str, Slider]
    roles: Mapping[str, str]
    x: str
    y: str
    limits: tuple[float, float]
    log: bool = False
