"""One definition, two explorers: a chart for the static page and a widget for a live kernel."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ..errors import quiet
from . import plots, vega
from .style import WIDTH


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
class Explorer:
    """A plot that follows sliders.

    Attributes:
        view: Takes one keyword per slider. Returns a DataFrame of curves and a short caption.
        sliders: The sliders, by keyword.
        roles: The role, and so the colour, of each column of the DataFrame.
        x: The label of the horizontal axis, which shows the index.
        y: The label of the vertical axis.
        limits: The ends of the vertical axis, which stays still while the curves move.
        log: Whether the vertical axis is logarithmic.
    """

    view: Callable[..., tuple[pd.DataFrame, str]]
    sliders: Mapping[str, Slider]
    roles: Mapping[str, str]
    x: str
    y: str
    limits: tuple[float, float]
    log: bool = False

    def chart(self) -> vega.Chart:
        """Compute every slider position now, and return a chart that needs no kernel."""
        with quiet():
            return vega.Chart(vega.specify(self))

    def widget(self) -> Any:
        """Return ipywidgets controls that call `view` on every move."""
        import ipywidgets

        image = ipywidgets.Image(format="png", layout={"width": "100%", "max_width": "640px"})
        controls = {
            name: ipywidgets.FloatSlider(
                slider.value,
                min=slider.low,
                max=slider.high,
                step=slider.step,
                description=slider.label,
                readout_format=f".{slider.decimals}f",
                continuous_update=False,
                style={"description_width": "12em"},
                layout={"width": "32em", "max_width": "98%"},
            )
            for name, slider in self.sliders.items()
        }
        problem = ipywidgets.Label()

        def redraw(_: Any = None) -> None:
            try:
                image.value = self._picture({k: control.value for k, control in controls.items()})
                problem.value = ""
            except ValueError as error:  # otherwise the plot would freeze without a word
                problem.value = str(error)

        image.value = self._picture({name: slider.value for name, slider in self.sliders.items()})
        for control in controls.values():
            control.observe(redraw, "value")
        return ipywidgets.VBox([*controls.values(), problem, image])

    def _picture(self, values: Mapping[str, float]) -> bytes:
        with quiet():
            curves, caption = self.view(**values)
        figure = Figure(figsize=(WIDTH, 3.6))
        figure.subplots_adjust(0.18, 0.14, 0.97, 0.91)
        ax = plots.label(figure.subplots(), self.x, self.y, log=self.log)
        for name, role in self.roles.items():
            plots.draw(ax, curves[name].dropna(), role, name)
        ax.set_ylim(self.limits)
        ax.set_title(caption, fontweight="normal", parse_math=False)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=120)
        return buffer.getvalue()
