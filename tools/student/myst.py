"""Split MyST into prose, fenced code and directives."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

_FENCE = re.compile(
    r"^(?P<indent> *)(?P<fence>`{3,}|:{3,}) *(?:\{(?P<kind>[\w:-]+)\})? *(?P<argument>.*)\n"
    r"(?P<body>(?:.*\n)*?) *(?P=fence) *$",
    re.MULTILINE,
)
_OPTIONS = re.compile(r"\A(?:---\n(?P<yaml>(?:.*\n)*?)---\n|(?::[\w-]+:.*\n(?: +\S.*\n)*)+)")
EQUATION = re.compile(r"\$\$ *\(([\w:-]+)\) *$", re.MULTILINE)


@dataclass(frozen=True)
class Block:
    """A directive, or fenced code if it has no `kind`."""

    kind: str | None
    argument: str
    options: dict[str, Any]
    body: str
    indent: str
    source: str


def pieces(text: str) -> Iterator[str | Block]:
    """The prose and the outermost blocks of `text`, in order."""
    done = 0
    for match in _FENCE.finditer(text):
        yield text[done : match.start()]
        body, options = textwrap.dedent(match["body"]), {}
        if head := _OPTIONS.match(body):
            pairs = re.findall(r"^:([\w-]+): *(.*)", head[0], re.MULTILINE)
            options, body = yaml.safe_load(head["yaml"] or "") or dict(pairs), body[head.end() :]
        yield Block(match["kind"], match["argument"], options, body, match["indent"], match[0])
        done = match.end()
    yield text[done:]
