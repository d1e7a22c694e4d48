"""The page that `bassbook forecast --report` writes."""

import io

import pypdf
import pytest

import bassbook as bb
from bassbook.datasets import DATA
from bassbook.report import make_report

TITLE = "<script>alert(1)</script> " + "long_name_" * 9


@pytest.fixture(scope="module")
def report():
    sales = bb.read_sales(DATA / "examples" / "simulated_quarters.csv")
    return make_report(sales * 1e4, launch="2017Q1", title=TITLE)


@pytest.fixture
def address(report, tmp_path):
    report.save(html=tmp_path / "report.html")
    return (tmp_path / "report.html").as_uri()


@pytest.mark.parametrize("width", [1280, 390])
def test_the_page_stands_alone_and_fits_the_screen(open_page, report, address, width):
    page = open_page(address, width)
    assert page.problems == [] and page.locator("script, link, img, [src]").count() == 0
    assert page.inner_text("h1") == f"Sales forecast: {TITLE}"
    assert page.inner_text(".finding") == report.finding
    assert page.locator("li").all_inner_texts() == list(report.doubts)
    assert page.locator("html, .rows").evaluate_all(
        "x => x.map(e => e.scrollWidth - e.clientWidth)"
    ) == [0, 0]
    chart = page.locator("svg").first
    assert chart.bounding_box()["width"] > 340 and "80% band" in chart.text_content()


def test_in_print_the_first_page_has_the_finding_the_chart_and_the_doubts(open_page, address):
    pages = pypdf.PdfReader(io.BytesIO(open_page(address).pdf(format="A4"))).pages
    assert len(pages) <= 3
    for words in ("Sales are forecast", "Sales per quarter", "What to doubt"):
        assert words in " ".join(pages[0].extract_text().split())
