"""The data that come with the book."""

from pathlib import Path

import pandas as pd

from .errors import check_choice

_PACKAGE = Path(__file__).parent
# A wheel carries the data inside the package; a checkout keeps them beside lib/.
DATA = (_PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]) / "data"


def load(name: str) -> pd.DataFrame:
    """Return one of the book's data sets, indexed by period. An unknown name lists the known ones.

    `data/README.md` gives the source, units and caveats of each. A name that ends in
    `_substitute` stands in for a series that a paper used but did not publish.
    """
    check_choice("data set", name, sorted(path.stem for path in DATA.glob("*.csv")))
    return pd.read_csv(DATA / f"{name}.csv", index_col=0)
