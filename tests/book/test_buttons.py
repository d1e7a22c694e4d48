"""Binder and source buttons show only when the repository's address is known."""

import os
import shutil
import subprocess
import sys

import pytest

CHAPTER = "---\njupytext:\n  text_representation:\n    format_name: myst\nkernelspec:\n  name: python3\n  display_name: Python\n---\n# A chapter\n"


@pytest.mark.parametrize(
    ("setting", "workflow", "expected"),
    [
        ("", "", None),
        ("https://github.com/OWNER/SET", "", "OWNER/SET"),
        ("", "OWNER/FLOW", "OWNER/FLOW"),
    ],
)
def test_buttons(root, tmp_path, setting, workflow, expected):
    shutil.copytree(root / "_ext", tmp_path / "_ext")
    (tmp_path / "chapters").mkdir()
    for name in ("references.bib", "gdmr.ipynb"):
        shutil.copy(root / "chapters" / name, tmp_path / "chapters")
    (tmp_path / "chapters" / "gdmr.md").write_text(CHAPTER)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/gdmr\n")
    config = (root / "_config.yml").read_text().replace('url: ""', f'url: "{setting}"')
    (tmp_path / "_config.yml").write_text(config.replace("notebooks: force", 'notebooks: "off"'))
    command = [
        shutil.which("jupyter-book", path=os.path.dirname(sys.executable)),
        "build",
        tmp_path,
    ]
    subprocess.run(command, env=os.environ | {"GITHUB_REPOSITORY": workflow}, check=True)
    page = (tmp_path / "_build/html/chapters/gdmr.html").read_text("utf-8")
    if expected:
        assert (
            f"https://mybinder.org/v2/gh/{expected}/main?urlpath=lab/tree/chapters/gdmr.ipynb"
            in page
        )
    else:
        assert "mybinder" not in page and "github.com" not in page
