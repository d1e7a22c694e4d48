"""Buttons that lead off a page, each only where it works: Binder, the source and the downloads."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

STUDENT_NOTEBOOKS = Path(__file__).resolve().parents[2] / "tools" / "student_notebooks.py"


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
    options["use_download_button"] = False  # it offers MyST, which JupyterLab cannot show


def write_downloads(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Write the notebooks. The PDF is now out of date, so it goes, and every page's link to it."""
    if app.builder.format != "html":
        return []
    (app.outdir / "bassbook.pdf").unlink(missing_ok=True)
    shutil.rmtree(app.outdir / "notebooks", ignore_errors=True)
    address = app.config.html_theme_options.get("repository_url") or ""
    command = [sys.executable, STUDENT_NOTEBOOKS, app.outdir / "notebooks"]
    subprocess.run([*command, "--install-from", address], check=True)
    return sorted(env.found_docs)


def offer_notebook(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Put a download button at the top of each page that has a notebook."""
    file = f"notebooks/{Path(page).name}.ipynb"
    if (app.outdir / file).exists():
        context["notebook"] = context["pathto"](file, 1)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", set_repository)
    app.connect("env-updated", write_downloads)
    app.connect("html-page-context", offer_notebook)
