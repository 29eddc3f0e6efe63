"""Each statistic and filter has the oracle's definition, and behaves under symmetry as it says."""

import oracle
import pytest

from permheap import Perm
from permheap.perms import filters, statistics
from permheap.perms.oneline import SYMMETRIES

SMALL = oracle.perms_up_to(6)


@pytest.mark.parametrize("record", statistics.STATISTICS, ids=statistics.names())
def test_a_statistic(record):
    defined = [
        w for w in SMALL if record.name != "clusters" or oracle.avoids(w, oracle.BASES["mc"])
    ]
    for w in defined:
        value = oracle.EVERY_STATISTIC[record.name](w)
        assert record.measure(w) == Perm(w).statistic(record.name) == value
        for name in record.kept_by:
            assert record.measure(SYMMETRIES[name](w)) == value, name
        for name in record.mirrored_by:
            assert record.measure(SYMMETRIES[name](w)) == record.most(len(w)) - value, name


@pytest.mark.parametrize("record", filters.FILTERS, ids=filters.names())
def test_a_filter(record):
    for w in SMALL:
        passes = oracle.FILTERS[record.name](w)
        assert all(record.keeps(SYMMETRIES[name](w)) == passes for name in record.kept_by)
    assert "identity" in record.kept_by
