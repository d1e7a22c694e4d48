"""A table of analogues whose periods were left in a column."""

import pandas as pd
import pytest

import bassbook as bb

SALES = [2, 5, 11, 20, 28, 30]


@pytest.mark.parametrize(
    ("labels", "held"),
    [
        (range(1990, 2020, 5), "years"),
        (range(2010, 1950, -10), "years"),
        ([202010, 202011, 202012, 202101, 202102, 202103], "months"),
        (range(1, 7), "periods"),
    ],
)
def test_they_are_not_taken_for_sales_and_the_advice_works(labels, held):
    table = pd.DataFrame({"Period": labels, "a": SALES})
    with pytest.raises(bb.InputError, match=f"holds {held}, not sales.*set_index"):
        bb.forecast(SALES, analogues=table)
    assert list(bb.forecast(SALES, analogues=table.set_index("Period")).attrs["analogues"]) == ["a"]


def test_sales_that_happen_to_count_up_are_kept():
    table = pd.DataFrame({"a": range(1, 7), "b": [1990, 2400, 2900, 3100, 3000, 2500]})
    assert set(bb.forecast(SALES, analogues=table).attrs["analogues"]) == {"a", "b"}
