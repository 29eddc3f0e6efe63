"""Parameters for tests that have a quick part and a slow one. ``pytest -m slow`` runs the slow."""

import pytest


def slow(*values):
    """Return one case of the slow tier."""
    return pytest.param(*values, marks=pytest.mark.slow)


def mostly_slow(cases, quick):
    """Return all the cases. Those that are not among the quick ones are in the slow tier."""
    return [case if case in quick else slow(case) for case in cases]
