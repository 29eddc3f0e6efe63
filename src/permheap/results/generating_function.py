"""A generating function, with the evidence from which its status follows."""

from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms import criteria
from permheap.perms.refinement import WHOLE, Refinement
from permheap.perms.subject import Subject
from permheap.results.proof import Attempt, Claim, Proof, Specification, Step
from permheap.results.prose import Prose
from permheap.runtime.bounds import MAX_AT, MAX_TERMS, whole_number
from permheap.runtime.budget import salvaging
from permheap.runtime.display import Displayable
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.integers import digits
from permheap.runtime.public import public
from permheap.series import formula
from permheap.series.base import Series, is_of_integers
from permheap.series.rules import A, Expression, Rule, X

if TYPE_CHECKING:
    from permheap.series.closed import Recurrence
    from permheap.series.exponential import ExponentialSeries
    from permheap.series.growth import Growth
    from permheap.series.operators import DifferentialEquation, PolynomialRecurrence
    from permheap.series.polys import Poly
    from permheap.series.scaled import ScaledSeries

    AnySeries = Series | ScaledSeries | ExponentialSeries


@public
@dataclass(frozen=True)
class Check:
    """A comparison with another method, on all sizes up to ``size``; None means every size.

    >>> from permheap import Av
    >>> check = Av("boolean").generating_function(check=True).checks[0]
    >>> check.method, check.size, check.agrees
    ('automaton', None, True)
    """

    method: str
    size: int | None
    agrees: bool


@public
@dataclass(frozen=True, kw_only=True, repr=False)
class GeneratingFunction(Displayable):
    """A series by size or by rank, with exact terms and the evidence for it.

    ``terms`` are always exact counts, never predictions of a guess. With a statistic, each term
    is a row. Properties that do not apply to the kind of series are None. An answer that a limit
    ``stopped`` has no growth rate, since finding one can take long.

    >>> from permheap import Av
    >>> gf = Av("boolean").generating_function(n=6)
    >>> gf.status, gf.expression, gf.terms
    ('proved', '(1 - 2*x)/(1 - 3*x + x**2)', (1, 1, 2, 5, 13, 34, 89))
    """

    method: str = ""
    terms: tuple[Any, ...] = ()
    series: "AnySeries | None" = None
    spare_terms: int | None = None
    derivation: tuple[Step, ...] = ()
    index: str = "size"
    subject: Subject | CoxeterSubject | None = None
    refinement: Refinement = WHOLE
    checks: tuple[Check, ...] = ()
    stopped: bool = False
    proof: Proof | None = field(default=None, compare=False)
    attempts: tuple[Attempt, ...] = field(default=(), compare=False)
    specification: Specification | None = field(default=None, compare=False)
    claim: Claim | None = None
    start: int = 0
    terms_cite: tuple[str, ...] = field(default=(), compare=False)

    def __getstate__(self) -> dict[str, Any]:
        """What is cached is not stored."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def status(self) -> str:
        """``proved`` if it holds a proof, ``guessed`` for a series without, else ``unknown``."""
        if self.series is None:
            return "unknown"
        return "proved" if self.proof else "guessed"

    @property
    def offset(self) -> int:
        """The index of the first term: 0, or the first rank outside type A, or the ``start``."""
        return max(self.start, self.subject.first if self.subject else 0)

    @property
    def cites(self) -> tuple[str, ...]:
        """The published theorems that its proof rests on; without one, its terms."""
        return self.proof.cites if self.proof else self.terms_cite

    def from_index(self, start: int) -> "GeneratingFunction":
        """Return it without the terms before an index, as the OEIS does for an offset.

        >>> from permheap import Av
        >>> print(Av("boolean").generating_function().from_index(1))
        (x - x^2)/(1 - 3*x + x^2)  (proved rational, by size)
        """
        from permheap.series.algebraic import without_first

        start = whole_number(start, "the offset", self.offset + len(self.terms) - 1, self.offset)
        if self.series is not None and not is_of_integers(self.series):
            if self.subject and not self.proof:
                return self._without_its_guess("the terms from an offset").from_index(start)
            raise NotApplicableError("an offset is for a series of integers in one variable")
        series = self.series and without_first(self.series, start)
        steps = (*self.derivation, Step(Prose(f"The terms before $x^{start}$ are left out.")))
        kept = self.terms[start - self.offset :]
        return replace(
            self,
            series=series,
            terms=kept,
            start=start,
            derivation=steps if series else self.derivation,
        )

    def _without_its_guess(self, what: str) -> "GeneratingFunction":
        step = Step(f"There is a guess for all the terms by size, but it is not stated for {what}.")
        return replace(self, series=None, spare_terms=None, derivation=(step,))

    def _first_terms(self) -> str:
        shown = (digits(t) if isinstance(t, int) else str(t) for t in self.terms[:10])
        return ", ".join([*shown, "..."])

    def __repr__(self) -> str:
        return (
            f"GeneratingFunction(status={self.status!r}, method={self.method!r}, "
            f"terms=({self._first_terms()}), series={self.series!r}, index={self.index!r})"
        )

    def __str__(self) -> str:
        """The closed form, or else the first terms, and the status."""
        shown = formula.expression(self.series, formula.PLAIN) or self._first_terms()
        return f"{shown}  ({' '.join(filter(None, (self.status, self.kind)))}, by {self.index})"

    def by_rank(self) -> "GeneratingFunction":
        """Return it as [DJ10] index it: x^n counts size n + 1.

        >>> from permheap import Av
        >>> print(Av("boolean").generating_function().by_rank())
        (1 - x)/(1 - 3*x + x^2)  (proved rational, by rank)
        """
        if self.index == "rank":
            return self
        from permheap.series.exponential import ExponentialSeries

        if isinstance(self.series, ExponentialSeries):
            return self._without_its_guess("the terms by rank").by_rank()
        series = self.series and self.series.tail()
        steps = self.derivation
        if steps and steps[-1].to_size:
            steps = steps[:-1]
        elif series and steps:
            by_size = next((Expression(name) for name, _ in steps[-1].results), A)
            rule = Rule(Expression("R"), (by_size - 1) / X)
            steps += (Step(Prose("By rank, $x^n$ counts size $n + 1$."), rule),)
        return replace(self, index="rank", series=series, terms=self.terms[1:], derivation=steps)

    @property
    def kind(self) -> str | None:
        """``rational``, ``algebraic``, ``d-finite``, ``exponential`` or None."""
        return self.series.kind if self.series else None

    @property
    def numerator(self) -> "Poly | tuple[Poly, ...] | None":
        """Of a rational series in lowest terms, constant term first."""
        return getattr(self.series, "numerator", None)

    @property
    def denominator(self) -> "Poly | tuple[Poly, ...] | None":
        """Of a rational series in lowest terms; it starts with 1."""
        return getattr(self.series, "denominator", None)

    @property
    def equation(self) -> "tuple[Poly, ...] | None":
        """Of an algebraic series: ``equation[i]`` multiplies F^i; with a statistic, as rows."""
        return getattr(self.series, "equation", None)

    @property
    def expression(self) -> str | None:
        """A closed form that SymPy reads."""
        return formula.expression(self.series)

    @cached_property
    def factored(self) -> str | None:
        """Of a rational series in one variable: ``expression``, with its polynomials factored."""
        from permheap.series.factoring import factored, rewritten

        return rewritten(self.series, factored)

    @cached_property
    def partial_fractions(self) -> str | None:
        """Of a rational series in one variable: its partial fractions over the rationals."""
        from permheap.series.factoring import partial_fractions, rewritten

        return rewritten(self.series, partial_fractions)

    @property
    def recurrence(self) -> "Recurrence | None":
        """Of a rational series: the constant coefficients, and where they start."""
        return getattr(self.series, "recurrence", None)

    @cached_property
    def polynomial_recurrence(self) -> "PolynomialRecurrence | None":
        """Of a D-finite series; of an algebraic one, derived from its equation unless huge."""
        if self.stopped and self.kind == "algebraic" and self.expression is None:
            return None
        return getattr(self.series, "polynomial_recurrence", None)

    @cached_property
    def differential_equation(self) -> "DifferentialEquation | None":
        """Of a series of integers in one variable: a linear one, and maybe not the shortest."""
        return self.series.differential_equation() if is_of_integers(self.series) else None

    @property
    def polynomial(self) -> tuple[tuple[Fraction, ...], int] | None:
        """(p, m) with a(n) = p(n) for all n >= m. In a finite class p is zero, and empty."""
        from permheap.series.closed import RationalSeries

        return self.series.polynomial() if isinstance(self.series, RationalSeries) else None

    @property
    def class_type(self) -> str | None:
        """``finite`` or ``polynomial``: by the series, or without one by the tests on the basis."""
        if self.series is not None:
            if self.polynomial is None:
                return None
            return "polynomial" if self.polynomial[0] else "finite"
        if not isinstance(self.subject, Subject):
            return None
        if criteria.size_bound(self.subject.basis) is not None:
            return "finite"
        plain = not self.subject.heaps and self.refinement == WHOLE
        return (
            "polynomial"
            if plain and not criteria.exponential_subclass(self.subject.basis)
            else None
        )

    @cached_property
    def growth(self) -> "Growth | None":
        """The growth rate and the leading asymptotic term of the series, if it is exponential."""
        from permheap.series.algebraic import AlgebraicSeries
        from permheap.series.closed import ClosedForm
        from permheap.series.growth import growth
        from permheap.series.holonomic import DFiniteSeries

        if self.stopped:
            return None
        if isinstance(self.series, ClosedForm):
            return growth(self.series)
        # Pringsheim's theorem needs terms that are not negative. Those of a class are counts.
        if isinstance(self.series, AlgebraicSeries) and min(self.terms, default=0) >= 0:
            from permheap.series.singularities import algebraic_growth

            return algebraic_growth(self.series)
        if isinstance(self.series, DFiniteSeries):
            from permheap.series.recurrence_growth import cited_growth, guessed_growth

            if self.series.leading_term:
                return cited_growth(self.series.leading_term)
            return None if self.proof else guessed_growth(self.series)
        return None

    @property
    def growth_rate(self) -> str | None:
        """Certified digits of the growth rate of the series; a guess if the series is one."""
        return self.growth.rate if self.growth else None

    @property
    def growth_interval(self) -> tuple[str, str] | None:
        """Unless the growth rate is proved, an interval that is likely to hold it. It is no bound.

        It needs terms to size 12, and to twice the size of the largest pattern.
        """
        from permheap.series.likely import likely_interval

        terms, subject = [0] * self.offset + list(self.terms), self.subject
        if (
            not all(isinstance(term, int) for term in terms)
            or (self.proof and self.growth)
            or self.class_type
            or (subject and len(terms) <= 2 * subject.largest)
        ):
            return None
        is_bounded = isinstance(subject, CoxeterSubject) or bool(subject and subject.basis)
        return likely_interval(terms, is_bounded)

    def expand(self, n: int) -> list[Any]:
        """Return the coefficients of x^0..x^n of the series: predictions, if it is a guess.

        >>> from permheap import Av
        >>> Av("132").generating_function().expand(6)
        [1, 1, 2, 5, 14, 42, 132]
        """
        if self.series is None:
            raise NotApplicableError("no series is known, only the terms")
        return list(self.series.up_to(whole_number(n, "n", MAX_TERMS)))

    def coefficient(self, n: int) -> Any:
        """Return the coefficient of x^n. Past the ``terms`` it is a prediction, if this is a guess.

        >>> from permheap import Av
        >>> Av("132").generating_function().coefficient(30)
        3814986502092304
        """
        n = whole_number(n, "n", MAX_AT, self.offset)
        if n < self.offset + len(self.terms):
            term = self.terms[n - self.offset]
            return list(term) if self.refinement.by else term
        if isinstance(self.series, Series):
            return self.series.coefficient(n)
        return self.expand(n)[n]

    def with_terms(self, n: int) -> "GeneratingFunction":
        """Return it with the terms up to x^n. Only a proved series can add any.

        >>> from permheap import Av
        >>> Av("132").generating_function().with_terms(4).terms
        (1, 1, 2, 5, 14)
        """
        n = whole_number(n, "n", MAX_TERMS)
        if n < self.offset + len(self.terms) or not self.proof:
            return replace(self, terms=self.terms[: max(n + 1 - self.offset, 0)])
        assert self.series is not None
        terms = list(self.terms)

        def so_far() -> GeneratingFunction:
            return replace(self, terms=tuple(terms), stopped=True)

        with salvaging(so_far):
            for term in islice(self.series.up_to(n), self.offset + len(terms), None):
                terms.append(tuple(term) if isinstance(term, list) else term)
        return replace(self, terms=tuple(terms))

    def to_sympy(self) -> Any:
        """Return a rational or algebraic series, in x and maybe q, as a SymPy expression.

        Past degree 2 it is an ``AlgebraicRoot``, which holds the equation and has ``series``.
        It needs the extra ``permheap[export]``.

        >>> from permheap import Av
        >>> Av("132").generating_function().to_sympy()
        (1 - sqrt(1 - 4*x))/(2*x)
        """
        from permheap.series.symbolic import closed_form

        return closed_form(self.series)
