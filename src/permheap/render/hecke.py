"""Kazhdan-Lusztig polynomials and masks, as text and as JSON."""

from collections.abc import Iterator

from permheap.coxeter.masks import MaskPolynomial
from permheap.hecke.masks import Mask
from permheap.hecke.polynomials import KLPolynomial
from permheap.objects.clusters import canonical_word
from permheap.objects.perm import Perm
from permheap.objects.words import show_word
from permheap.render.text import fields, numbers, to_json
from permheap.series import formula


def _polynomial(found: KLPolynomial | MaskPolynomial) -> str:
    return formula.polynomial(found.coefficients, formula.PLAIN, "q")


def _polynomial_json(found: KLPolynomial) -> str:
    keys = {"x": found.x, "w": found.w, "coefficients": found.coefficients}
    return to_json({**keys, "mu": found.mu, "method": found.method})


def polynomial_lines(found: KLPolynomial, form: str) -> list[str]:
    """Return one polynomial, as text or JSON."""
    if form == "json":
        return [_polynomial_json(found)]
    zero = "" if found.coefficients else " (x is not below w)"
    rows = [("w", str(found.w)), ("x", str(found.x)), ("P(x, w)", _polynomial(found) + zero)]
    return fields([*rows, ("mu", to_json(found.mu)), ("method", found.method)])


def element_lines(w: Perm, every: Iterator[KLPolynomial], form: str) -> Iterator[str]:
    """Yield the polynomials of all x below w."""
    for number, found in enumerate(every):
        if not number and form == "text":
            yield f"{w}  # each x below it, and P(x, w) (method: {found.method})"
        yield _polynomial_json(found) if form == "json" else f"{found.x}  {_polynomial(found)}"


def mask_lines(w: Perm, every: Iterator[Mask], form: str) -> Iterator[str]:
    """Yield the masks of w, with the defects numbered from 1."""
    if form == "text":
        yield f"{w} = {show_word(canonical_word(w))}  # each mask, its product and its defects"
    for mask in every:
        defects = [at + 1 for at in mask.defects]
        if form == "json":
            yield to_json(
                {"word": mask.word, "kept": mask.kept, "defects": defects, "product": mask.product}
            )
        else:
            yield f"{numbers(mask.kept, '')}  {mask.product}  {numbers(defects, ' ')}".rstrip()


def csv_lines(every: Iterator[KLPolynomial | MaskPolynomial]) -> Iterator[str]:
    """Yield a table. The coefficients are one cell, constant term first."""
    yield "w,x,degree,mu,polynomial,coefficients"
    for p in every:
        yield f'"{p.w}","{p.x}",{p.degree},{p.mu},{_polynomial(p)},{numbers(p.coefficients, " ")}'
