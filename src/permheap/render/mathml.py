"""Formulas and sentences as HTML. A browser typesets MathML with no script and no network."""

import re
from functools import lru_cache
from html import escape

from latex2mathml.converter import convert

from permheap.render import typesetting
from permheap.render.typesetting import Writer

_WITH_ITS_SIGNS = re.compile(r"\(?<math.*?</math>[).,;]*")  # no line may break among these


def mathml(tex: str, display: str = "inline") -> str:
    """Return TeX as an element of HTML. The converter takes \\sim for a tilde."""
    found = convert(tex, display=display).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    return found.replace("<mi>&#x0007E;</mi>", "<mo>&#x223C;</mo>")


@lru_cache(1 << 12)
def _math(tex: str) -> str:
    """It stands inside a line, and its fractions keep their full size."""
    return mathml(tex).replace('display="inline"', 'displaystyle="true"')


def html_formula(write: Writer) -> str:
    """Return a formula in parts, since a browser breaks no line inside MathML."""
    first, *rest = typesetting.chunks(typesetting.formula(write) or "")
    # The empty group makes the sign that follows it a binary one.
    return "<wbr>".join([_math(first), *(_math("{}" + part) for part in rest)]) if first else ""


def html_display(write: Writer) -> list[str]:
    """Return the lines that display a formula; none if it writes nothing."""
    style = "margin: 0.8em 0 0.8em 1.5em; line-height: 1.9; overflow-x: auto; overflow-y: hidden"
    found = html_formula(write)
    return [f'<div style="{style}">{found}</div>'] if found else []


def html_prose(text: str) -> str:
    """Return a sentence. Unless it is ``Prose``, all of it stays text."""
    parts = typesetting.prose_parts(text)
    found = "".join(_math(part) if is_math else escape(part) for part, is_math in parts)
    return _WITH_ITS_SIGNS.sub(r'<span style="white-space: nowrap">\g<0></span>', found)
