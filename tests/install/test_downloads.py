"""The notebooks that the site offers, with nothing installed but what they ask for."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.fresh_environment


def test_they_run_outside_the_project(new_environment, clone, tmp_path):
    tool = clone / "tools" / "student_notebooks.py"
    address = clone.as_uri().replace("///", "//localhost/")  # an older pip wants a host here
    subprocess.run([sys.executable, tool, tmp_path, "--install-from", address], check=True)
    wanted = f"bassbook[notebook] @ git+{address}"
    assert wanted in (tmp_path / "intro.ipynb").read_text("utf-8")
    environment = new_environment()
    pins = ["-c", clone / "requirements.txt"]
    environment.run("pip", "install", *pins, wanted, "ipykernel", "nbclient")
    environment.run("jupyter", "execute", *sorted(tmp_path.glob("*.ipynb")), cwd=tmp_path)
