import os
import re
import subprocess
import sys

import pytest

from bassbook import cli
from bassbook.datasets import DATA


@pytest.fixture
def book(tmp_path):
    cli.main(["copy-book", str(tmp_path / "book")])
    return tmp_path / "book"


def test_an_edition_is_complete(book):
    needed = "LICENSE LICENSE-TEXT CITATION.cff _toc.yml data/README.md data/ipad.csv binder/runtime.txt binder/requirements.txt requirements.txt pyproject.toml"
    linked = re.findall(r"\]\((.*?)\)", (book / "README.md").read_text("utf-8"))
    assert [name for name in needed.split() + linked if not (book / name).is_file()] == []
    assert os.access(book / "binder" / "postBuild", os.X_OK)
    assert not list(book.rglob("__pycache__"))


def test_an_edition_carries_a_library_that_reads_its_data(book):
    code = "from bassbook.datasets import DATA; print(DATA)"
    variables = os.environ | {"PYTHONPATH": str(book / "lib")}
    found = subprocess.check_output([sys.executable, "-c", code], env=variables, text=True)
    assert found.strip() == str(book / "data")


def test_copying_never_overwrites_or_copies_itself(book):
    mine = book / "chapters" / "gdmr.md"
    mine.write_text("my edit")
    for target in (book, mine, DATA / "inside"):
        with pytest.raises(SystemExit, match="1"):
            cli.main(["copy-book", str(target)])
    assert mine.read_text() == "my edit" and not (DATA / "inside").exists()
