"""An explorer as a Vega-Lite chart: Python computes each position, and the sliders pick one."""

import itertools
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .plots import positions
from .style import MARKERS, color, parse

if TYPE_CHECKING:
    from .explorer import Explorer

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


def _rows(explorer: "Explorer") -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    speck = 1e-6 * explorer.limits[0 if explorer.log else 1]  # too small to see or to reproduce
    for values in itertools.product(*(slider.positions for slider in explorer.sliders.values())):
        setting = dict(zip(explorer.sliders, values, strict=True))
        curves, caption = explorer.view(**setting)
        columns = [curves[name].dropna() for name in explorer.roles]
        visible = [column.where(column.abs() > speck, speck * explorer.log) for column in columns]
        rows.append({
            "at": list(values),
            "caption": caption,
            "xs": ";".join(_packed(positions(column.index), 6) for column in columns),
            "ys": ";".join(_packed(column, 3) for column in visible),
        })  # fmt: skip
    return rows


def specify(explorer: "Explorer") -> dict[str, Any]:
    """Return the Vega-Lite specification."""
    names, roles = list(explorer.roles), [parse(role) for role in explorer.roles.values()]
    chosen = " && ".join(
        f"abs(datum.at[{i}] - slider{i}) < {slider.step / 2}"
        for i, slider in enumerate(explorer.sliders.values())
    )
    unpack = [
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
    dots = [k for k, (kind, _) in enumerate(roles) if kind in MARKERS]
    points = {"field": "k", "oneOf": dots}
    ticks: dict[str, Any] = {"tickCount": 6}
    if explorer.log:
        low, high = (math.log10(limit) for limit in explorer.limits)
        ticks = {"values": [10.0**k for k in range(math.ceil(low), math.floor(high) + 1)]}
    position = {
        "x": {"field": "x", "type": "quantitative", "title": explorer.x,
              "scale": {"zero": False, "nice": False, "padding": 8},
              "axis": {"format": "~f", "tickCount": 5}},
        "y": {"field": "y", "type": "quantitative", "title": explorer.y,
              "scale": {"domain": list(explorer.limits), "type": "log" if explorer.log else "linear"},
              "axis": {"format": ",~f", **ticks}},
    }  # fmt: skip

    def by_curve(values: list[Any]) -> dict[str, Any]:
        return {"field": "curve", "type": "nominal", "scale": {"domain": names, "range": values}}

    colors = by_curve([color(kind) for kind, _ in roles])
    dashes = by_curve([_DASHES[line] for _, line in roles])
    dotted = f"indexof({json.dumps([names[k] for k in dots])}, datum.label) >= 0"
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        "description": f"Slider chart: {explorer.y} against {explorer.x}",
        "width": "container",
        "height": 270,
        "background": "white",
        "data": {"values": _rows(explorer)},
        "params": [
            {"name": f"slider{i}", "value": s.value,
             "bind": {"input": "range", "min": s.low, "max": s.high, "step": s.step, "name": s.label}}
            for i, s in enumerate(explorer.sliders.values())
        ],
        "transform": [{"filter": chosen}],
        "layer": [
            {"transform": [*unpack, {"filter": {"not": points}}],
             "mark": {"type": "line", "clip": True, "strokeWidth": 2.5, "aria": False},
             "encoding": position | {"color": colors, "strokeDash": dashes}},
            {"transform": [*unpack, {"filter": points}],
             "mark": {"type": "circle", "clip": True, "size": 45, "opacity": 1, "aria": False},
             "encoding": position | {"color": colors}},
            {"mark": {"type": "text", "align": "right", "fontSize": 13, "fontWeight": "bold"},
             "encoding": {"text": {"field": "caption"}, "x": {"value": "width"}, "y": {"value": -12}}},
        ],
        "config": {
            "axis": {"labelFontSize": 12, "titleFontSize": 13, "titleFontWeight": "normal",
                     "gridColor": "#e8e8e8"},
            "legend": {"orient": "bottom", "title": None, "columns": 2, "labelFontSize": 12,
                       "symbolType": {"expr": f"{dotted} ? 'circle' : 'stroke'"},
                       "symbolSize": {"expr": f"{dotted} ? 25 : 400"}, "symbolOpacity": 1},
            "view": {"stroke": None},
        },
    }  # fmt: skip
