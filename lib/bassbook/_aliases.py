"""Import paths of earlier releases. Each is another name for a module of today's layout."""

import importlib
import sys

MOVED = {
    "backtesting": "forecasting.backtests",
    "curves": "bass.relatives",
    "fractional": "gdmr.fractional",
    "gdmr_fit": "gdmr.fits",
    "rivals": "gdmr.rivals",
    "seasonal": "forecasting.seasons",
    "sensitivity": "decomposition.sensitivity",
    "simulation": "gdmr.simulation",
    "uncertainty": "forecasting.intervals",
}


def install(package: str) -> None:
    """Make each old path work in `import package.old` and in `from package import old`."""
    for old, new in MOVED.items():
        module = sys.modules[f"{package}.{old}"] = importlib.import_module(f"{package}.{new}")
        setattr(sys.modules[package], old, module)
