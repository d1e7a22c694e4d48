"""A button that takes the reader's file into a live notebook."""

import io
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ipywidgets import FileUpload


@cache
def uploader() -> "FileUpload":
    """An upload button. It is the same one on every call, so its file outlives "Run All Cells"."""
    import ipywidgets

    return ipywidgets.FileUpload(description="Upload sales", layout={"width": "14em"})


def uploaded() -> io.BytesIO | None:
    """The file last given to `uploader`, kept in memory only, or None."""
    if not uploader().value:
        return None
    upload = uploader().value[0]
    file = io.BytesIO(upload["content"])
    file.name = upload["name"]
    return file
