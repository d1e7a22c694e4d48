"""The reference pages keep up with the library and the chapters."""

import re

import bassbook as bb


def test_the_api_reference_has_every_main_name(root):
    pages = "".join(path.read_text("utf-8") for path in (root / "chapters").glob("api-*.md"))
    listed = re.findall(r"auto(?:function|class|exception):: bassbook\.(\w+)\n", pages)
    assert sorted(listed) == sorted(bb.__all__)


def test_the_plan_for_a_term_covers_every_chapter(root):
    guide = (root / "chapters" / "teaching.md").read_text("utf-8")
    term = guide.split("## A full term")[1].split("\n## ")[0]
    taught = [p for p in (root / "chapters").glob("*.md") if "{exercise}" in p.read_text("utf-8")]
    assert len(taught) > 10
    assert [p.stem for p in taught if f"{{doc}}`{p.stem}`" not in term] == []
