"""How Jupyter shows the library's values."""

from collections.abc import Iterator
from contextlib import suppress
from html import escape

from permheap.classes.translation import Translation
from permheap.coxeter.elements import Element
from permheap.hecke.masks import Mask
from permheap.hecke.polynomials import KLPolynomial
from permheap.objects.heap import Heap
from permheap.objects.perm import Perm
from permheap.perms.shapes import Mesh
from permheap.render import facts, svg
from permheap.render.classes import translation_rows
from permheap.render.drawing import Drawing
from permheap.render.explaining import html as explaining
from permheap.render.explaining.scenes import tiling_scene
from permheap.render.pictures import draw
from permheap.render.statements import best_formula, opening
from permheap.render.survey import as_html
from permheap.render.text import html_table, to_json
from permheap.render.typesetting import LATEX
from permheap.results.counts import Rows
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Proof, Specification, Step
from permheap.results.survey import Survey
from permheap.results.tilings import Tiling
from permheap.runtime.display import Bundle
from permheap.runtime.errors import InputError
from permheap.series import formula
from permheap.series.base import Series, SeriesInQ

_LARGEST_UNASKED = 60  # a larger permutation is drawn only by ``draw``, and more rows are a list
_MOST_STEPS = 40  # ``format_series`` gives them all
_TERMS, _ROWS = 8, 4  # of a series that has no closed form


def _svg(value: object) -> str | None:
    if isinstance(value, Heap | Mask | Mesh) or (
        isinstance(value, Perm) and len(value) <= _LARGEST_UNASKED
    ):
        with suppress(InputError):
            return draw(value).svg()
    if isinstance(value, Element) and value.rank <= _LARGEST_UNASKED:
        return draw(value).svg()
    if isinstance(value, Tiling):
        return svg.element(tiling_scene(value), f"The tiling {value.name}")
    return value.svg() if isinstance(value, Drawing) else None


def _table(rows: Rows) -> Iterator[str]:
    heads = (f"<th>{k}</th>" for k in range(max(map(len, rows), default=0)))
    yield f"<table><thead><tr><th><i>n</i> \\ <i>k</i></th>{''.join(heads)}</tr></thead><tbody>"
    for n, row in enumerate(rows, rows.first):
        cells = (f"<td>{escape(to_json(count))}</td>" for count in row)
        yield f"<tr><th>{n}</th>{''.join(cells)}</tr>"
    yield "</tbody></table>"


def _steps(value: Proof | Specification) -> Iterator[str]:
    if isinstance(value, Proof):
        resting = f", resting on {facts.sources(value.cites)}" if value.cites else ""
        yield f"<p><b>Proof</b> (method: {escape(value.method)}{escape(resting)})</p>"
    else:
        yield f"<p><b>A proved system</b> of {facts.system_size(**value.size)}</p>"
    yield from explaining.lines(value.steps[:_MOST_STEPS])
    if more := len(value.steps[_MOST_STEPS:]):
        yield f"<p>There are {more:,} more steps. <code>format_series</code> gives them all.</p>"


def _html(value: object) -> str | None:
    if isinstance(value, Survey):
        return as_html(value)
    if isinstance(value, Translation):
        return html_table(translation_rows(value, None))
    if isinstance(value, Rows) and len(value) <= _LARGEST_UNASKED:
        return "".join(_table(value))
    if isinstance(value, Proof | Specification):
        return "".join(_steps(value))
    return "".join(explaining.step_lines(value)) if isinstance(value, Step) else None


def _first_terms(series: Series) -> str:
    is_in_q = isinstance(series, SeriesInQ)
    rows = series.up_to(_ROWS) if is_in_q else ([term] for term in series.up_to(_TERMS))
    return opening(rows, 0, LATEX)


def _latex(value: object) -> str | None:
    if isinstance(value, GeneratingFunction):
        status = "terms only" if value.status == "unknown" else value.status
        found = rf"{best_formula(value)} \qquad \text{{({status})}}"
    elif isinstance(value, KLPolynomial):
        found = formula.polynomial(value.coefficients, LATEX, "q")
    elif isinstance(value, Series):
        found = formula.expression(value, LATEX) or _first_terms(value)
    else:
        return None
    return rf"$\displaystyle {found}$"


def bundle(value: object) -> Bundle:
    """Return a value's rich forms by MIME type; none, if plain text is best."""
    forms = {"image/svg+xml": _svg(value), "text/html": _html(value), "text/latex": _latex(value)}
    return {kind: form for kind, form in forms.items() if form}
