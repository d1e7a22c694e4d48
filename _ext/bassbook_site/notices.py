"""Write `licences.txt`: the book's licences, and those of everything else that the site holds."""

from importlib import metadata
from pathlib import Path

from sphinx.application import Sphinx

# Packages whose scripts, styles, icons or fonts are copied to the site. Each brings its licences.
PACKAGES = (
    "sphinx",
    "sphinx-book-theme",
    "pydata-sphinx-theme",
    "myst-nb",
    "sphinx-copybutton",
    "sphinx-design",
    "sphinx-exercise",
    "sphinx-thebe",
    "sphinx-togglebutton",
    "pygments",
    "vl-convert-python",
)
# Notices of the JavaScript that those packages bundle without one.
CARRIED = Path(__file__).parent / "licences"


def notices(book: Path) -> dict[str, str]:
    """The text of each licence, by a heading that says what it covers."""
    files = {"The book's text and figures": book / "LICENSE-TEXT", "Its code": book / "LICENSE"}
    found = {title: file.read_text("utf-8") for title, file in files.items()}
    for file in sorted(CARRIED.glob("*.txt")):
        title, _, found[title] = file.read_text("utf-8").partition("\n")
    for name in PACKAGES:
        package = metadata.distribution(name)
        for file in package.files or ():
            if "LICENSE" in file.name:
                where = file.name if "dist-info" in file.parts[0] else "/".join(file.parts[-3:])
                found[f"{name} {package.version}: {where}"] = file.read_text("utf-8")
    return found


def write_notices(app: Sphinx, error: Exception | None) -> None:
    """Put them in one file beside the front page. Its mark tells a browser the encoding."""
    if error is None and app.builder.format == "html":
        rule, found = "=" * 79, notices(Path(__file__).resolve().parents[2])
        parts = [f"{rule}\n{title}\n{rule}\n\n{text.strip()}\n" for title, text in found.items()]
        (app.outdir / "licences.txt").write_text("\n\n".join(parts), encoding="utf-8-sig")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", write_notices)
