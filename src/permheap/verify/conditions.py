"""What a valid certificate still rests on: published theorems, and pages of permheap's docs."""

from typing import NamedTuple


class Condition(NamedTuple):
    """A statement that the checker uses and does not check."""

    text: str
    published: bool = False


def _section(which: str, what: str) -> Condition:
    return Condition(f"docs/proofs.md, {which}: {what}")


ARITHMETIC = Condition("the exact arithmetic of Python and FLINT")
TRANSLATION = _section("sections 1 and 6", "heap containment, and its translation")
PATHS = _section("section 2", "members as paths")
MATCHING = _section("sections 1, 3 and 4", "heap patterns on paths")
RESIDUALS = _section("section 7", "how a move changes a residual")
TREES = _section("section 8", "members as trees")
WEIGHTS = _section("section 9", "the weights of a move")
SOLUTIONS = _section("section 10", "algebraic series as a solution")
COLUMNS = Condition("docs/coxeter.md: columns, heads and patterns")
DEODHAR_FAMILY = Condition("docs/coxeter.md: a family of heaps stands for the one-line pattern")

FC_HEAPS = Condition("Billey and Warrington (2001): the heaps of the 321-avoiders", True)
CLUSTERS = Condition(
    "Denoncourt and Jones (2010), Lemmas 1.5 and 1.6 and Proposition 1.9: braid clusters", True
)
INSERTION = Condition("Albert, Linton and Ruskuc (2005): the insertion encoding", True)
DECOMPOSITION = Condition("Albert and Atkinson (2005): the substitution decomposition", True)
EXTENSIONS = Condition("Schmerl and Trotter (1993): simple permutations extend smaller ones", True)
COMMUTATIVITY = Condition("Stembridge (1996): the heaps of fully commutative elements", True)
DEODHAR = Condition("Billey and Jones (2007), Theorem 5.12: what Deodhar elements avoid", True)


def of_family(family: str) -> list[Condition]:
    """Return what reading the members of FC, FB or MC as paths rests on."""
    return [FC_HEAPS, PATHS] if family == "fc" else [FC_HEAPS, CLUSTERS, PATHS]
