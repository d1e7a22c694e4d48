"""The numbers of chapters, sections, figures, equations and exercises."""

import re
from pathlib import Path
from urllib.request import urlopen

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup

PARTS = yaml.safe_load((Path(__file__).resolve().parents[2] / "_toc.yml").read_text())["parts"]
NUMBERED = [Path(c["file"]).name for p in PARTS if p.get("numbered") for c in p["chapters"]]


@pytest.mark.parametrize(("number", "name"), list(enumerate(NUMBERED, 1)))
def test_they_run_by_chapter_and_the_notebook_has_the_same(site, number, name):
    with urlopen(f"{site}/chapters/{name}.html") as response:
        article = BeautifulSoup(response, "html.parser").select_one("article.bd-article")
    with urlopen(f"{site}/notebooks/{name}.ipynb") as response:
        cells = nbformat.reads(response.read().decode(), 4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert article.select_one("h1 .section-number").text.strip() == str(number)
    kinds = {
        "h2 .section-number": r"^## ([\d.]+) ",
        "figure .caption-number": r"\*\*Fig\. ([\d.]+)\*\*",
        ".exercise .caption-number": r"^### Exercise ([\d.]+)\.",
        ".eqno": r"\\tag\{([\d.]+)\}",
    }
    for selector, pattern in kinds.items():
        shown = [re.search(r"\d+\.\d+", tag.text)[0] for tag in article.select(selector)]
        assert shown == [f"{number}.{i + 1}" for i in range(len(shown))]
        assert shown == re.findall(pattern, text, re.MULTILINE)


def test_a_bare_link_between_chapters_gives_the_number(site):
    words = f"Chapter {NUMBERED.index('uncertainty') + 1}"
    with urlopen(f"{site}/chapters/backtests.html") as response:
        article = BeautifulSoup(response, "html.parser").select_one("article.bd-article")
    assert article.select_one("a[href='uncertainty.html']").text == words
    with urlopen(f"{site}/notebooks/backtests.ipynb") as response:
        assert f"[{words}](uncertainty.ipynb)" in response.read().decode()
