"""Typeset mathematics as MathML when the site is built, so that a page needs no script."""

import re
from itertools import takewhile

from docutils import nodes

from permheap import Prose
from permheap.render.mathml import mathml
from permheap.render.typesetting import prose_parts

#: In a docstring: some code, or else a letter with an index or a power.
_INDEXED = re.compile(r"``.*?``|\b([A-Za-z](?:_[A-Za-z0-9]{1,2}\b|\^\w\b|\^\([^()]*\))+)")


def _role(match):
    if not match[1]:
        return match[0]
    tex = "".join(part for part, _ in prose_parts(Prose(f"${match[1]}$")))
    return rf"\ :math:`{tex}`\ "


def _docstring(app, what, name, value, options, lines):
    """Docstrings are plain, for ``help``. Here the words before their examples are typeset."""
    for number, line in enumerate(takewhile(lambda line: ">>>" not in line, lines)):
        lines[number] = _INDEXED.sub(_role, line)


def _inline(translator, node):
    translator.body.append(mathml(node.astext()))
    raise nodes.SkipNode


def _block(translator, node):
    translator.body.append(f'<div class="formula">{mathml(node.astext(), "block")}</div>')
    raise nodes.SkipNode


def setup(app):
    app.connect("autodoc-process-docstring", _docstring)
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
    return {"parallel_read_safe": True}
