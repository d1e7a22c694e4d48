"""Within a chapter, a bare link to another reads "Chapter 5": a title would break the sentence."""

from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import docname_join


class NumberLinks(SphinxPostTransform):
    """Give such links their words before Sphinx would fill in the title."""

    default_priority = 5

    def run(self, **_: Any) -> None:
        for link in self.document.findall(pending_xref):
            if link["reftype"] != "doc" or link.get("refexplicit"):
                continue
            here = link.get("refdoc", self.env.docname)
            pages = (here, docname_join(here, link["reftarget"]))
            numbers = [self.env.toc_secnumbers.get(page, {}).get("") for page in pages]
            if all(numbers):
                link["refexplicit"] = True
                link[:] = [nodes.inline("", f"Chapter {numbers[1][0]}")]


def setup(app: Sphinx) -> None:
    app.add_post_transform(NumberLinks)
