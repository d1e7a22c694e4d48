"""The `bassbook` command."""

import argparse
import shutil
from collections.abc import Sequence
from pathlib import Path

from ..datasets import DATA

__all__: list[str] = []

# The sources lie beside the data, both in a wheel and in a checkout.
_SOURCES = (
    "_config.yml",
    "_toc.yml",
    "_ext",
    "_static",
    "chapters",
    "docs",
    "tools",
    "LICENSE-TEXT",
)
_LEFTOVERS = shutil.ignore_patterns(".*", "__pycache__", "forecast.csv", "ruff.toml")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line."""
    parser = argparse.ArgumentParser(prog="bassbook")
    commands = parser.add_subparsers(dest="command", required=True)
    copy = commands.add_parser("copy-book", help="copy the book's sources to a new folder")
    copy.add_argument("folder", type=Path, help="a folder that is empty or does not exist yet")
    folder = parser.parse_args(arguments).folder
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            parser.exit(1, f"{folder} exists and is not an empty folder. Nothing was written.\n")
        folder.mkdir(parents=True, exist_ok=True)
        for name in _SOURCES:
            source = DATA.parent / name
            if source.is_dir():
                shutil.copytree(source, folder / name, ignore=_LEFTOVERS)
            else:
                shutil.copyfile(source, folder / name)
    except OSError as error:
        parser.exit(1, f"Cannot copy the book to {folder}: {error}\n")
    print(f"Copied. With the book extra installed, build it with: jupyter-book build {folder}")
