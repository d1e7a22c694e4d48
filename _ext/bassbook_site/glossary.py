"""Link the first use of each glossary entry in a chapter's prose."""

import re
from dataclasses import dataclass
from itertools import groupby

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

GLOSSARY = "chapters/glossary"
# Text is prose if only these lie between it and its paragraph.
_STRESS = (nodes.emphasis, nodes.strong)
# A link is no help in a table, nor where the reader has to open something to see it.
_ASIDES = (nodes.table, nodes.figure, nodes.citation, nodes.footnote)
_FOLDED = {"dropdown", "sd-dropdown", "toggle", "cell"}
_NOT_TEXT = (nodes.math, addnodes.pending_xref)


@dataclass(frozen=True)
class Entry:
    """Where an entry's terms are, and its definition if that can be shown as plain text."""

    anchors: tuple[str, ...]
    definition: str


def pattern(term: str) -> str:
    """A regular expression for a term, singular or plural, even across a line break."""
    stem = re.sub(r"(?<=[a-z][^isu])s$", "", term)
    words = r"\s+".join(map(re.escape, stem.split()))
    if re.search("[^aeiou]y$", stem):
        return f"{words[:-1]}(?:y|ies)"
    return words + ("(?:es)?" if stem.endswith(("s", "x", "ch", "sh")) else "s?")


def entries(env: BuildEnvironment) -> dict[str, Entry]:
    """The entry of every term, longest first, so that "market size" wins over "market"."""
    found = {}
    for glossary in env.get_doctree(GLOSSARY).findall(addnodes.glossary):
        for item in glossary.findall(nodes.definition_list_item):
            terms, definition = item.children[:-1], item.children[-1]
            marked_up = any(definition.findall(lambda n: isinstance(n, _NOT_TEXT)))
            text = "" if marked_up else " ".join(definition.astext().split())
            entry = Entry(tuple(term["ids"][0] for term in terms), text)
            found |= {term.astext(): entry for term in terms}
    return dict(sorted(found.items(), key=lambda pair: -len(pair[0])))


def is_prose(paragraph: nodes.Element) -> bool:
    """Whether a paragraph belongs to the running text."""
    node = paragraph
    while node is not None:
        if isinstance(node, _ASIDES) or _FOLDED & set(node["classes"]):
            return False
        node = node.parent
    return True


def link(
    parent: nodes.Element,
    terms: re.Pattern[str],
    meanings: list[Entry],
    page: str,
    seen: set[Entry],
) -> None:
    """Link the terms in `parent` whose entries are not in `seen`, and add those to it."""
    children: list[nodes.Node] = []
    for is_text, run in groupby(parent.children, lambda child: isinstance(child, nodes.Text)):
        if not is_text:
            for child in run:
                if isinstance(child, _STRESS):
                    link(child, terms, meanings, page, seen)
                elif isinstance(child, nodes.reference) and page in child.get("refuri", ""):
                    target = child["refuri"].partition("#")[2]
                    seen.update(entry for entry in meanings if target in entry.anchors)
                children.append(child)
            continue
        text, done = "".join(run), 0  # a line break in the source splits a text in two
        for match in terms.finditer(text):
            if (entry := meanings[match.lastindex - 1]) not in seen:
                seen.add(entry)
                uri = f"{page}#{entry.anchors[0]}"
                look = {"internal": True, "classes": ["glossary-link"]}
                look |= {"reftitle": entry.definition} if entry.definition else {}
                children.append(nodes.Text(text[done : match.start()]))
                children.append(nodes.reference("", match[0], refuri=uri, **look))
                done = match.end()
        children.append(nodes.Text(text[done:]))
    parent[:] = children


def link_first_uses(app: Sphinx, doctree: nodes.document, name: str) -> None:
    """Do so in the numbered chapters and on the front page."""
    chapter = name in app.env.toc_secnumbers or name == app.config.root_doc
    if not (chapter and GLOSSARY in app.env.found_docs and (known := entries(app.env))):
        return
    choices = "|".join(f"({pattern(term)})" for term in known)
    terms = re.compile(rf"(?<![\w-])(?:{choices})(?![\w-])", re.IGNORECASE)
    page, seen = app.builder.get_relative_uri(name, GLOSSARY), set()
    for paragraph in filter(is_prose, list(doctree.findall(nodes.paragraph))):
        link(paragraph, terms, list(known.values()), page, seen)


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", link_first_uses)
