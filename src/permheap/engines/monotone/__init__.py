"""Av(12...k) and its involutions, from Gessel's determinant [Ges90]. See docs/proofs.md."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice

from permheap.engines import forms
from permheap.engines.base import Declined, Engine, Evidence, Question, Sampler, Solution
from permheap.perms.oneline import OneLine, identity
from permheap.perms.refinement import Refinement
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.runtime.isolation import isolated
from permheap.verify.shared.conditions import GESSEL, REGEV, Condition

_HEAVY = 16  # from this d on, a call into FLINT can take a good part of a second
_SIZES_FOR_EACH_ROW = 6  # up to d times this size, the determinant is quicker than a recurrence


@lru_cache(8)
def _operator(d: int, involutions: bool) -> Sequence[tuple[int, ...]]:
    from permheap.series import bessel

    return isolated(partial(bessel.operator, d, involutions), heavy=d >= _HEAVY)


class Monotone(Engine):
    """The series is D-finite, and its recurrence is derived. Here d is k - 1."""

    name = "monotone"
    carries = dict.fromkeys(Question, ("involutions",))
    specialist = True

    @classmethod
    def fits(cls, basis: Sequence[OneLine]) -> bool:
        return len(basis) == 1 and len(basis[0]) > 1 and basis[0] == identity(len(basis[0]))

    def _d(self, refinement: Refinement) -> int:
        basis = forms.one_line(self.subject).basis
        if not self.fits(basis):
            raise Declined("no link leads to one increasing pattern")
        d = len(basis[0]) - 1
        if d < (2 if refinement.involutions else 3) and not self.asked:
            raise Declined("so short a pattern needs no theorem")
        return d

    def prove(self, refinement: Refinement) -> Solution:
        d = self._d(refinement)
        from permheap.series import bessel

        operator = _operator(d, refinement.involutions)
        series = bessel.series_of(operator, d, refinement.involutions)
        divisor = "n!" if refinement.involutions else "(n!)^2"
        steps = (
            Step(
                Prose(
                    f"By Gessel's theorem, the series of $a(n)/{divisor}$ comes from a determinant "
                    "of Bessel functions. Their recurrence makes it a polynomial in $I_0$ and "
                    "$I_1$."
                )
            ),
            Step(
                f"So are its derivatives. The first {len(operator)} are linearly dependent, as an "
                "exact identity of polynomials. That is a differential equation, and to compare "
                "its coefficients gives the recurrence.",
                results=(("A", series),),
            ),
        )
        return Solution(series, forms.one_line(self.subject).steps + steps, (GESSEL, REGEV))

    def evidence(self, refinement: Refinement) -> Evidence:
        operator = _operator(self._d(refinement), refinement.involutions)
        links = forms.one_line(self.subject).links
        return Evidence(links, {"route": "monotone", "operator": operator})

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        d = self._d(refinement)
        from permheap.series import bessel

        if n <= _SIZES_FOR_EACH_ROW * d:
            return bessel.terms(d, refinement.involutions, n)
        return super().terms(refinement, n)

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        if n > _SIZES_FOR_EACH_ROW * self._d(refinement):
            return super().count(refinement, n)
        return lambda: next(islice(self.terms(refinement, n), n, None))

    def counting_cites(self, refinement: Refinement) -> Sequence[Condition]:
        return (GESSEL,)

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        d = self._d(refinement)
        from permheap.engines.monotone.sampling import samples

        return partial(samples, d, refinement.involutions)
