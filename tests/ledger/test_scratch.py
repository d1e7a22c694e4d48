import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from bassbook.ledger.scratch import shared

RECORDS = [{"row": "β", "ours": 0.1 + 0.2, "missing": None}]


@pytest.fixture
def build(tmp_path, monkeypatch):
    monkeypatch.setenv("BASSBOOK_BUILD_SCRATCH", str(tmp_path))


def test_pages_that_ask_at_the_same_time_compute_once(build):
    calls = []

    def slow():
        calls.append(time.sleep(0.1))
        return RECORDS

    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(shared, ["study"] * 3, [slow] * 3))
    assert results == [RECORDS] * 3 and len(calls) == 1


def test_a_page_that_fails_leaves_the_work_to_the_next(build):
    with pytest.raises(ZeroDivisionError):
        shared("study", lambda: 1 / 0)
    assert shared("study", lambda: RECORDS) == RECORDS


def test_nothing_is_kept_outside_a_build(monkeypatch):
    monkeypatch.delenv("BASSBOOK_BUILD_SCRATCH", raising=False)
    assert [shared("study", lambda: RECORDS), shared("study", list)] == [RECORDS, []]
