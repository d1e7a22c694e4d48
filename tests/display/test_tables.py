import pandas as pd
import pytest

import bassbook as bb
import bassbook.display as show


def parts(frame):
    html = show.table(frame)._repr_html_()
    return [part.split("</table>")[0] for part in html.split("<table")[1:]]


def test_a_wide_table_is_cut_into_parts_that_each_name_the_rows():
    cells = {f"column{k}": [f"{k}" * 15] for k in range(7)}
    first, second = parts(pd.DataFrame(cells, ["Austria"]))
    assert "Austria" in first and "Austria" in second
    assert [text in first for (text,) in cells.values()] == [True] * 4 + [False] * 3
    assert [text in second for (text,) in cells.values()] == [False] * 4 + [True] * 3


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({f"a long heading that wraps {k}": ["1.00 [2.00]"] for k in range(7)}),
        pd.DataFrame({"short": ["1"], "too long for any part": ["x" * 200]}),
        pd.DataFrame(index=["no columns"]),
        pd.DataFrame(columns=["no rows"]),
    ],
)
def test_a_table_stays_whole_if_it_fits_or_cutting_cannot_help(frame):
    assert len(parts(frame)) == 1


def test_a_note_names_the_cause():
    assert show.beside("leo-16", reasons=True).notes[0].startswith("2027, Cumulative (misprint): ")


def test_a_row_that_the_table_lacks():
    with pytest.raises(bb.InputError, match="Unknown row 'ols'. Choose from: OLS, NLS"):
        show.beside("leo-4", rows=["ols"])
