"""Our values for the tables of Leo (2025), by printed row and column. Shares are in percent."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from ..bass.fits import fit_bass
from ..datasets import load
from ..decomposition.cohorts import Decomposition, decay, decompose, volume_share
from ..decomposition.projection import fit_first_time, project
from ..decomposition.sensitivity import sweep
from .verdicts import Cells, by_row

__all__: list[str] = []

COUNTRIES = ("Austria", "Germany")
EARLY, MATURE = 0.25, 0.75


def _sales(country: str) -> pd.Series:
    return load(country.lower())["sales"]


def _parts(country: str, share: float = EARLY) -> Decomposition:
    return decompose(_sales(country), share)


def _market_share() -> Cells:
    data = load("austria")
    return by_row((100 * data["sales"] / (data["sales"] + data["meat"])).to_frame("Share (%)"))


def _growth() -> Cells:
    series = {
        f"{country} {label}": load(country.lower())[column]
        for country in COUNTRIES
        for label, column in (("volume", "sales"), ("value", "value"))
    }
    series["Producers"] = load("germany")["producers"]
    return by_row(100 * pd.DataFrame(series).pct_change(fill_method=None))


def _standard(country: str) -> Cells:
    methods = {"OLS": "ols", "NLS": "nls-cumulative"}
    fits = {label: fit_bass(_sales(country), method) for label, method in methods.items()}
    return {label: {**fit.params, "R²": fit.r2} for label, fit in fits.items()}


def _literature() -> Cells:
    rows = by_row(load("literature").rename(columns={"p_low": "p", "q_low": "q"}))
    rows |= {country: _standard(country)["NLS"] for country in COUNTRIES}
    return {name: row | {"q/p": row["q"] / row["p"]} for name, row in rows.items()}


def _rows(table: pd.DataFrame) -> Cells:
    columns = {
        "Total": table["total"],
        "First-time": table["first_time"],
        "Repeat": table["repeat"],
        "Repeat share": 100 * table["repeat_share"],
        "Cumulative": table["cumulative_first_time"],
        "Growth": 100 * table["total"].pct_change(),
    }
    return by_row(pd.DataFrame(columns))


def _decomposition(country: str, share: float) -> Cells:
    parts = _parts(country, share)
    sums = parts.table.sum().to_frame("All years").T.assign(repeat_share=parts.average_repeat_share)
    prior = dict.fromkeys(["First-time", "Cumulative"], parts.prior_stock)
    return {"Prior": prior} | _rows(parts.table) | _rows(sums)


def _scenarios() -> Cells:
    rows = {}
    for country in COUNTRIES:
        both = sweep(_sales(country), initial_repeat_share=[EARLY, MATURE])
        for label, column, scale, relative in (
            ("prior stock", "prior_stock", 1, True),
            ("first-time", "first_time", 1, True),
            ("average repeat share", "average_repeat_share", 100, False),
            ("final repeat share", "final_repeat_share", 100, False),
            ("R²", "r2", 1, False),
        ):
            early, mature = scale * both[column]
            change = 100 * (early / mature - 1) if relative else early - mature
            rows[f"{country} {label}"] = {"Early": early, "Mature": mature, "Difference": change}
    return rows


def _sensitivity() -> Cells:
    rows = {}
    for country in COUNTRIES:
        for rate, life in ((0.4, 25), (0.5, 35), (0.6, 45)):
            found = sweep(_sales(country), repeat_rate=rate, lifetime=life).iloc[0]
            rows[f"{country}, {rate}, {life}"] = {
                "Prior stock": found["prior_stock"],
                "All first-time": found["first_time"],
                "Average repeat share": 100 * found["average_repeat_share"],
                "R²": found["r2"],
            }
    return rows


def _projection(country: str, method: str) -> Cells:
    return _rows(project(_parts(country), 2040, method, floor=50))


def _peaks() -> Cells:
    rows = {}
    for country in COUNTRIES:
        for label, method in (("Bass", "bass"), ("decay", "decay")):
            total = project(_parts(country), 2040, method, floor=50)["total"]
            cells = {"2040": total[2040], "Peak year": total.idxmax(), "Peak": total.max()}
            rows[f"{country}, {label}"] = cells
    return rows


def _first_time_fits() -> Cells:
    places = {"§6.2": MATURE, "§6.4": EARLY, "§7": EARLY}
    fits = {
        f"{country}, {place}": fit_first_time(_parts(country, share))
        for place, share in places.items()
        for country in COUNTRIES
    }
    return {name: {**fit.params, "R²": fit.r2} for name, fit in fits.items()}


def _text() -> Cells:
    values = {
        "Repeat share of volume, §6.1.1": 100 * volume_share(0.6, 6),
        "Bought again in the first year, §6.1.2": 100 * float(decay(1)),
        "Repeat rate of the prior stock, annex": float(decay(3)),
    }
    for country in COUNTRIES:
        parts = _parts(country)
        market = fit_first_time(parts).params["m"] + parts.prior_stock
        values[f"{country}, market with prior stock (thousand t), §7"] = market / 1000
    return {name: {"Value": value} for name, value in values.items()}


TABLES: dict[str, Callable[[], Cells]] = {
    "1": _market_share,
    "3": _growth,
    "4": partial(_standard, "Austria"),
    "5": partial(_standard, "Germany"),
    "6": _literature,
    "7": partial(_decomposition, "Austria", MATURE),
    "8": partial(_decomposition, "Germany", MATURE),
    "9": partial(_decomposition, "Austria", EARLY),
    "10": partial(_decomposition, "Germany", EARLY),
    "11": _scenarios,
    "12": _sensitivity,
    "13": partial(_projection, "Austria", "decay"),
    "14": partial(_projection, "Germany", "decay"),
    "15": partial(_projection, "Austria", "bass"),
    "16": partial(_projection, "Germany", "bass"),
    "17": _peaks,
    "fits": _first_time_fits,
    "text": _text,
}
