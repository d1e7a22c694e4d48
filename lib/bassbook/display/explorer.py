"""One definition, two explorers: a chart for the static page and a widget for a live kernel."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from matplotlib.figure import Figure

from ..errors import quiet
from . import plots, vega
from .controls import Controls
from .legends import Layout
from .style import WIDTH

if TYPE_CHECKING:
    from ipywidgets import VBox


@dataclass(frozen=True)
class Explorer(Controls):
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

    def chart(self) -> vega.Chart:
        """Compute every slider position now, and return a chart that needs no kernel."""
        with quiet():
            return vega.Chart(vega.specify(self))

    def widget(self) -> "VBox":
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
        figure = Figure(figsize=(WIDTH, 3.8), layout=Layout())
        ax = plots.label(figure.subplots(), self.x, self.y, log=self.log)
        for name, role in self.roles.items():
            plots.draw(ax, curves[name].dropna(), role, name)
        ax.set_ylim(self.limits)
        ax.set_title(caption, fontweight="normal", parse_math=False)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=120)
        return buffer.getvalue()
