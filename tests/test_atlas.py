"""The atlas in records, against the counter and against its page."""

import random
import runpy
from pathlib import Path

import pytest
from flint import fmpz_poly
from tiers import slow

from permheap import Av

ATLAS = runpy.run_path(Path(__file__).parent.parent / "docs" / "atlas.py")
GROUPS = ATLAS["SURVEY"]["groups"]


def test_the_page_is_current():
    assert ATLAS["PAGE"].read_text("utf-8") == ATLAS["page"]()


def test_it_has_every_symmetry_class_once():
    bases = [basis for group in GROUPS for basis in group["bases"]]
    orbits = {
        frozenset(image.basis for image in Av(basis).symmetries().values()) for basis in bases
    }
    assert len(bases) == len(orbits) == 369
    assert sum(map(len, orbits)) == 24 * 103  # a pattern of size 4, and one of size 5 without it


def test_every_equation_holds_on_its_terms():
    stated = [group for group in GROUPS if group["series"]["equation"]]
    for group in stated:
        series, equation = fmpz_poly(group["terms"]), group["series"]["equation"]
        value = sum((fmpz_poly(p) * series**i for i, p in enumerate(equation)), fmpz_poly())
        assert not any(value.coeffs()[: len(group["terms"])]), group["bases"]
    assert len(stated) > 100


@pytest.mark.parametrize("count", [15, slow(120)])
def test_the_terms_are_the_counter_s(count):
    for group in random.Random(count).sample(GROUPS, count):
        assert Av(group["bases"][-1]).terms(11, method="insertion") == group["terms"][:12]
