import inspect
import os
import subprocess
from argparse import ArgumentParser

import pytest

import bassbook as bb
from bassbook.cli import reading
from bassbook.cli.advice import as_flags

AWKWARD = ["Côte d'Ivoire", 'a "b" $HOME `x` !', "-5", "--csv", "a=b", "per='month'", "back\\slash", "{x}", "U.S.", "*", "", "a\x1bb"]  # fmt: skip


@pytest.mark.parametrize("text", AWKWARD)
def test_advice_pasted_into_a_shell_gives_the_same_options(text):
    options = {"column": text, "where": {f"{text} key": [text, "b"], "k": text}, "dayfirst": False, "decimal": ",", "allow_missing": True}  # fmt: skip
    pasted = as_flags(" ".join(f"{name}={value!r}" for name, value in options.items()))
    words = subprocess.check_output(["bash", "-c", f"printf '%s\\0' {pasted}"]).split(b"\0")[:-1]
    parser = ArgumentParser()
    reading.add_flags(parser)
    assert reading.given(parser.parse_args(map(os.fsdecode, words))) == options


@pytest.mark.parametrize("text", [*AWKWARD, "read_sales(..., cumulative=True). Use f(x)"])
def test_quoted_text_is_left_alone(text):
    message = f"The file's key is wrong. It has {text!r} and the sales' {text!r}. Pass until=2012."
    assert as_flags(message) == message.replace("until=2012", "--until 2012")


MESSAGES = {
    "Pass decimal='.' or decimal=','.": "Pass --decimal '.' or --decimal ','.",
    "It falls. Use read_sales(..., cumulative=True).": "It falls. Use --cumulative.",
    "launch=2019Q1 is late. Give launch=...": "--launch 2019Q1 is late. Give --launch",
    "market=1e+06 is too low.": "--market 1e+06 is too low.",
    "It is weak. Try fit_gdmr. Or errors='persistent'. Add data. Use x.sum().": "It is weak. Add data.",
}


@pytest.mark.parametrize("message", MESSAGES)
def test_a_message_names_flags_or_nothing(message):
    assert as_flags(message) == MESSAGES[message]


def test_advice_on_the_analogues_names_their_flags():
    assert (
        as_flags("by='Land', dayfirst=False", "analogues-") == "--by Land, --no-analogues-dayfirst"
    )


def test_every_option_of_the_reader_has_a_documented_flag(root):
    assert set(reading.FLAGS) == set(inspect.signature(bb.read_sales).parameters) - {"path"}
    manual = (root / "docs" / "command.md").read_text("utf-8")
    assert all(f"`--{name.replace('_', '-')}" in manual for name in reading.FLAGS)
