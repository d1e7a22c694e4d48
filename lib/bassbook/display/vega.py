"""An explorer as a Vega-Lite chart: Python computes each position, and the sliders pick one."""

import itertools
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .controls import Controls
from .plots import positions
from .style import MARKERS, color, parse

_DASHES = {"-": [1, 0], "--": [7, 4], ":": [2, 3], "-.": [7, 3, 2, 3]}


@dataclass(frozen=True, repr=False)
class Chart:
    """JupyterLab draws the Vega-Lite form. The book takes the Markdown, for `charts.js` to draw."""

    spec: dict[str, Any]

    def __repr__(self) -> str:
        return f"<{self.spec['description']}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        # Markdown and HTML both leave this alone: it is one line, and no "<" is left in it.
        text = json.dumps(self.spec, separators=(",", ":")).replace("<", "\\u003c")
        page = f'<div class="slider-chart"><script type="application/json">{text}</script></div>'
        return {"application/vnd.vegalite.v5+json": self.spec, "text/markdown": page}


def _packed(values: Iterable[float], digits: int) -> str:
    """Numbers as one short string, which keeps a stored notebook to a few lines per curve."""
    return " ".join(f"{value:.{digits}g}" for value in values)


def _rows(explorer: Controls) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    speck = 1e-6 * explorer.limits[0 if explorer.log else 1]  # too small to see or to reproduce
    for values in itertools.product(*(slider.positions for slider in explorer.sliders.values())):
        setting = dict(zip(explorer.sliders, values, strict=True))
        curves, caption = explorer.view(**setting)
        columns = [curves[name].dropna() for name in explorer.roles]
        visible = [column.where(column.abs() > speck, speck * explorer.log) for column in columns]
        rows.append(
            {
                "at": list(values),
                "caption": caption,
                "xs": ";".join(_packed(positions(column.index), 6) for column in columns),
                "ys": ";".join(_packed(column, 3) for column in visible),
            }
        )
    return rows


def _unpack(names: list[str]) -> list[dict[str, Any]]:
    """Transforms that turn one packed row into a row per point, with `curve`, `x` and `y`."""
    return [
        {"calculate": f"sequence({len(names)})", "as": "k"},
        {"flatten": ["k"]},
        {"calculate": f"{json.dumps(names)}[datum.k]", "as": "curve"},
        {"calculate": "split(split(datum.xs, ';')[datum.k], ' ')", "as": "xt"},
        {"calculate": "split(split(datum.ys, ';')[datum.k], ' ')", "as": "yt"},
        {"flatten": ["xt", "yt"]},
        {"filter": "datum.xt !== ''"},
        {"calculate": "toNumber(datum.xt)", "as": "x"},
        {"calculate": "toNumber(datum.yt)", "as": "y"},
    ]


def _position(explorer: Controls) -> dict[str, Any]:
    ticks: dict[str, Any] = {"tickCount": 6}
    if explorer.log:
        low, high = (math.log10(limit) for limit in explorer.limits)
        ticks = {"values": [10.0**k for k in range(math.ceil(low), math.floor(high) + 1)]}
    x = {"scale": {"zero": False, "nice": False, "padding": 8}}
    y = {"scale": {"domain": list(explorer.limits), "type": "log" if explorer.log else "linear"}}
    x_axis = {"title": explorer.x, "format": "~f", "tickCount": 5, "tickMinStep": 1}
    y_axis = {"title": explorer.y, "format": ",~f", **ticks}
    return {
        "x": {"field": "x", "type": "quantitative", "axis": x_axis, **x},
        "y": {"field": "y", "type": "quantitative", "axis": y_axis, **y},
    }


def _layers(explorer: Controls, dots: list[str]) -> list[dict[str, Any]]:
    """The lines, the points and the caption."""
    names, roles = list(explorer.roles), list(explorer.roles.values())

    def by_curve(values: list[Any]) -> dict[str, Any]:
        return {"field": "curve", "type": "nominal", "scale": {"domain": names, "range": values}}

    shared = _position(explorer) | {"color": by_curve([color(role) for role in roles])}
    dashes = by_curve([_DASHES[parse(role)[1]] for role in roles])
    is_dot = {"field": "curve", "oneOf": dots}
    return [
        {
            "transform": [*_unpack(names), {"filter": {"not": is_dot}}],
            "mark": {"type": "line", "clip": True, "strokeWidth": 2.5, "aria": False},
            "encoding": shared | {"strokeDash": dashes},
        },
        {
            "transform": [*_unpack(names), {"filter": is_dot}],
            "mark": {"type": "circle", "clip": True, "size": 45, "opacity": 1, "aria": False},
            "encoding": shared,
        },
        {
            "mark": {"type": "text", "align": "right", "fontSize": 13, "fontWeight": "bold"},
            "encoding": {
                "text": {"field": "caption"},
                "x": {"value": "width"},
                "y": {"value": -12},
            },
        },
    ]


def specify(explorer: Controls) -> dict[str, Any]:
    """Return the Vega-Lite specification."""
    params, chosen = [], []
    for i, s in enumerate(explorer.sliders.values()):
        bind = {"input": "range", "min": s.low, "max": s.high, "step": s.step, "name": s.label}
        params.append({"name": f"slider{i}", "value": s.value, "bind": bind})
        chosen.append(f"abs(datum.at[{i}] - slider{i}) < {s.step / 2}")
    dots = [name for name, role in explorer.roles.items() if parse(role)[0] in MARKERS]
    dotted = f"indexof({json.dumps(dots)}, datum.label) >= 0"
    symbols = {
        "symbolType": {"expr": f"{dotted} ? 'circle' : 'stroke'"},
        "symbolSize": {"expr": f"{dotted} ? 25 : 400"},
        "symbolStrokeWidth": 3,
    }
    font = {"labelFontSize": 12, "titleFontSize": 13, "titleFontWeight": "normal"}
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        "description": f"Slider chart: {explorer.y} against {explorer.x}",
        "width": "container",
        "height": 270,
        "background": "white",
        "data": {"values": _rows(explorer)},
        "params": params,
        "transform": [{"filter": " && ".join(chosen)}],
        "layer": _layers(explorer, dots),
        "config": {
            "axis": {"gridColor": "#e8e8e8", **font},
            "legend": {"orient": "bottom", "title": None, "columns": 2, **font, **symbols},
            "view": {"stroke": None},
        },
    }
