import pytest

pytestmark = pytest.mark.fresh_environment
FIT = """
import bassbook as bb
print(round(bb.fit_bass(bb.load("austria")["sales"], "ols").params["m"]))
"""


def test_from_a_git_url_without_book_tooling(new_environment, clone):
    environment = new_environment()
    environment.run("pip", "install", f"git+{clone.as_uri()}")
    assert environment.run("python", "-c", FIT).strip() == "49978"
    installed = environment.run("pip", "list", "--format=freeze").lower()
    assert not any(word in installed for word in ("jupyter", "sphinx", "ipywidgets", "pytest"))


def test_from_a_wheel_and_then_the_copied_book_builds(new_environment, clone, tmp_path):
    environment = new_environment()
    environment.run("pip", "wheel", "--no-deps", "-w", tmp_path, clone)
    (wheel,) = tmp_path.glob("*.whl")
    pins = ["-c", clone / "requirements.txt"]  # so that only a change of ours can break this
    environment.run("pip", "install", *pins, wheel)
    assert environment.run("python", "-c", FIT).strip() == "49978"
    assert "jupyter" not in environment.run("pip", "list", "--format=freeze").lower()

    environment.run("pip", "install", *pins, f"{wheel}[book]")
    environment.run("bassbook", "copy-book", tmp_path / "book")
    environment.run("jupyter-book", "build", tmp_path / "book", "-W", "-n", "--keep-going")
    assert "slider-chart" in (tmp_path / "book/_build/html/chapters/gdmr.html").read_text("utf-8")
