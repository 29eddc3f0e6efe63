"""What a valid certificate still rests on: published theorems, and pages of permheap's docs."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Condition(NamedTuple):
    """A statement that the checker uses and does not check.

    The ``source`` of a published one is fixed by the format: a certificate's ``cites`` has it.
    """

    source: str
    what: str
    published: bool = False

    def __str__(self) -> str:
        return f"{self.source}: {self.what}" if self.source else self.what


def _section(which: str, what: str) -> Condition:
    return Condition(f"docs/proofs.md, {which}", what)


ARITHMETIC = Condition("", "the exact arithmetic of Python and FLINT")
TRANSLATION = _section("sections 1 and 6", "heap containment, and its translation")
PATHS = _section("section 2", "members as paths")
MARKS = _section("section 2", "statistics and filters on paths")
MATCHING = _section("sections 1, 3 and 4", "heap patterns on paths")
RESIDUALS = _section("section 7", "how a move changes a residual")
TREES = _section("section 8", "members as trees")
WEIGHTS = _section("section 9", "the weights of a move")
SOLUTIONS = _section("section 10", "algebraic series as a solution")
PREFIXES = _section("section 15", "sets of prefixes, and what may follow them")
WALKS = _section("section 17", "walks as members")
MESHES = _section("section 18", "mesh patterns, filters and statistics under a move")
BARS = _section("section 19", "the equations of moves with bars")
CARRIED = _section("section 20", "statistics under a move on a template")
MIRRORS = _section("section 21", "the weights of a move on a symmetric template")
COLUMNS = Condition("docs/coxeter.md", "columns, heads and patterns")
DEODHAR_CHAIN = Condition("docs/coxeter.md", "a chain of heaps stands for the one-line pattern")

FC_HEAPS = Condition("Billey and Warrington (2001)", "the heaps of the 321-avoiders", True)
CLUSTERS = Condition(
    "Denoncourt and Jones (2010), Lemmas 1.5 and 1.6 and Proposition 1.9", "braid clusters", True
)
INSERTION = Condition("Albert, Linton and Ruskuc (2005)", "the insertion encoding", True)
DECOMPOSITION = Condition("Albert and Atkinson (2005)", "the substitution decomposition", True)
EXTENSIONS = Condition(
    "Schmerl and Trotter (1993)", "simple permutations extend smaller ones", True
)
COMMUTATIVITY = Condition("Stembridge (1996)", "the heaps of fully commutative elements", True)
DEODHAR = Condition("Billey and Jones (2007), Theorem 5.12", "what Deodhar elements avoid", True)
GESSEL = Condition("Gessel (1990)", "the series of Av(12...k) as a determinant", True)
REGEV = Condition("Regev (1981)", "the asymptotics of Av(12...k)", True)

#: The theorems that a Wilf link may name.
WILF = {
    name: Condition(source, what, True)
    for name, source, what in (
        ("exchange", "Backelin, West and Xin (2007)", "a prefix 12...t may be reversed"),
        (
            "exchange in involutions",
            "Bousquet-Melou and Steingrimsson (2005)",
            "for involutions too, a prefix 12...t may be reversed",
        ),
        ("231 and 312", "Stankova and West (2002)", "the prefixes 231 and 312 are equivalent"),
        ("pairs", "Bloom and Elizalde (2013)", "nine pairs of prefixes are equivalent"),
        (
            "triples",
            "Biswas, Shankar and Sivasubramanian (2025)",
            "the prefixes 123, 213, 312 are equivalent to 132, 231, 321",
        ),
        ("claws", "Burstein, Han, Kitaev and Zhang (2024)", "claws as equivalent prefixes"),
        ("1342 and 2413", "Stankova (1994)", "Av(1342) and Av(2413) have the same counts"),
    )
}

_OF_ROUTES = {
    "factorial": [],
    "monotone": [GESSEL, REGEV],
    "automaton": [PATHS, MATCHING],
    "insertion": [INSERTION, RESIDUALS],
    "meshes": [INSERTION, MESHES],
    "atoms": [WALKS],
    "spine": [PATHS, TREES],
    "templates": [WEIGHTS],
    "mirrors": [WEIGHTS, MIRRORS],
    "bars": [BARS],
    "simples": [DECOMPOSITION, EXTENSIONS],
    "coxeter": [COMMUTATIVITY, COLUMNS],
}


def of_family(family: str) -> list[Condition]:
    """Return the theorems on the heaps of FC, FB or MC."""
    return [FC_HEAPS] if family == "fc" else [FC_HEAPS, CLUSTERS]


def of_link(link: Mapping[str, Any]) -> list[Condition]:
    """Return what one link rests on."""
    if link["link"] == "wilf":
        return [WILF[link["theorem"]], PREFIXES]
    return [TRANSLATION] if link["link"] in ("to basis", "to heaps", "implied") else []


def of_proof(named: Mapping[str, Any], proof: Mapping[str, Any]) -> list[Condition]:
    """Return what a proof about a class rests on, given both as a certificate has them."""
    found = [condition for link in proof["links"] for condition in of_link(link)]
    if "family" in proof:
        found += of_family(proof["family"])
    if "route" in proof:
        found += _OF_ROUTES[proof["route"]]
    if "values" in proof:
        found.append(SOLUTIONS)
    if named.get("name") == "deodhar":
        found += [DEODHAR, DEODHAR_CHAIN] if named["type"] == "D" else [DEODHAR]
    return found


def sources(conditions: Iterable[Condition]) -> list[str]:
    """Return the key ``cites`` of a certificate that rests on some conditions."""
    return sorted({condition.source for condition in conditions if condition.published})
