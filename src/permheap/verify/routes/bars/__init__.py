"""The route 'bars': each unknown counts the fillings of a template, and has one move.

``templates`` says what a filling is. ``placing`` and ``products`` check what a move says about
fillings, and ``terms`` turns that into an equation. See docs/proofs.md, section 19.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from ...models import System
from ...reading import below, exactly, numbers, perm
from ...shared import evidence
from ...shared.equations import MOST_CATALYSTS, Equation, Term, Use, collected
from ...shared.faults import Pause, require, step
from ...subjects import Subject, one_line
from .placing import AFTER, BLOCK, MOST_COLOURS, Extreme, cases
from .products import can_hold_both, require_colours, require_product
from .templates import Entry, Pattern, Template, pair, pattern
from .terms import Terms

_MOST_ENTRIES, _MOST_COPIES, _TURNS = 8, 4, 8
#: The weight of a merged colour or of a hinge, which has a catalyst to itself.
_FRESH = -1

Weights = Mapping[int, int]  # by colour
Name = tuple[int, tuple[int, ...]]  # a template's number, and its weights


def _read_pattern(stated: evidence.BarredObstruction, colours: int, least: int) -> Pattern:
    values = perm(stated.pattern)
    size = below(len(values), _MOST_ENTRIES + 1, least)
    word, bars = numbers(exactly(stated.colours, size), colours), numbers(stated.bars, size)
    return pattern(Entry(value, word[i], i in bars) for i, value in enumerate(values))


def _read_template(stated: evidence.BarredTemplate, pause: Pause) -> Template:
    count = below(len(stated.slopes), MOST_COLOURS + 1, 1)
    slopes = [numbers(exactly(row, count), 4) for row in stated.slopes]
    forbidden = [_read_pattern(p, count, least=2) for p in stated.forbidden]
    for a, b, rises in product(range(count), range(count), (0, 1)):
        if not slopes[a][b] >> rises & 1:
            forbidden.append(pair(a, b, 1 + 2 * rises))
    return Template(range(count), forbidden, pause)


def _plain(weights: Weights) -> set[int]:
    return {colour for colour, weight in weights.items() if not weight}


class _Specification:
    """The templates and the unknowns of a certificate."""

    def __init__(self, given: evidence.BarsRoute, pause: Pause) -> None:
        with step("the templates"):
            self.templates = [_read_template(stated, pause) for stated in given["templates"]]
        with step("the weightings"):
            self.names = [self.name(w, MOST_CATALYSTS) for w, _ in given["weightings"]]
        self._unknowns = {name: unknown for unknown, name in enumerate(self.names)}

    def name(self, stated: evidence.Weighting, catalysts: int) -> Name:
        """Read a template's number, and a weight for each of its colours."""
        number = below(stated.template, len(self.templates))
        weights = exactly(stated.weights, len(self.templates[number].colours))
        return number, numbers(weights, catalysts + 1)

    def part(self, factor: evidence.Factor) -> Template:
        """Return a listed template, turned, and with the names of some pieces."""
        listed = self.templates[below(factor.template, len(self.templates))]
        pieces = numbers(exactly(factor.pieces, len(listed.colours)), 4 * (AFTER + 1))
        return listed.turned(below(factor.turn, _TURNS)).renamed(dict(enumerate(pieces)))

    def use(self, template: int, weights: Sequence[int]) -> Use[int]:
        """Return a weighting as an unknown, whose catalysts are numbered in order."""
        points = [weight for weight in dict.fromkeys(weights) if weight]
        name = template, tuple(points.index(weight) + 1 if weight else 0 for weight in weights)
        require(name in self._unknowns, "a move needs a weighting that is not listed")
        return Use(self._unknowns[name], tuple(() if i == _FRESH else (i,) for i in points))

    def factor(self, factor: evidence.Factor, weights: Weights) -> Use[int]:
        """Return a part as an unknown."""
        return self.use(factor.template, [weights[piece] for piece in factor.pieces])

    def split(
        self, template: Template, factors: evidence.Product, weights: Weights
    ) -> list[Use[int]]:
        """Check that a template is a product, and return its factors."""
        require_product(template, list(map(self.part, factors)), _plain(weights))
        return [self.factor(factor, weights) for factor in factors]


class _Move:
    """Checks the move of a weighting, and yields the terms of its series, empty filling and all."""

    def __init__(self, whole: _Specification, name: Name, terms: Terms) -> None:
        self._whole, self._name, self._terms = whole, name, terms
        self._template, self._weights = whole.templates[name[0]], dict(enumerate(name[1]))
        self._count = len(self._weights)

    def _split(self, move: evidence.Splitting) -> Iterator[Term[int]]:
        return self._terms.product(self._whole.split(self._template, move["split"], self._weights))

    def _place(self, move: evidence.Placing) -> Iterator[Term[int]]:
        among = set(numbers(move["place"], self._count))
        extreme = Extreme(among, below(move["axis"], 2), below(move["last"], 2))
        found = list(cases(self._template, extreme, _plain(self._weights)))
        for number, (case, factors) in enumerate(zip(found, exactly(move["cases"], len(found)))):
            own = 0 if case.colour is None else self._weights[case.colour]
            by_colour = {**self._weights, BLOCK: 0, AFTER: own}
            with step(f"case {number}"):
                weights = {piece: by_colour[piece // 4] for piece in case.rest.colours}
                uses = self._whole.split(case.rest, factors, weights)
            if case.colour is None:
                yield from self._terms.product(uses)
            else:
                yield from self._terms.placed(uses, own, case.sides, case.kept)

    def _undo(self, move: evidence.Undoing) -> Iterator[Term[int]]:
        """An earlier series E equals its terms R. So this one, F, equals F + (E - R)/(x t)."""
        whole, terms = self._whole, self._terms
        earlier = whole.name(move["undo"], terms.catalysts)
        right = _Move(whole, earlier, terms)._place(move["placing"])
        zero = [
            *terms.product([whole.use(*earlier)]),
            *(t._replace(factor=-t.factor) for t in right),
        ]
        yield from terms.product([whole.use(*self._name)])
        weight = below(move["weight"], terms.catalysts + 1)
        yield from (terms.over_entry(term, weight) for term in zero)

    def _union(self, move: evidence.Uniting) -> Iterator[Term[int]]:
        """A filling avoids the pattern, or all its rivals, or both."""
        first, *rivals = (
            _read_pattern(p, self._count, 1) for p in (move["union"], *move["rivals"])
        )
        can_meet = any(can_hold_both(self._template, rival, first) for rival in rivals)
        require(not can_meet, "a filling may hold the pattern of a union, and a rival")
        forbidden = [first], rivals, [first, *rivals]
        for sign, more, factors in zip((1, 1, -1), forbidden, exactly(move["cases"], 3)):
            uses = self._whole.split(self._template.forbidding(more), factors, self._weights)
            yield from self._terms.product(uses, sign)

    def _cut(self, move: evidence.Cutting) -> Iterator[Term[int]]:
        """The merged colour has the name of the first copy."""
        copies, factor = list(numbers(move["cut"], self._count)), move["merged"]
        weights = [self._weights[copy] for copy in copies]
        below(len(copies), 3 if any(weights) else _MOST_COPIES + 1, 2)
        template, merged = (
            self._template.turned(below(move["turn"], _TURNS)),
            self._whole.part(factor),
        )
        require_colours(template, [*merged.colours, *copies[1:]])
        require(copies[0] in merged.colours, "a cut is of a colour that is not there")
        template.require_same(merged.cut(copies, below(move["axis"], 2)), _plain(self._weights))

        def weighing(weight: int) -> Use[int]:
            return self._whole.factor(factor, {**self._weights, copies[0]: weight})

        yield self._terms.term(1)
        elsewhere = {0, *(w for colour, w in self._weights.items() if colour not in copies)}
        low, high = min(weights), max(weights)
        if low != high and elsewhere.issuperset(weights):
            yield from self._terms.cut_apart(high, low, weighing(high), weighing(low))
        else:
            yield from self._terms.cut(weights, weighing(_FRESH))

    def _hinge(self, move: evidence.Hinging) -> Iterator[Term[int]]:
        hinge, sides = below(move["hinge"], self._count), exactly(move["sides"], 2)
        parts = list(map(self._whole.part, sides))
        require_product(self._template, parts, _plain(self._weights) - {hinge}, hinge)
        uses = [self._whole.factor(side, {**self._weights, hinge: _FRESH}) for side in sides]
        yield self._terms.term(1)
        yield self._terms.term(1, uses)._replace(hinge=self._weights[hinge])

    def terms(self, move: Any) -> Iterator[Term[int]]:
        """A move is told by its first key."""
        kinds: dict[str, Any] = {
            "place": self._place,
            "undo": self._undo,
            "split": self._split,
            "cut": self._cut,
            "hinge": self._hinge,
            "union": self._union,
        }
        yield from next(check for key, check in kinds.items() if key in move)(move)


def _is_the_class(
    first: Template, weights: Sequence[int], subject: Subject, record: int | None
) -> bool:
    """To count records, any of them may have a second colour, which alone has a catalyst."""
    if record is None:
        basis = {pattern(Entry(value, 0) for value in p) for p in one_line(subject)}
        return first.forbidden == basis and weights == (0,)
    forbidden = [pair(weights[-1], colour, record) for colour in (0, 1)]
    for p in one_line(subject):
        first.pause(len(p) << len(p))
        forbidden += [pattern(map(Entry, p, word)) for word in product((0, 1), repeat=len(p))]
    first.require_same(Template((0, 1), forbidden, first.pause), ())
    return sorted(weights) == [0, 1]


def model(
    subject: Subject, given: evidence.BarsRoute, pause: Pause, record: int | None = None
) -> System:
    """Check that the first unknown counts the class, and return the equation of every move.

    To count by a kind of ``record``, that is the quadrant in which one has no entry.
    """
    whole = _Specification(given, pause)
    number, weights = whole.names[below(0, len(whole.names))]
    first = whole.templates[number].turned(below(given["turn"], _TURNS))
    require(_is_the_class(first, weights, subject, record), "the first weighting is not the class")
    equations = []
    for unknown, (name, (_, move)) in enumerate(zip(whole.names, given["weightings"])):
        terms = Terms(max(name[1]))
        with step(f"equation {unknown}"):
            right = collected([terms.term(-1), *_Move(whole, name, terms).terms(move)])
        equations.append(Equation(terms.catalysts, tuple(sorted(right))))
    return System(equations)
