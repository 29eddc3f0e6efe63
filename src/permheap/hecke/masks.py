"""Deodhar's masks, one by one [BW01, Jon09]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from permheap.hecke.bruhat import same_size
from permheap.objects.clusters import contracted_expression, require_family
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.objects.words import Word
from permheap.perms.families import Family
from permheap.perms.oneline import OneLine, identity, times_generator
from permheap.runtime.budget import tick, ticking
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError, NotApplicableError
from permheap.runtime.public import public


@public
@dataclass(frozen=True)
class Mask(Displayable):
    """A choice of letters of a word. ``product`` multiplies the kept ones.

    A letter is a *defect* if it is a right descent of the product of the kept letters before
    it. ``defects`` holds their indices in the word, from 0.

    >>> from permheap import Mask
    >>> mask = Mask.on_word((2, 1, 3, 2), (1, 0, 0, 0))
    >>> mask.product, mask.defects
    (Perm('1324'), (3,))
    """

    word: Word
    kept: tuple[int, ...]
    defects: tuple[int, ...]
    product: Perm

    @classmethod
    def on_word(cls, word: Sequence[int], kept: Sequence[int], size: int | None = None) -> "Mask":
        """Return the mask that keeps the letters of a reduced word where ``kept`` is 1.

        >>> Mask.on_word([2, 1, 3, 2], [1, 0, 0, 0]).defects
        (3,)
        """
        if len(kept) != len(word) or not set(kept) <= {0, 1}:
            raise InputError(f"a mask needs one 0 or 1 for each of the word's {len(word)} letters")
        return _mask(tuple(word), tuple(kept), len(Perm.from_word(word, size)))


def _mask(word: Word, kept: tuple[int, ...], size: int) -> Mask:
    product, defects = list(identity(size)), []
    for at, (i, keep) in enumerate(zip(word, kept)):
        if product[i - 1] > product[i]:
            defects.append(at)
        if keep:
            product[i - 1], product[i] = product[i], product[i - 1]
    return Mask(word, kept, tuple(defects), trusted(product))


def has_masks(w: Perm) -> bool:
    """Say whether the mask formula is a theorem for w: it is MC and avoids the hexagon."""
    return w.is_maximally_clustered() and w.is_hexagon_avoiding()


def require_masks(w: Perm) -> None:
    """Say why the mask formula does not hold for w, if it does not."""
    require_family(w, Family.MC)
    if not w.is_hexagon_avoiding():
        raise NotApplicableError("the mask formula does not hold: w contains the hexagon")


def masks(w: PermLike, x: "PermLike | None" = None) -> Iterator[Mask]:
    """Yield the masks whose sum of q^defects, by product x, is P(x, w); lazily, in binary order.

    They lie on the canonical contracted word, and never put 1, 0 on the first two letters of
    the central s t s of a cluster. With ``x``, only those whose product is x.

    That they give P(x, w) is the theorem of [Jon09].

    >>> sum(1 for _ in masks("321"))
    6
    """
    lower, w = same_size(() if x is None else x, w)
    require_masks(w)
    word: list[int] = []
    centres = set()
    for i, factor in enumerate(contracted_expression(w)):
        if i % 2:
            centres.add(len(word) + len(factor) // 2)
        word += factor
    if x is not None:
        return _masks_of(lower, tuple(word), centres)
    return _each_mask(tuple(word), centres, len(w))


def _masks_of(x: Perm, word: Word, centres: set[int]) -> Iterator[Mask]:
    """Follow only the products from which the rest of the word can still lead to x."""
    leading = [{tuple(x)}]
    for at in range(len(word) - 1, -1, -1):
        before, letters = leading[-1], set(word[:at])
        both = before | {times_generator(y, word[at]) for y in ticking(before)}
        leading.append({y for y in both if letters.issuperset(trusted(y).support())})
    stack: list[tuple[OneLine, tuple[int, ...]]] = [(identity(len(x)), ())]
    while stack:
        tick()
        product, kept = stack.pop()
        if product not in leading[len(word) - len(kept)]:
            continue
        if len(kept) == len(word):
            yield _mask(word, kept, len(x))
            continue
        stack.append((times_generator(product, word[len(kept)]), (*kept, 1)))
        if len(kept) not in centres or not kept[-1]:
            stack.append((product, (*kept, 0)))


def _each_mask(word: Word, centres: set[int], size: int) -> Iterator[Mask]:
    kept = [0] * len(word)
    while True:
        tick()
        yield _mask(word, tuple(kept), size)
        if 0 not in kept:
            return
        at = len(kept) - 1 - kept[::-1].index(0)
        kept[at:] = [1] + [0] * (len(kept) - at - 1)
        if at + 1 in centres:
            kept[at + 1] = 1
