"""Kazhdan-Lusztig polynomials of Deodhar elements, by masks [BJ07]."""

from collections.abc import Iterator
from dataclasses import dataclass

from permheap.coxeter import words
from permheap.coxeter.elements import Element, ElementLike, trusted
from permheap.coxeter.words import Position
from permheap.runtime.budget import tick
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.public import public
from permheap.series.in_q import InQ


@public
@dataclass(frozen=True)
class MaskPolynomial(InQ):
    """P(x, w) in type B, D, E, F or H: constant term first, and empty for zero; with mu(x, w).

    >>> from permheap import Element, mask_polynomial
    >>> mask_polynomial(Element("s2 s1 s3 s2", "B")).coefficients
    (1, 1)
    """

    x: Element
    w: Element
    coefficients: tuple[int, ...]
    mu: int
    method: str = "masks"


class _MaskSums:
    """For each product x of some letters of w, its length and the sum of q^defects.

    Those are the coefficients of a product of C'(s), which the bar involution fixes. So if their
    degrees are low enough, they are the P(x, w). That is what it means for w to be Deodhar.
    """

    def __init__(self, w: Element) -> None:
        self._w, self._width = w, w.length + 1  # a polynomial is packed into one integer
        if not w.is_fully_commutative():
            raise NotApplicableError("the mask formula does not hold: w is not fully commutative")
        self.sums = {words.position_of(w.diagram, (), w.rank): (0, 1)}
        for length, s in enumerate(w.word, 1):
            self._multiply(s)
            # A left factor of a Deodhar element is one too, so a failure shows early.
            for size, packed in self.sums.values():
                if (
                    size < length
                    and 2 * ((packed.bit_length() - 1) // self._width) >= length - size
                ):
                    raise NotApplicableError(
                        "the mask formula does not hold: w is not a Deodhar element"
                    )

    def _multiply(self, s: int) -> None:
        before, self.sums = self.sums, {}
        for position, (length, packed) in before.items():
            tick()
            defect = words.is_negative(position[s])
            kept = words.times(self._w.diagram, position, s), length - 1 if defect else length + 1
            for product, size in (position, length), kept:
                known = self.sums.get(product, (0, 0))[1]
                self.sums[product] = size, known + (packed << self._width * defect)

    def polynomial(self, x: Element, position: Position) -> MaskPolynomial:
        packed, gap = self.sums.get(position, (0, 0))[1], self._w.length - x.length
        places = range(0, packed.bit_length(), self._width)
        coefficients = tuple(packed >> at & (1 << self._width) - 1 for at in places)
        mu = coefficients[-1] if gap > 0 and gap == 2 * len(coefficients) - 1 else 0
        return MaskPolynomial(x, self._w, coefficients, mu)


def mask_polynomial(w: Element, x: ElementLike = "e") -> MaskPolynomial:
    """Return P(x, w) for a Deodhar element w. The work grows with the Bruhat interval below w.

    It is the sum over masks of q to the number of defects [BJ07].

    >>> mask_polynomial(Element("s2 s0 s1 s2", "D")).coefficients
    (1, 1)
    """
    x = Element(x, w.type)
    w, x = (trusted(w.diagram, max(w.rank, x.rank), element.word) for element in (w, x))
    return _MaskSums(w).polynomial(x, words.position_of(w.diagram, x.word, w.rank))


def mask_polynomials(w: Element) -> Iterator[MaskPolynomial]:
    """Yield P(x, w) for every x below a Deodhar element w, the shortest first.

    >>> from permheap import Element, mask_polynomials
    >>> [p.coefficients for p in mask_polynomials(Element("s0 s1", "B"))]
    [(1,), (1,), (1,), (1,)]
    """
    found = _MaskSums(w)
    shortest_first = sorted(found.sums, key=lambda position: found.sums[position][0])
    elements = (trusted(w.diagram, w.rank, words.word_of(w.diagram, p)) for p in shortest_first)
    return map(found.polynomial, elements, shortest_first)
