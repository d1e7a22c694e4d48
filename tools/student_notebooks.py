"""Write copies of the chapters that read well in JupyterLab, which does not know MyST.

Quoted numbers, citations and references become plain text, the book's hidden checks go, and each
exercise gets an empty cell and a folded solution. A notebook already in the folder is left alone.
"""

import argparse
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from student.labels import citations, labels
from student.markdown import Page, folded

ROOT = Path(__file__).resolve().parents[1]
CHAPTERS = ROOT / "chapters"
GATE = re.compile(r"([`:]{3,}\{solution-(?:start|end)\}.*\n(?::[\w-]+:.*\n)*\s*[`:]{3,})")
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
PREFACE = """\
> From *How New Products Spread*, by the bassbook contributors. Text: CC BY 4.0. Code: MIT.
>
> This notebook runs in any folder, once the book's library is installed in its Python (3.11 or
> later). The library is not on PyPI. {how}
>
> Then restart the kernel and run all cells. Numbers in the text are the book's, and do not follow
> your changes."""
FROM_ADDRESS = 'Run this in a cell:\n>\n> `%pip install "bassbook[notebook] @ git+{}"`'
FROM_FOLDER = """\
Get a copy of the bassbook project, and run this in a cell, with the
> path of that folder:
>
> `%pip install "PATH/TO/bassbook[notebook]"`"""


def glued(notebook: NotebookNode) -> dict[str, dict[str, Any]]:
    """The stored outputs behind the notebook's glue roles and directives."""
    found = {}
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if record := output.get("metadata", {}).get("scrapbook"):
            data = output["data"].items()
            found[record["name"]] = {k.removeprefix(record["mime_prefix"]): v for k, v in data}
    return found


def text_cell(text: str, page: Page) -> NotebookNode:
    """A Markdown cell that carries the pictures it shows."""
    cell = new_markdown_cell(text)
    if names := re.findall(r"\(attachment:(.+?)\.png\)", text):
        cell.attachments = {f"{n}.png": {"image/png": page.glued[n]["image/png"]} for n in names}
    return cell


def convert(notebook: NotebookNode, page: Page) -> list[NotebookNode]:
    """The cells of the student's copy. No code is folded but the solutions."""
    cells, solving = [], False
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown":
            for i, piece in enumerate(GATE.split(cell.source)):
                if i % 2:
                    solving = "{solution-start}" in piece
                    cells += [new_code_cell("# Your answer\n")] * solving
                elif text := page.plain(piece).strip():
                    cells.append(text_cell(folded("Solution", text) if solving else text, page))
        elif "nbval-ignore-output" in tags:  # a widget, which replaces the book's static chart
            cells.append(new_code_cell(cell.source))
        elif "remove-cell" not in tags and not cell.source.endswith(".chart()"):
            hidden = {"jupyter": {"source_hidden": True}} if solving else {}
            source = f"# Solution: click to open\n{cell.source}" if solving else cell.source
            cells.append(new_code_cell(source, metadata=hidden))
            if figure := cell.metadata.get("mystnb", {}).get("figure"):
                text = page.caption(figure.get("name"), figure.get("caption", ""))
                cells.append(text_cell(folded("Caption", text) if solving else text, page))
    return cells


def main(folder: Path, install_from: str | None) -> None:
    """Write every chapter that is not yet in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    known = labels(ROOT), citations(CHAPTERS / "references.bib")
    notebooks = {source: nbformat.read(source, 4) for source in sorted(CHAPTERS.glob("*.ipynb"))}
    for source, notebook in notebooks.items():
        if (folder / source.name).exists():
            continue
        cells = convert(notebook, Page(source, *known, glued(notebook)))
        if install_from is not None:
            how = FROM_ADDRESS.format(install_from) if install_from else FROM_FOLDER
            cells.insert(0, new_markdown_cell(PREFACE.format(how=how)))
        for i, cell in enumerate(cells):
            cell.id = f"cell-{i}"
        metadata = {"kernelspec": KERNEL}  # and no pairing
        nbformat.write(new_notebook(cells=cells, metadata=metadata), folder / source.name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--install-from",
        metavar="ADDRESS",
        help="start each copy by saying how to install the library: from this repository, or "
        "from a folder if the address is empty",
    )
    main(**vars(parser.parse_args()))
