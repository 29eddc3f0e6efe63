"""How Jupyter shows the library's values."""

from contextlib import suppress

from permheap.classes.translation import Translation
from permheap.coxeter.elements import Element
from permheap.hecke.masks import Mask
from permheap.hecke.polynomials import KLPolynomial
from permheap.objects.heap import Heap
from permheap.objects.perm import Perm
from permheap.render.classes import translation_rows
from permheap.render.drawing import Drawing
from permheap.render.latex import LATEX, best_formula
from permheap.render.pictures import draw
from permheap.render.survey import as_html
from permheap.render.text import html_table
from permheap.results.generating_function import GeneratingFunction
from permheap.results.survey import Survey
from permheap.runtime.display import Bundle
from permheap.runtime.errors import InputError
from permheap.series import formula

_LARGEST_UNASKED = 60  # a larger permutation is drawn only by ``draw``


def bundle(value: object) -> Bundle:
    """Return a value's rich forms by MIME type; none, if plain text is best."""
    if isinstance(value, Heap | Mask) or (
        isinstance(value, Perm) and len(value) <= _LARGEST_UNASKED
    ):
        with suppress(InputError):
            value = draw(value)
    if isinstance(value, Element) and value.rank <= _LARGEST_UNASKED:
        value = draw(value)
    if isinstance(value, Drawing):
        return {"image/svg+xml": value.svg()}
    if isinstance(value, Survey):
        return {"text/html": as_html(value)}
    if isinstance(value, Translation):
        return {"text/html": html_table(translation_rows(value, None))}
    if isinstance(value, GeneratingFunction):
        status = "terms only" if value.status == "unknown" else value.status
        latex: str | None = rf"{best_formula(value)} \qquad \text{{({status})}}"
    elif isinstance(value, KLPolynomial):
        latex = formula.polynomial(value.coefficients, LATEX, "q")
    else:
        latex = formula.expression(value, LATEX)
    return {"text/latex": rf"$\displaystyle {latex}$"} if latex else {}
