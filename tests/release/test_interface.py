"""Everything in the API reference of release 0.1.0 still works.

`interface.json` and `program.py` record that release. They never change: if one of these tests
fails, mend the library.
"""

import dataclasses
import importlib
import inspect
import json
import os
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

import bassbook as bb
from bassbook import ledger
from bassbook.exercises import check

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text("utf-8"))


def find(path):
    module, name = path.split(":")
    return reduce(getattr, name.split("."), importlib.import_module(module))


@pytest.mark.parametrize("path", RELEASED["calls"])
def test_a_released_call_keeps_its_parameters(path):
    now = dict(inspect.signature(find(path)).parameters)
    now.pop("self", None)
    order = list(now)
    for position, (name, kind, *default) in enumerate(RELEASED["calls"][path]):
        parameter = now.pop(name)
        assert parameter.kind.name == kind
        assert "POSITIONAL" not in kind or order[position] == name
        assert not default or [repr(parameter.default)] == default
    required = [p for p in now.values() if p.default is p.empty and "VAR" not in p.kind.name]
    assert not required


@pytest.mark.parametrize("path", RELEASED["classes"])
def test_a_released_class_keeps_its_attributes(path):
    kind = find(path)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    assert inspect.isclass(kind)
    assert set(RELEASED["classes"][path]) <= {*dir(kind), *(field.name for field in fields)}


def test_a_star_import_gives_the_released_names():
    for path in [*RELEASED["calls"], *RELEASED["classes"]]:
        module, name = path.split(":")
        assert name.split(".")[0] in importlib.import_module(module).__all__


@pytest.mark.parametrize("name", RELEASED["data sets"])
def test_a_released_data_set_keeps_its_columns(name):
    table = bb.load(name)
    assert set(RELEASED["data sets"][name]) <= {table.index.name, *table.columns}


@pytest.mark.parametrize("name", RELEASED["exercises"])
def test_a_released_exercise_can_be_checked(name, capsys):
    check(name, -1.234e20)
    assert "is not right" in capsys.readouterr().out


def test_the_released_ledger_tables_remain():
    assert set(RELEASED["ledger tables"]) <= set(ledger.names())


def test_a_program_written_for_the_release_runs(tmp_path):
    command = [sys.executable, HERE / "program.py"]
    environment = os.environ | {"MPLBACKEND": "agg"}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "edition" / "_toc.yml").exists()
