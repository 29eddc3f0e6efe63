"""Kazhdan-Lusztig polynomials: by masks where that is a theorem, else by recursion."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, overload

from permheap.coxeter.elements import Element, ElementLike
from permheap.coxeter.masks import MaskPolynomial, mask_polynomial, mask_polynomials
from permheap.hecke.bruhat import between, bruhat_le, same_size
from permheap.hecke.masks import has_masks, require_masks
from permheap.hecke.product import MaskProduct
from permheap.hecke.recursion import Recursion
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms import oneline
from permheap.perms.oneline import OneLine
from permheap.runtime.bounds import whole_number
from permheap.runtime.budget import reserve
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError, NotApplicableError, quote
from permheap.runtime.public import public
from permheap.series.in_q import InQ

METHODS = ("auto", "masks", "recursion")
MAX_KL_SIZE = 20_000


@public
@dataclass(frozen=True)
class KLPolynomial(InQ, Displayable):
    """P(x, w), constant term first and empty for zero, with mu(x, w) and the method.

    >>> from permheap import kl
    >>> found = kl("3412")
    >>> found.coefficients, found.degree, found.method
    ((1, 1), 1, 'masks')
    """

    x: Perm
    w: Perm
    coefficients: tuple[int, ...]
    mu: int
    method: str


def _unpacked(value: int, width: int) -> tuple[int, ...]:
    """Return the polynomial with coefficients below 256^width that has this value there."""
    data = value.to_bytes((value.bit_length() + 7) // 8, "little")
    return tuple(int.from_bytes(data[i : i + width], "little") for i in range(0, len(data), width))


def _by_recursion(w: Perm) -> Callable[[OneLine, int], int]:
    reserve(len(w) ** 2 * 16)
    width = w.inversions() // 8 + 1  # P(1) is at most the number of masks
    recursion = Recursion(len(w), 8 * width)

    def value(x: OneLine, shift: int) -> int:
        coefficients = _unpacked(recursion.value(x, tuple(w)), width)
        return sum(c << shift * i for i, c in enumerate(coefficients))

    return value


class _Column:
    """P(x, w) for one w and any x. It is a product over the direct summands of w."""

    def __init__(self, w: Perm, method: str) -> None:
        if method not in METHODS:
            raise InputError(f"unknown method {quote(method)}; use {', '.join(METHODS)}")
        whole_number(len(w), "the size, for a Kazhdan-Lusztig polynomial,", MAX_KL_SIZE)
        if method == "masks":
            require_masks(w)
        self._w, self._length = w, w.inversions()
        self._method = "recursion" if method == "recursion" or not has_masks(w) else "masks"
        self._parts = []
        for start, stop in oneline.components(w):
            part = trusted(value - start for value in w[start:stop])
            if len(part) > 1:
                masks = method != "recursion" and has_masks(part)
                value = MaskProduct(part).value if masks else _by_recursion(part)
                self._parts.append((start, stop, value))

    def _value(self, x: Perm, shift: int) -> int:
        product = 1
        for start, stop, value in self._parts:
            product *= value(tuple(v - start for v in x[start:stop]), shift)
        return product

    def polynomial(self, x: Perm) -> KLPolynomial:
        if not bruhat_le(x, self._w):
            return KLPolynomial(x, self._w, (), 0, self._method)
        # The coefficients are not negative, so P(1) bounds them, and one large value holds all.
        width = self._value(x, 0).bit_length() // 8 + 1
        coefficients = _unpacked(self._value(x, 8 * width), width)
        mu = coefficients[-1] if self._length - x.inversions() == 2 * len(coefficients) - 1 else 0
        return KLPolynomial(x, self._w, coefficients, mu, self._method)


def _require_masks_for(w: Element, method: str) -> None:
    if method not in ("auto", "masks"):
        raise NotApplicableError(f"in type {w.type} the one method is masks")


@overload
def kl(w: Element, x: ElementLike = (), *, method: str = "auto") -> MaskPolynomial: ...
@overload
def kl(w: PermLike, x: PermLike = (), *, method: str = "auto") -> KLPolynomial: ...
def kl(w: Any, x: Any = (), *, method: str = "auto") -> KLPolynomial | MaskPolynomial:
    """Return the Kazhdan-Lusztig polynomial P(x, w) [KL79].

    x defaults to the identity, and the smaller is padded with fixed points. For a maximally
    clustered, hexagon-avoiding w it is a sum over masks [BW01], [Jon09], which takes time
    polynomial in the size. An ``Element`` of another type must be Deodhar.

    >>> kl("3412").coefficients, kl("45312").coefficients, kl("46718235").method
    ((1, 1), (1, 0, 1), 'recursion')
    """
    if isinstance(w, Element):
        _require_masks_for(w, method)
        return mask_polynomial(w, x or "e")
    x, w = same_size(x, w)
    return _Column(w, method).polynomial(x)


@overload
def kl_basis(w: Element, *, method: str = "auto", above: Any = ()) -> Iterator[MaskPolynomial]: ...
@overload
def kl_basis(
    w: PermLike, *, method: str = "auto", above: PermLike = ()
) -> Iterator[KLPolynomial]: ...
def kl_basis(w: Any, *, method: str = "auto", above: Any = ()) -> Iterator[Any]:
    """Yield P(x, w) for every x <= w, lazily, in lexicographic order: the element C'_w.

    With ``above``, only for the x in the interval from that permutation to w. For an ``Element``
    there is no interval, and the shortest x come first.

    >>> from permheap import kl_basis
    >>> [str(p.x) for p in kl_basis("3412") if p.degree]
    ['1234', '1324']
    """
    if isinstance(w, Element):
        _require_masks_for(w, method)
        if above and Element(above, w.type).word:
            raise NotApplicableError("an interval applies only in type A")
        return mask_polynomials(w)
    low, w = same_size(above, w)
    interval = map(trusted, between(low, w)) if bruhat_le(low, w) else ()
    return map(_Column(w, method).polynomial, interval)
