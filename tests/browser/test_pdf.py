"""The printed book, read back from its file."""

import re
import subprocess
import sys
from urllib.request import urlopen

import pytest
import yaml
from pypdf import PdfReader


@pytest.fixture(scope="module")
def pdf(root, site):
    file = root / "_build" / "html" / "bassbook.pdf"
    if not file.exists():  # every build of the site removes it
        subprocess.run([sys.executable, root / "tools" / "pdf.py"], check=True)
    return PdfReader(file)


@pytest.fixture(scope="module")
def pages(pdf):
    """Each page's text by its number, without spaces, of which a PDF keeps no sure record."""
    return {i: squeezed(page.extract_text()) for i, page in enumerate(pdf.pages, 1)}


@pytest.fixture(scope="module")
def sources(root):
    toc = yaml.safe_load((root / "_toc.yml").read_text())
    files = [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]
    return [(root / f"{file}.md").read_text("utf-8") for file in files]


def squeezed(text):
    return "".join(text.split()).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff")


def test_it_opens_with_its_title_and_licence_and_numbers_the_other_pages(pdf, pages):
    assert pdf.metadata.title == "How New Products Spread"
    assert "HowNewProductsSpread" in pages[1] and "CCBY4.0" in pages[2]
    assert all(str(i) in text[:80] + text[-80:] for i, text in pages.items() if i > 2)


def test_contents_and_bookmarks_lead_to_their_headings(pdf, pages, sources):
    chapters = [mark for mark in pdf.outline if not isinstance(mark, list)]
    assert len(chapters) == len(sources) + 1
    start = pdf.get_destination_page_number(chapters[0]) + 1
    contents = "".join(pages[i] for i in range(3, start))
    for entry in pdf.outline[:-1]:  # the last are the solutions of each chapter
        for mark in entry if isinstance(entry, list) else [entry]:
            title, number = squeezed(mark.title), pdf.get_destination_page_number(mark) + 1
            assert title in pages[number] and f"{title}{number}" in contents


def test_each_exercise_names_the_page_of_its_solution_at_the_back(pdf, pages, sources):
    back = pdf.get_destination_page_number(pdf.outline[-2]) + 1
    front = "".join(pages[i] for i in range(1, back))
    named = list(map(int, re.findall(r"Solution:page(\d{1,3})", front)))
    headed = [
        i for i in range(back, len(pages) + 1) for _ in re.findall(r"Exercise[\d.]+\(", pages[i])
    ]
    assert named == headed and len(named) == "".join(sources).count("{solution-start}")
    assert "iscorrect." not in front.rpartition("Solution:page")[0]


def test_every_link_leads_somewhere(pdf):
    links = [link.get_object() for page in pdf.pages for link in page.get("/Annots", [])]
    inside = {link["/Dest"] for link in links if "/Dest" in link}
    assert len(inside) > 200 and inside <= set(pdf.named_destinations)
    assert all(link["/A"]["/URI"].startswith("http") for link in links if "/A" in link)


def test_maths_explorers_and_drop_downs_are_printed(pages, sources):
    whole = "".join(pages.values())
    assert not re.search(r"\\\(|\\frac|Showthecode|Youranswer", whole)
    assert whole.count("Astilloftheexplorer") == "".join(sources).count(".chart()")
    assert "306,589[308,413]" in whole  # from a drop-down of the ledger


def test_the_site_links_to_it(pdf, open_page, site):
    page = open_page(f"{site}/chapters/gdmr.html")
    link = page.get_by_role("link", name="The whole book as a PDF")
    with urlopen(link.evaluate("link => link.href")) as response:
        assert response.read().startswith(b"%PDF-")
