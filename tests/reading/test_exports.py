"""The layouts in which publishers serve data. All names and numbers are invented."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest

import bassbook as bb

EIGHT = dict(zip(range(2015, 2023), [12, 31, 77, 160, 290, 410, 455, 430], strict=True))
OTHER = dict(zip(EIGHT, [5, 9, 22, 48, 95, 170, 260, 330], strict=True))
YEARS = ",".join(map(str, EIGHT))


def rows(pattern, series=EIGHT):
    return "".join(pattern.format(year=year, value=value) + "\n" for year, value in series.items())


def line(series):
    return ",".join(map(str, series.values()))


OWID = (
    "Entity,Code,Year,Sold\n"
    + rows("Aland,ALA,{year},{value}")
    + rows("Rest,,{year},{value}", OTHER)
)
IEA = "region,parameter,powertrain,year,unit,value\n" + "".join(
    rows(f"{region},{what},BEV,{{year}},Vehicles,{{value}}", series)
    for region, what, series in [
        ("Aland", "stock", OTHER),
        ("Aland", "sales", EIGHT),
        ("Rest", "sales", OTHER),
    ]
)
BANK = (
    '"Data Source","Indicators",\n\n"Last Updated Date","2024-01-01",\n\n'
    f"Country Name,Country Code,Indicator Name,{YEARS},\n"
    f"Aland,ALA,sales,{line(EIGHT)},\nAland,ALA,stock,{line(OTHER)},\nRest,RST,sales,{line(OTHER)},\n"
)
EUROSTAT = (
    (
        f"freq;unit;geo\\TIME_PERIOD,{YEARS}\nA;NR;Aland,12 ,31 ,77 b,160 ,290 ,410 ,455 p,430 ep\n"
        f"A;NR;Rest,{line(OTHER)}\nA;PC;Rest,: ,: c,1,2,3,4,5,6\n"
    )
    .replace(",", "\t")
    .replace(";", ",")
)
EXPORTS = {
    "long": (OWID, "Entity", {}),
    "long, with a negative value elsewhere": (
        OWID + "Debit,,2015,-4\nDebit,,2016,-1\n",
        "entity",
        {},
    ),
    "long, with two keys": (IEA, "region", {"parameter": "sales"}),
    "long, by year": (
        "Year,Land,Sold\n" + "".join(f"{y},Aland,{EIGHT[y]}\n{y},Rest,{OTHER[y]}\n" for y in EIGHT),
        "Land",
        {},
    ),
    "merged names": (
        "Land,Year,Sold\nAland" + rows(",{year},{value}") + "Rest" + rows(",{year},{value}", OTHER),
        "Land",
        {},
    ),
    "wide": (BANK, "Country Name", {"Indicator Name": "sales"}),
    "packed keys": (EUROSTAT, "geo", {"unit": "nr"}),
    "compressed": (gzip.compress(EUROSTAT.encode()), "geo", {"unit": "NR"}),
}


@pytest.mark.parametrize(("content", "key", "where"), EXPORTS.values(), ids=EXPORTS)
def test_one_series_or_all(read, content, key, where):
    assert read(content, where={key: "aland", **where}).to_dict() == EIGHT
    markets = read(content, bb.read_markets, by=key, where=where)
    assert markets.to_dict() == {"Aland": EIGHT, "Rest": OTHER}
    assert markets.index.name == "year" and markets.columns.name.casefold() == key.casefold()


@pytest.mark.parametrize(
    "content", [OWID, "Year,Aland,Rest\n" + "".join(f"{y},{EIGHT[y]},{OTHER[y]}\n" for y in EIGHT)]
)
def test_markets_need_no_key_where_only_one_varies(read, content):
    assert read(content, bb.read_markets).to_dict() == {"Aland": EIGHT, "Rest": OTHER}


@pytest.mark.parametrize("names", [["ID", "MY"], ["VW ID", "Golf"], ["S1", "S2"]])
def test_a_market_may_be_named_like_an_id_or_a_season(read, names):
    text = f"Year,{names[0]},{names[1]}\n2018,7,500\n2019,80,600\n"
    assert list(read(text, bb.read_markets)) == names


def test_a_long_table_lists_its_keys_and_never_advises_a_sum(read, notices):
    with pytest.raises(bb.InputError, match="'Entity' is 'Aland', 'Rest'") as refusal:
        read(OWID)
    assert "per=" not in str(refusal.value) and "add" not in str(refusal.value)
    both = read(OWID, where={"Entity": ["Aland", "Rest"]}, per="year")
    assert both[2015] == 17 and "added up" in notices(both)


def test_a_market_runs_from_its_launch_to_its_first_fault(read, notices):
    table = "Land,2018,2019,2020,2021,2022\nA,0,2,5,4,9\nB,1,3,,8,9\nC,0,0,0,0,\nD,,,1,4,9\n"
    markets = read(table, bb.read_markets, cumulative=True)
    kept = {name: sales.dropna().to_dict() for name, sales in markets.items()}
    assert kept == {
        "A": {2019: 2, 2020: 3},
        "B": {2018: 1, 2019: 2},
        "D": {2020: 1, 2021: 3, 2022: 5},
    }
    assert "'A', 'B'" in notices(markets) and "left out (1): 'C'" in notices(markets)


def test_running_totals_with_zeros_in_odd_years_before_launch(read):
    table = "Name,Code,1970,1971,1972,1973,1974,1975,1976,\nAland,A,0,,,0,1,3,8,\nRest,R,0,,,0,2,6,16,\n"
    assert read(table, column="Aland", cumulative=True).to_dict() == {1974: 1, 1975: 2, 1976: 5}
    assert read(table, column="Aland", cumulative=True, since=1975).to_dict() == {1975: 2, 1976: 5}
    with pytest.raises(bb.InputError, match="'Aland', 'Rest'"):
        read(table)


def test_a_gap_in_running_totals_hides_two_periods(read):
    sales = read("2015,1\n2016,3\n2017,\n2018,9\n2019,14\n", cumulative=True, allow_missing=True)
    np.testing.assert_array_equal(sales, [1, 2, np.nan, np.nan, 5])


@pytest.mark.parametrize(
    "cell", ["77 b", "77p", "77*", "77 (e)", "77 [r]", "(R) 77", "77¹", "77 bep"]
)
def test_a_flag_is_reported(read, notices, cell):
    sales = read(rows("{year};{value}").replace("77", cell))
    assert sales.to_dict() == EIGHT and "Row 3, column 2 has the flag" in notices(sales)


@pytest.mark.parametrize("cell", ["77k", "77 m", "77 bn", "77b", "77 B", ">77", "7-7"])
def test_a_multiple_is_no_flag(read, cell):
    with pytest.raises(bb.InputError, match="not a number"):
        read(rows("{year};{value}").replace("77", cell))


@pytest.mark.parametrize(
    "content",
    [
        "TIME,2015,,2016,,2017,\nGEO (Labels),,,,,,\nAland,12,,31,p,77,e\n\nSpecial value\n:,not available\n",
        "geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\nAL,2015,12,\nAL,2016,31,p\nAL,2017,77,e\n",
    ],
)
def test_flags_in_columns_of_their_own(read, notices, content):
    sales = read(content)
    assert sales.to_dict() == {2015: 12, 2016: 31, 2017: 77} and "'p', 'e'" in notices(sales)


@pytest.mark.parametrize("marker", ["Z", "(D)", "[x]", ": c", "..", "k.A."])
def test_a_marker_is_no_value(read, notices, marker):
    sales = read(
        f";2015;2016;2017;2018;2019\nWired;1;2;3;4;5\nRadio{f';{marker}' * 3};12;31\n",
        column="Radio",
    )
    assert sales.to_dict() == {2018: 12, 2019: 31} and repr(marker) in notices(sales)


def test_less_than_one_is_a_half(read):
    with pytest.warns(bb.FitWarning, match="'<1'.*0.5") as caught:
        sales = read("Category: All\n\nMonth,gizmo\n2021-01,0\n2021-02,<1\n2021-03,<1\n2021-04,3\n")
    assert sales.tolist() == [0, 0.5, 0.5, 3]
    assert sales.attrs["diagnostics"] == tuple(str(x.message) for x in caught)


def test_years_quarters_and_months_in_one_column(read):
    months = pd.Series(range(1, 25), pd.period_range("2020-01", periods=24, freq="M"))
    text = '"Title","Gizmos"\n"Release date","20-01-2023"\n"Important notes",\n"2020","78"\n"2021","222"\n'
    text += "".join(f'"{2020 + i // 4} Q{i % 4 + 1}","{6 + 9 * i}"\n' for i in range(8))
    text += "".join(f'"{month.strftime("%Y %b").upper()}","{x}"\n' for month, x in months.items())
    assert read(text, per="year").to_dict() == {2020: 78, 2021: 222}
    assert read(text, per="quarter").tolist() == list(range(6, 70, 9))
    assert read(text, per="month").to_dict() == months.to_dict()


@pytest.mark.parametrize("heading", ["rownames", "", "Row ID", "#"])
def test_row_numbers_beside_the_periods_raise_no_question(read, heading):
    text = f"{heading},time,value\n" + "".join(f"{y - 2014},{y},{x}\n" for y, x in EIGHT.items())
    assert read(text).to_dict() == EIGHT


def test_open_files(tmp_path):
    path = tmp_path / "sales.csv"
    for encoding in ("utf-8", "cp1252", "utf-16"):
        path.write_text("Jahr;Stück\n" + rows("{year};{value}"), encoding)
        for mode, opened_as in [("rb", None), ("r", "utf-8"), ("r", "latin-1")]:
            with open(path, mode, encoding=opened_as) as file:
                assert bb.read_sales(file).to_dict() == bb.read_sales(file).to_dict() == EIGHT
    with pytest.raises(bb.InputError, match="closed file"):
        bb.read_sales(file)
    assert bb.read_sales(io.StringIO(rows("{year},{value}")), encoding="cp1252").to_dict() == EIGHT
