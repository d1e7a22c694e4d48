import subprocess
import sys

import pytest
import yaml

import bassbook as bb
from bassbook.exercises import EXERCISES, check


def test_import_loads_no_plotting_or_notebook_library():
    code = "import sys, bassbook; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "IPython", "ipywidgets", "jinja2", "openpyxl", "sphinx"} & set(loaded)


def test_every_data_set_loads_and_is_documented(root):
    readme = (root / "data" / "README.md").read_text("utf-8")
    for path in (root / "data").glob("*.csv"):
        assert len(bb.load(path.stem)) and f"| `{path.stem}` |" in readme
    with pytest.raises(bb.InputError, match="Choose from: austria, "):
        bb.load("../pyproject")


@pytest.mark.parametrize("name", EXERCISES)
def test_self_check_knows_the_answer_and_each_slip(name, capsys):
    right, slips = EXERCISES[name]()
    for answer, words in [
        (right, "is correct"),
        (right * 1234, "is not right"),
        *((v, k) for k, v in slips.items()),
    ]:
        check(name, answer)
        assert words in " ".join(capsys.readouterr().out.split())


def test_the_citation_is_for_this_version(root):
    assert yaml.safe_load((root / "CITATION.cff").read_text("utf-8"))["version"] == bb.__version__
