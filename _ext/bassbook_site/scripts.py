"""Slider charts with no outside request."""

from typing import Any

import vl_convert
from sphinx.application import Sphinx


def write_vega(app: Sphinx, error: Exception | None) -> None:
    """Copy Vega out of its Python package, in a scope of its own: its globals clash."""
    if error is None and app.builder.format == "html":
        notice = "/*! Vega, Vega-Lite and Vega-Embed. For their licences see ../licences.txt. */"
        script = f"{notice}\n(function () {{\n{vl_convert.javascript_bundle()}\n}})();\n"
        (app.outdir / "_static" / "vega.js").write_text(script, encoding="utf-8")


def choose_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Load Vega only on pages with a chart, and leave out Thebe, which the book does not use."""
    if 'class="slider-chart"' in context.get("body", ""):
        app.add_js_file("vega.js", loading_method="defer")
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", choose_scripts, priority=900)
    app.connect("build-finished", write_vega)
