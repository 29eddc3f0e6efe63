"""Finding the units with which the checker sees that a value is a power series.

A tidy bottom has no generator. So with each true factor it has the conjugates, and those may be no
units. They divide the top, over the field, and the rest of the factor is the unit that is wanted.
"""

from permheap.series.systems.field import Field, coordinates, from_line, line_of
from permheap.verify.shared.calculus import AT, replaced
from permheap.verify.shared.regularity import at_origin, cancelled, without_gaps
from permheap.verify.shared.tower import ONE, Poly, Ratio, catalysts_in, degree, pseudo_divide, put


def _last_catalyst(p: Poly) -> Poly:
    return AT[catalysts_in(p)[-1]]


def _is_graded(p: Poly) -> bool:
    """Say whether a polynomial without generators is x^v times a unit in x and each x (1 + u)."""
    monomials = replaced(p, [(u, u - 1) for u in AT[1:]]).monoms()
    order = min(exponents[-1] for exponents in monomials)
    return all(exponents[-1] - sum(exponents[:-2]) >= order for exponents in monomials)


class Units:
    """Remembers the unit for each factor, as most values share theirs."""

    def __init__(self, field: Field) -> None:
        self._field = field
        self._known: dict[str, Poly] = {}

    def _is_unit(self, p: Poly) -> bool:
        return bool(at_origin(self._field.tower.lowest(p)[1]) != 0)

    def _cofactor(self, factor: Poly, top: Poly) -> Poly:
        """Return a factor of a bottom, less all that it has in common with the top."""
        variable, pause = _last_catalyst(factor), self._field.tower.pause
        whole = common = line_of(factor, variable)
        for p in coordinates(top, self._field.calculus.roots):
            common = self._field.gcd(
                common, line_of(pseudo_divide(p, factor, variable, pause)[2], variable)
            )
        cofactor = from_line(self._field.divide(whole, common)[0], variable)
        at_zero = Ratio(put(cofactor.top, variable, -ONE), cofactor.bottom)
        return self._field.over(cofactor, at_zero).top if at_zero.top != 0 else cofactor.top

    def _cancelling(self, factor: Poly, value: Ratio) -> tuple[Poly, Ratio] | None:
        """Return a unit that takes a factor out of a bottom, and the value times that unit."""
        if (known := self._known.get(str(factor))) is not None:  # it did so for another value
            product, variable = cancelled(self._field.tower, value, known), _last_catalyst(factor)
            if degree(product.bottom, variable) < degree(value.bottom, variable):
                return known, product
        if not self._is_unit(unit := self._cofactor(factor, value.top)):
            return None
        self._known[str(factor)] = unit
        return unit, cancelled(self._field.tower, value, unit)

    def of(self, value: Ratio, is_side: bool) -> Poly:
        """Return a unit that cancels from a bottom what it can of the factors that are no units.

        In the side of a hinge, it also cancels those in which z does not come with x.
        """
        found, bottom = ONE, without_gaps(value.bottom)
        is_harmless = _is_graded if is_side else self._is_unit
        if is_harmless(bottom):
            return found
        self._field.tower.pause(100 + 20 * len(bottom))
        for factor, power in bottom.factor()[1]:
            for _ in range(0 if is_harmless(factor) else power):
                if (step := self._cancelling(factor, value)) is None:
                    break
                found, value = found * step[0], step[1]
        return self._field.tower.reduced(Ratio(found)).top
