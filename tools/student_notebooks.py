"""Write copies of the chapters that read well in JupyterLab, which does not know MyST.

Usage: python tools/student_notebooks.py FOLDER

Quoted numbers, citations and references become plain text, the book's hidden checks go, and each
exercise gets an empty cell and a folded solution. A notebook already in FOLDER is left alone.
"""

import ast
import re
import sys
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from pybtex.database import parse_file

ROOT = Path(__file__).resolve().parents[1]
CHAPTERS = ROOT / "chapters"
GLUED = "application/papermill.record/text/"
DIRECTIVE = re.compile(r"^(`{3,})\{([\w-]+)\} ?(.*)\n((?:.*\n)*?)\1$", re.MULTILINE)
EQUATION = re.compile(r"^\$\$ \((\S+)\)$", re.MULTILINE)


def references() -> dict[str, str]:
    """The text for each citation, page, equation and figure, numbered as in the book."""
    found = {}
    for key, entry in parse_file(CHAPTERS / "references.bib").entries.items():
        people = [
            " ".join(p.prelast_names + p.last_names).strip("{}") for p in entry.persons["author"]
        ]
        who = " and ".join(people) if len(people) < 3 else f"{people[0]} et al."
        found[f"cite:t {key}"] = f"{who} ({entry.fields['year']})"
        found[f"cite:p {key}"] = f"({who}, {entry.fields['year']})"
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    pages = [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]
    texts = {Path(page).name: (ROOT / f"{page}.md").read_text("utf-8") for page in pages}
    for name, text in texts.items():
        found[f"doc {name}"] = re.findall(r"^# (.*)", text, re.MULTILINE)[0]
    whole = "\n".join(texts.values())
    found |= {f"eq {name}": f"({i})" for i, name in enumerate(EQUATION.findall(whole), 1)}
    figures = re.findall(r"name: (fig-\S+)", whole)
    return found | {f"numref {name}": f"Fig. {i}" for i, name in enumerate(figures, 1)}


def glued(notebook: NotebookNode) -> dict[str, str]:
    """The stored values behind the notebook's glue roles and directives."""
    found = {}
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if name := output.get("metadata", {}).get("scrapbook", {}).get("name"):
            html = output["data"].get(f"{GLUED}html")
            found[f"glue:text {name}"] = html or ast.literal_eval(output["data"][f"{GLUED}plain"])
    return found


def plain(text: str, known: dict[str, str]) -> str:
    """Rewrite MyST as ordinary Markdown."""

    def directive(match: re.Match[str]) -> str:
        _, kind, argument, body = match.groups()
        options = dict(re.findall(r"^:([\w-]+): (.*)$", body, re.MULTILINE))
        body = plain(re.sub(r"^:[\w-]+: .*\n", "", body, flags=re.MULTILINE), known).strip()
        if kind == "glue":
            return re.sub(r"\n\s*", "", known[f"glue:text {argument}"])
        if kind == "include":
            whole = (CHAPTERS / argument).read_text("utf-8")
            return whole.split(options["start-after"])[1].split(options["end-before"])[0]
        if kind == "exercise":
            return f"### {argument}\n\n{body}"
        if options.get("class") == "dropdown":
            return folded(argument, body)
        return "\n".join(
            f"> {line}" for line in f"**{argument or kind.title()}**\n\n{body}".split("\n")
        )

    def role(match: re.Match[str]) -> str:
        kind, label, target = match.groups()
        words = label or known[f"{kind} {target}"]
        linked = kind == "doc" and (CHAPTERS / f"{target}.ipynb").exists()
        return f"[{words}]({target}.ipynb)" if linked else words

    text = DIRECTIVE.sub(directive, text)
    text = re.sub(r"\{([\w:]+)\}`(?:([^`]*?)\s<)?([^`<>]+)>?`", role, text)
    text = EQUATION.sub(lambda m: f"\\tag{{{known[f'eq {m[1]}'][1:-1]}}}\n$$", text)
    return re.sub(r"^(.+)\n: ", r"**\1.** ", text, flags=re.MULTILINE)


def folded(title: str, body: str) -> str:
    """Markdown that stays hidden until it is clicked."""
    return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"


def convert(notebook: NotebookNode, known: dict[str, str]) -> list[NotebookNode]:
    """The cells of the student's copy."""
    cells, solving = [], False
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown":
            for piece in re.split(r"(```\{solution-(?:start|end)\}[^`]*```)", cell.source):
                if piece.startswith("```{solution-"):
                    solving = "solution-start" in piece
                    cells += [new_code_cell("# Your answer\n")] * solving
                elif text := plain(piece, known).strip():
                    cells.append(new_markdown_cell(folded("Solution", text) if solving else text))
        elif "nbval-ignore-output" in tags:  # a widget, which replaces the book's static chart
            cells.append(new_code_cell(cell.source))
        elif "remove-cell" not in tags and not cell.source.endswith(".chart()"):
            hidden = {"jupyter": {"source_hidden": True}} if solving else {}
            source = f"# Solution: click to open\n{cell.source}" if solving else cell.source
            cells.append(new_code_cell(source, metadata=hidden))
            if figure := cell.metadata.get("mystnb", {}).get("figure"):
                number = known[f"numref {figure['name']}"]
                cells.append(new_markdown_cell(f"*{number}. {figure['caption']}*"))
    return cells


def main(folder: Path) -> None:
    """Write every chapter that is not yet in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    known = references()
    for source in sorted(CHAPTERS.glob("*.ipynb")):
        if not (folder / source.name).exists():
            notebook = nbformat.read(source, 4)
            cells = convert(notebook, known | glued(notebook))
            metadata = {"kernelspec": notebook.metadata["kernelspec"]}  # and no pairing
            nbformat.write(
                nbformat.v4.new_notebook(cells=cells, metadata=metadata), folder / source.name
            )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
