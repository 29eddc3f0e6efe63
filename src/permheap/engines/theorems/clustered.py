"""From fully commutative to freely braided and maximally clustered [DJ10, section 2]."""

from permheap.engines.theorems.hypotheses import Heaps, ends_fault, require, transform_fault
from permheap.series.closed import ClosedForm, X

TRANSFORM = "the transform theorem"


def left_series(f: ClosedForm, heaps: Heaps) -> ClosedForm:
    """Lemma 2.3: L = F - xF - 1 counts the heaps with an entry in the last column.

    >>> from permheap import Av, theorems
    >>> catalan = Av("fc").generating_function(by_rank=True).series
    >>> theorems.left_series(catalan, []).terms(5)
    [0, 1, 3, 9, 28, 90]
    """
    require(heaps, ends_fault, "the lemma on pieces")
    return f - X * f - 1


def middle_series(f: ClosedForm, heaps: Heaps) -> ClosedForm:
    """Lemma 2.3: M = F - 2xF + x^2 F - 1 counts the heaps with an entry in both outer columns.

    It counts from rank 2 on. The formula assumes that s1 is allowed; if not, M is zero.

    >>> from permheap import Av, theorems
    >>> catalan = Av("fc").generating_function(by_rank=True).series
    >>> theorems.middle_series(catalan, []).terms(5)
    [0, 0, 2, 6, 19, 62]
    """
    require(heaps, ends_fault, "the lemma on pieces")
    return f - 2 * X * f + X * X * f - 1 + (2 - int(f.coefficient(1))) * X


def freely_braided_series(f: ClosedForm, heaps: Heaps) -> ClosedForm:
    """Theorem 2.4: the freely braided heap-avoiders have the series F + L^2 / (1 - M).

    >>> from permheap import Av, theorems
    >>> catalan = Av("fc").generating_function(by_rank=True).series
    >>> theorems.freely_braided_series(catalan, []).terms(5)
    [1, 2, 6, 20, 71, 260]
    """
    heaps = require(heaps, transform_fault, TRANSFORM)
    left = left_series(f, heaps)
    return f + left * left / (1 - middle_series(f, heaps))


def maximally_clustered_series(f: ClosedForm, heaps: Heaps) -> ClosedForm:
    """Theorem 2.4: the maximally clustered heap-avoiders have F + L^2 / (1 - x - M).

    >>> from permheap.series.closed import CATALAN
    >>> maximally_clustered_series(CATALAN.tail(), []).terms(5)
    [1, 2, 6, 21, 78, 298]
    """
    heaps = require(heaps, transform_fault, TRANSFORM)
    left = left_series(f, heaps)
    return f + left * left / (1 - X - middle_series(f, heaps))
