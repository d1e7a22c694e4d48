"""What a notebook needs around its figures: set-up, and numbers for the prose."""

import textwrap
import warnings
from typing import Any

import matplotlib as mpl

from ..errors import FitWarning
from .style import RC
from .upload import uploaded as uploaded
from .upload import uploader as uploader


def setup(*, warn: bool = True) -> None:
    """Apply the book's figure style, and print each `FitWarning` as a plain sentence.

    With `warn=False` those warnings are hidden. Their text stays in `fit.diagnostics`.
    """
    mpl.rcParams.update(RC)
    warnings.simplefilter("always" if warn else "ignore", FitWarning)
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *args: Any, **kwargs: Any) -> None:
        if issubclass(category, FitWarning):
            print(textwrap.fill(f"Warning: {message}", 72))
        else:
            usual(message, category, *args, **kwargs)

    warnings.showwarning = show


def glue(name: str, value: object) -> None:
    """Store a value, unseen, for the book's `glue` directive and roles to show elsewhere.

    This writes the same record as `myst_nb.glue`, which would first spend seconds loading Sphinx.
    """
    from IPython.core.formatters import format_display_data
    from IPython.display import display

    prefix = "application/papermill.record/"
    record = {prefix + kind: data for kind, data in format_display_data(value)[0].items()}
    display(record, raw=True, metadata={"scrapbook": {"name": name, "mime_prefix": prefix}})


def quote(spec: str, /, **numbers: object) -> None:
    """Format each number by `spec` and glue it under its name, for the `glue:text` role."""
    for name, value in numbers.items():
        glue(name, format(value, spec).replace("-", "−"))
