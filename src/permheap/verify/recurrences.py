"""That an algebraic series satisfies a recurrence."""

from flint import fmpz_poly

from .models import Recurrence
from .series import Claim
from .shared.faults import Pause, require
from .shared.tower import ZERO, G, Poly, X, in_x


def check_root(claim: Claim, recurrence: Recurrence, pause: Pause) -> None:
    """Prove that the claimed series F has the first terms of a recurrence, and then obeys it.

    With D = x d/dx, the sum of x^i p_i(D + i) F has the sum of p_i(n) a(n - i) at x^n. So it must
    be the polynomial that the first terms give. Let E(x, F) = 0 be the equation. Its slope E_F is
    not zero at F, and DF = -x E_x / E_F. So D^j F is a polynomial in x and F, over E_F^(2j).

    Example: for (1 - x) F - 1 = 0 and a(n) - a(n - 1) = 0, the sum is F - x F, and it is 1.
    """
    known, tower = len(recurrence.initial), claim.tower
    begins_so = tower.expand(G[0] - in_x(recurrence.initial), known) == 0
    require(begins_so, "the series does not begin as the recurrence does")
    curve = tower.generators[0].polynomial
    slope = curve.derivative("g0")

    def derived(p: Poly) -> Poly:
        """Return E_F times D p."""
        return X * (p.derivative("x") * slope - p.derivative("g0") * curve.derivative("x"))

    shifted = [fmpz_poly(p)(fmpz_poly([i, 1])) for i, p in enumerate(recurrence.polynomials)]
    first_terms, early, total = tower.expand(G[0], known), ZERO, ZERO
    top, order = G[0], max(map(len, shifted)) - 1
    for j in range(order + 1):
        pause(len(top) * len(curve))
        factor = in_x(p[j] for p in shifted)
        total += factor * top * slope ** (2 * (order - j))
        early += factor * first_terms
        top = derived(top) * slope - 2 * j * top * derived(slope)
        first_terms = X * first_terms.derivative("x")
    obeys = tower.vanishes(total - early % X**known * slope ** (2 * order))
    require(obeys, "the series does not obey the recurrence")
