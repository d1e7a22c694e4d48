"""Small changes to what the theme and the other extensions put on a page."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

RESULTS = ("Fit", "Decomposition", "Scenarios", "Backtest", "Report")


def set_frame(app: Sphinx, config: Config) -> None:
    """The title beside the mark, the links to the downloads, and the footer."""
    config.templates_path = [*config.templates_path, str(Path(__file__).parent / "templates")]
    config.html_theme_options |= {
        "logo": {"text": config.html_title},
        "article_header_end": ["notebook-button.html", "article-header-buttons.html"],
        "primary_sidebar_end": ["whole-book.html"],
        "footer_content_items": ["licence.html"],
    }


def label_folds(app: Sphinx, doctree: nodes.document) -> None:
    """Say what each folded cell holds."""
    cells = [c for c in doctree.findall(nodes.container) if c.get("nb_element") == "cell_code"]
    for cell in cells:
        if cell.get("hide_mode") == "all":
            what = "the set-up: imports and data" if cell is cells[0] else "the code and its result"
        elif cell.get("hide_mode") == "input":
            what = "the code" + (" of this figure" if any(cell.findall(nodes.image)) else "")
        else:
            continue
        cell["prompt_show"], cell["prompt_hide"] = f"Show {what}", f"Hide {what}"


def break_names(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Let a long name in code go on to the next line after a dot, a slash or a bracket."""

    def breakable(word: re.Match[str]) -> str:
        return re.sub(r"(?<=\w[./(=])(?=[A-Za-z_&])", "<wbr>", word[0])

    if "body" in context:
        context["body"] = re.sub(r'(?<=<span class="pre">)[^<]{16,}', breakable, context["body"])


def hide_constructor(
    app: Sphinx, what: str, name: str, obj: Any, *_: Any
) -> tuple[str, None] | None:
    """The library builds its results itself, so the reference does not show how."""
    return ("", None) if what == "class" and obj.__name__ in RESULTS else None


def setup(app: Sphinx) -> None:
    app.connect("config-inited", set_frame)
    app.connect("doctree-read", label_folds)
    app.connect("html-page-context", break_names)
    app.connect("autodoc-process-signature", hide_constructor)
