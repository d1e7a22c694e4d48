"""Sphinx extension: slider charts with no outside request, and buttons only where they work."""

import atexit
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import vl_convert
from sphinx.application import Sphinx
from sphinx.config import Config


def set_repository(app: Sphinx, config: Config) -> None:
    """Take the address from a GitHub workflow if there is one, and else from `_config.yml`."""
    options = config.html_theme_options
    if name := os.environ.get("GITHUB_REPOSITORY"):
        server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
        options["repository_url"] = f"{server}/{name}"
    known = bool(options.get("repository_url"))
    options["use_repository_button"] = known
    options["launch_buttons"] = (
        {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
        if known
        else {}
    )


def open_scratch(app: Sphinx) -> None:
    """Give this build's kernels an empty folder, so that the ledger reuses the chapters' tables."""
    os.environ["BASSBOOK_BUILD_SCRATCH"] = folder = tempfile.mkdtemp(prefix="bassbook-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)


def run_side_by_side(app: Sphinx, env: Any, pages: list[str]) -> None:
    """Run two chapters at a time where forking is safe, and the ledger last: it reuses them."""
    pages.sort(key=lambda page: page.endswith("ledger"))
    if sys.platform == "linux":
        app.parallel = 2
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        for extension in app.extensions.values():
            if extension.parallel_read_safe is None:  # undeclared by those that keep no state
                extension.parallel_read_safe = True
    app.connect("env-updated", lambda *_: setattr(app, "parallel", 0))


def write_vega(app: Sphinx, error: Exception | None) -> None:
    """Copy Vega out of its Python package, in a scope of its own: its globals clash."""
    if error is None and app.builder.format == "html":
        script = f"(function () {{\n{vl_convert.javascript_bundle()}\n}})();\n"
        (Path(app.outdir) / "_static" / "vega.js").write_text(script, encoding="utf-8")


def choose_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Load Vega only on pages with a chart, and leave out Thebe, which the book does not use."""
    if 'class="slider-chart"' in context.get("body", ""):
        app.add_js_file("vega.js", loading_method="defer")
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]


def hide_constructor(
    app: Sphinx, what: str, name: str, obj: Any, *_: Any
) -> tuple[str, None] | None:
    """The library builds its results itself, so the reference does not show how."""
    results = ("Fit", "Decomposition", "Scenarios", "Backtest")
    return ("", None) if what == "class" and obj.__name__ in results else None


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the hooks."""
    app.connect("config-inited", set_repository)
    app.connect("builder-inited", open_scratch)
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("env-before-read-docs", run_side_by_side)
    app.connect("html-page-context", choose_scripts, priority=900)
    app.connect("build-finished", write_vega)
    return {"parallel_read_safe": True}
