"""Link each key such as DJ10 to its row in the references. An unknown key is a warning."""

import re

from docutils import nodes
from sphinx.util import logging

_PAGE = "references"
_KEY = r"[A-Z][A-Za-z]{1,3}[0-9]{2}"
_CITATION = re.compile(rf"(?<=\[)({_KEY})(?=[],])")
_VERBATIM = nodes.literal, nodes.FixedTextElement, nodes.reference, nodes.math


def _is_prose(node):
    return node is None or (not isinstance(node, _VERBATIM) and _is_prose(node.parent))


def _link(app, doctree, page):
    keys = re.findall(rf"^\| ({_KEY}) ", (app.srcdir / f"{_PAGE}.md").read_text("utf-8"), re.M)
    for row in doctree.findall(nodes.row) if page == _PAGE else ():
        row["ids"].append(row[0].astext())
    for text in list(filter(_is_prose, doctree.findall(nodes.Text))):
        parts = _CITATION.split(text.astext())
        if not parts[1:]:
            continue
        for key in set(parts[1::2]).difference(keys):
            logging.getLogger(__name__).warning("%s is not in the references", key, location=page)
        target = app.builder.get_relative_uri(page, _PAGE)
        linked = [
            nodes.reference(part, part, refuri=f"{target}#{part}") if i % 2 else nodes.Text(part)
            for i, part in enumerate(parts)
        ]
        text.parent.replace(text, linked)


def setup(app):
    app.connect("doctree-resolved", _link)
    return {"parallel_read_safe": True}
