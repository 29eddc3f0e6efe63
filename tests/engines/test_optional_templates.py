"""Templates with optional colours: the rules, their equations, and what they specify."""

import json
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, product
from math import prod

import oracle
import pytest
from tiers import slow

from permheap import Av, format_series
from permheap.engines.templates.optional import compiled
from permheap.engines.templates.optional.atlas import Atlas, best_rules
from permheap.engines.templates.optional.lines import Lines
from permheap.engines.templates.optional.moves import (
    BARRED_CUT,
    CUT,
    HINGE,
    PLACE,
    UNBAR,
    UNION,
    Origin,
)
from permheap.engines.templates.optional.readable import Readable
from permheap.engines.templates.optional.readable.template import Template
from permheap.runtime.work import SECOND
from permheap.series.stating import stated_system
from permheap.series.systems.residues import primes, residues
from permheap.series.systems.residues.program import Program
from permheap.verify.certificate import check
from permheap.verify.shared.equations import NO_HINGE

#: Between them, their specifications have every kind of move.
VARIED = [("1342", 1), ("1234 1342", 2), ("1234 1342 1423", 1), ("2143 2413", 2), ("4231 4123", 2)]


def search(basis, catalysts, work=20 * SECOND, rules=None):
    atlas = Atlas(Av(basis).basis, rules or best_rules())
    lines, closed = Lines(atlas, catalysts), None
    while not closed and not lines.ended and atlas.work < work:
        closed = lines.step()
    return atlas, closed


@cache
def specification(basis, catalysts):
    return search(basis, catalysts)[1]


def certificate(cls, closed):
    proof = {"links": [], **closed.route()}
    named = {"basis": cls.basis, "heaps": []}
    stated = {"statement": "specification", "specification": stated_system(closed.system)}
    return json.loads(
        json.dumps({"format": 2, "class": named, **stated, "cites": [], "proof": proof})
    )


def kinds_of(closed):
    for (_, weights), choice in closed.choices.items():
        if isinstance(choice, Origin):
            yield "undo"
        elif choice.kind == PLACE:
            yield from (f"{c.sides} sides" for c in choice.cases if any(weights))
        elif choice.kind in (CUT, BARRED_CUT):
            yield choice.kind, len(choice.colours), len({weights[c] for c in choice.colours})
        else:
            yield choice.kind


def test_the_varied_specifications_have_every_kind_of_move():
    met = {kind for each in VARIED for kind in kinds_of(specification(*each))}
    cuts = (CUT, 2, 1), (CUT, 2, 2), (BARRED_CUT, 2, 2), (BARRED_CUT, 3, 1)
    assert met >= {UNBAR, HINGE, UNION, "undo", "0 sides", "1 sides", "2 sides", *cuts}


def holds(filling, obstruction, last):
    """From the definition: an occurrence, with its bars, that ends at the last entry."""
    for others in combinations(range(last), len(obstruction) - 1):
        at = (*others, last)
        if [filling[i][0] for i in at] != [entry.colour for entry in obstruction]:
            continue
        if oracle.flatten([filling[i][1] for i in at]) != tuple(e.value + 1 for e in obstruction):
            continue
        previous, is_barred = {}, []
        for i, entry in zip(at, obstruction):
            between = filling[previous.get(entry.colour, i) + 1 : i + 1]
            is_barred.append(not entry.bar or any(c == entry.colour and b for c, _, b in between))
            previous[entry.colour] = i
        if all(is_barred):
            return True
    return False


def weighed_fillings(template, bar_weights, n):
    """Yield for each size from 1 the sum over the fillings of the weights of their bars."""
    level, barred = {(): 1}, template.barred
    for last in range(n):
        earlier, level = level, {}
        for (old, weight), colour, value in product(
            earlier.items(), template.colours, range(last + 1)
        ):
            if not all(
                template.allowed[c, colour] >> (3 if v < value else 1) & 1 for c, v, _ in old
            ):
                continue
            u = bar_weights[colour // 4]
            for bar, more in [(False, 1), (True, u)] if colour in barred else [(False, 1 + u)]:
                new = (*((c, v + (v >= value), b) for c, v, b in old), (colour, value, bar))
                if more and not any(holds(new, p, last) for p in template.obstructions):
                    level[new] = weight * more
        yield sum(level.values())


@pytest.mark.parametrize("n", [4, slow(5)])
@pytest.mark.parametrize(("basis", "catalysts"), VARIED)
def test_every_weighting_counts_the_fillings_of_its_template(basis, catalysts, n):
    closed, u = specification(basis, catalysts), [0, 10, 1000]
    run = residues(Program(closed.system), range(len(closed.system)), next(primes()), n)
    while not run.run():
        pass
    for unknown, (known, weights) in enumerate(closed.choices):
        found = [
            sum(
                value * prod((1 + ui) ** e for ui, e in zip(u[1:], exponents))
                for exponents, value in run.coefficient(unknown, size).items()
            )
            for size in range(1, n + 1)
        ]
        template = Template.of(known.text)
        assert found == list(weighed_fillings(template, [u[w] for w in weights], n)), unknown


@pytest.mark.parametrize(("basis", "catalysts"), VARIED)
@pytest.mark.parametrize("count", [12, slow(150)])
def test_the_compiled_rules_agree_with_the_readable_ones(basis, catalysts, count):
    if (answer := compiled.load()) is None:
        pytest.skip("the kernel is turned off")
    atlas, closed = search(basis, catalysts)
    rng, fast, plain = random.Random(basis), compiled.Compiled(answer), Readable()
    used = list(dict.fromkeys(weighting.template for weighting in closed.choices))
    met, made = list(atlas.templates.values()), Counter()
    for known in (*rng.sample(used, min(count, len(used))), *rng.choices(met, k=count)):
        for kind in range(PLACE):
            moves = fast.moves(known.text, kind, atlas._intern)
            assert moves == plain.moves(known.text, kind, atlas._intern)
            made[kind] += len(moves)
        codes = sorted(fast.placements(known.text))
        assert codes == sorted(plain.placements(known.text))
        for code in codes[:1] + rng.sample(codes[:8], min(len(codes), 1)):
            move = fast.place(known.text, code, atlas._intern)
            assert move == plain.place(known.text, code, atlas._intern)
            made[PLACE] += move is not None
    assert made[PLACE] and made[CUT] + made[BARRED_CUT]


def test_the_search_takes_the_same_route_without_the_kernel():
    (fast, first), (plain, second) = (search("1243 2314", 1, rules=r) for r in (None, Readable()))
    assert first.system == second.system and fast.work == plain.work


@pytest.mark.parametrize("seed", [0, 1, *map(slow, range(2, 10))])
def test_random_specifications_against_the_counter_and_the_checker(seed):
    rng, found = random.Random(seed), 0
    for _ in range(8):
        sizes = rng.choice([(3, 5), (3, 7), (4, 4), (4, 5), (4, 4, 5), (4, 4, 6), (2, 5)])
        cls = Av([oracle.random_perm(rng, size) for size in sizes])
        if closed := search(cls, rng.choice([1, 2, 4]), SECOND / 8)[1]:
            found += 1
            assert list(closed.counts(13)) == cls.terms(13, method="insertion"), cls
            verdict = check(certificate(cls, closed))
            assert verdict.valid and list(verdict.terms) == cls.terms(9), (cls, verdict)
    assert found >= 3


def test_a_hinge_is_explained():
    closed = specification("1234 1342 1423", 1)
    keys, steps = closed.steps()[: -len(closed.system)], closed.steps()[-len(closed.system) :]
    hinges = [s for s, e in zip(steps, closed.system) if e.terms and e.terms[0].hinge != NO_HINGE]
    assert "H(P(h), Q(h), u) is the sum" in keys[-1].text
    assert hinges and all("= H(F_" in s.rule and "monotone cell" in s.text for s in hinges)


def test_the_specification_is_called_a_theorem_and_the_guess_a_guess():
    cls = Av("1243 1324 1432")
    assert cls.count_at(40)[1] == "templates"
    text = format_series(cls.generating_function(search=0))
    assert "terms only, with a proved specification" in text and "no closed form was found" in text
    gf = Av("1342 1423").generating_function()
    fitted = replace(gf, proof=None, spare_terms=20)
    for form in "text", "latex", "oeis", "sage":
        text = " ".join(format_series(fitted, form).split())
        assert "guessed, not proved" in text and "the formula is only fitted to them" in text
        assert "specification" not in format_series(gf, form)
