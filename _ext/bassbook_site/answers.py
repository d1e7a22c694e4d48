"""An answer box under each exercise that offers `check("name", ...)`, run by `answers.js`."""

import json
import re
from dataclasses import asdict
from html import escape

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx_exercise.nodes import is_exercise_node

OFFER = re.compile(r'check\("([\w-]+)",\s+\.\.\.\)')
BOX = """\
<form class="answer-box" data-exercise="{name}" data-key="{key}" hidden>
<label for="answer-{name}">Your answer{which}</label>
<input id="answer-{name}" type="text" autocomplete="off" autocapitalize="off" spellcheck="false"
 enterkeyhint="go" aria-describedby="verdict-{name}">
<button type="submit">Check</button>
<p id="verdict-{name}" role="status"></p>
</form>
"""


def add_boxes(app: Sphinx, doctree: nodes.document) -> None:
    """Work out the answers while the page is read, which happens two pages at a time."""
    for exercise in list(doctree.findall(is_exercise_node)):
        code = " ".join(literal.astext() for literal in exercise.findall(nodes.literal))
        names = dict.fromkeys(OFFER.findall(code))
        for name in names:
            from bassbook.exercises import EXERCISES, answer_key  # slow, and many pages need none

            if name not in EXERCISES:
                message = f"bassbook.exercises has no answer for {name!r}"
                logging.getLogger(__name__).warning(message, location=exercise)
                continue
            key = escape(json.dumps(asdict(answer_key(name)), allow_nan=False))
            which = f" to <code>{name}</code>" if len(names) > 1 else ""
            exercise += nodes.raw("", BOX.format(name=name, key=key, which=which), format="html")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", add_boxes)
