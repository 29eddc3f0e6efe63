"""The type of everything in a proof. docs/certificate-format.md explains each, with an example.

In a file, a ``TypedDict`` is an object with just those keys, and a ``NamedTuple`` is a list with
its fields in order, of which those with a default may be left out.
Provers build these values, and ``reading.typed`` holds a file to them.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, NotRequired, TypedDict

Numbers = Sequence[int]
#: A permutation of 1, ..., n in one-line notation.
Pattern = Sequence[int]

# What a statement counts


class StatedVincular(TypedDict):
    kind: Literal["vincular"]
    pattern: Pattern
    adjacent: Numbers  # the indices, from 0, of the entries that directly follow another


class StatedBarred(TypedDict):
    kind: Literal["barred"]
    pattern: Pattern
    bars: Numbers  # indices


class StatedBox(NamedTuple):
    column: int
    row: int


class StatedMesh(TypedDict):
    kind: Literal["mesh"]
    pattern: Pattern
    shaded: Sequence[StatedBox]


StatedShape = StatedVincular | StatedBarred | StatedMesh


class Occurrences(NamedTuple):
    times: int
    pattern: Pattern


# Links


class SymmetryLink(TypedDict):
    link: Literal["symmetry"]
    name: str  # operations from left to right, as in "inverse-reverse"


class BasisLink(TypedDict):
    link: Literal["to basis", "implied", "subclass"]
    basis: Sequence[Pattern]


class HeapsLink(TypedDict):
    link: Literal["to heaps"]
    family: str
    heaps: Sequence[Pattern]


class WilfLink(TypedDict):
    link: Literal["wilf"]
    theorem: str
    old: Sequence[Pattern]  # prefixes
    new: Sequence[Pattern]
    suffixes: Sequence[Pattern]  # one may be empty


class PlainLink(TypedDict):
    link: Literal["inverses", "summands"]


Link = SymmetryLink | BasisLink | HeapsLink | WilfLink | PlainLink

# Systems of equations, and their solutions


class StatedUse(NamedTuple):
    unknown: int
    points: Sequence[Numbers]  # for each of its catalysts


class Gap(NamedTuple):
    first: int
    second: int


class StatedTerm(NamedTuple):
    factor: int
    power: int
    uses: Sequence[StatedUse]
    shifts: Numbers
    poles: int
    gap: Gap = Gap(1, 0)
    hinge: int = -1
    marks: Numbers = ()  # the power of q, if there is a statistic


class StatedEquation(NamedTuple):
    catalysts: int
    terms: Sequence[StatedTerm]


class Rational(NamedTuple):
    top: int
    bottom: int


class Monomial(NamedTuple):
    top: int
    bottom: int
    exponents: Numbers  # of x, any q, the catalysts, g0, g1, ...; last zeros may be left out


class StatedGenerator(NamedTuple):
    polynomial: Sequence[Monomial]
    start: Sequence[Rational]
    rows: Sequence[Sequence[Rational]] = ()  # more first terms, as polynomials in q


class StatedValue(NamedTuple):
    top: Sequence[Monomial]
    bottom: Sequence[Monomial]
    unit: Sequence[Monomial] = ()  # times this, the bottom cancels as far as it must


class StatedSolution(TypedDict):
    generators: Sequence[StatedGenerator]
    catalysts: NotRequired[int]  # that a monomial lists; by default 1
    values: Sequence[StatedValue]  # for each unknown


# The routes 'factorial', 'monotone', 'automaton', 'coxeter' and 'simples'


class FactorialRoute(TypedDict):
    route: Literal["factorial"]


class MonotoneRoute(TypedDict):
    route: Literal["monotone"]
    operator: Sequence[Numbers]  # for each power of x d/dx, a polynomial in x^2, or in x


class AutomatonRoute(TypedDict):
    route: Literal["automaton"]
    family: str
    square: int | None  # the side of a square heap that holds a pattern
    heights: Numbers  # of each state
    moves: Sequence[Mapping[str, int]]  # for each state, the target of each letter


class CoxeterRoute(TypedDict):
    route: Literal["coxeter"]
    triangle: int  # the side of a triangular heap that holds a pattern


class SimplesRoute(TypedDict):
    route: Literal["simples"]
    simples: Sequence[Pattern]
    subclasses: Sequence[Sequence[Pattern]]  # their bases, in the order of the unknowns


# The route 'insertion'


class Interval(NamedTuple):
    first: int
    stop: int


class SlotResidual(NamedTuple):
    pattern: Pattern
    intervals: Sequence[Interval]  # the slots of each entry


class SlotState(NamedTuple):
    slots: int
    residuals: Numbers


class InsertionRoute(TypedDict):
    route: Literal["insertion"]
    residuals: Sequence[SlotResidual]
    states: Sequence[SlotState]
    moves: Sequence[Sequence[int | None]]  # for each state, four targets for each slot


# The route 'meshes'


class MeshesRoute(TypedDict):
    route: Literal["meshes"]
    direction: str
    slots: int  # the most that a member needs


# The route 'atoms'


class AtomMoves(NamedTuple):
    """One move, from some states of so many ``slots``. States are numbered within their layers."""

    slots: int
    slot: int
    left: int
    right: int
    sources: Numbers
    targets: Numbers


class AtomsRoute(TypedDict):
    route: Literal["atoms"]
    layers: Sequence[Sequence[str]]  # for 1, 2, ... slots, the states: bytes in hexadecimal
    moves: Sequence[AtomMoves]


# The route 'spine'


class CellResidual(NamedTuple):
    pattern: Pattern
    cells: Numbers  # for each entry, a set of cells as the bits of a number


class StatedForest(NamedTuple):
    root: int
    cap: int | None
    promise: int  # or -1


class ForestState(NamedTuple):
    forests: Sequence[StatedForest]
    residuals: Numbers
    parity: int
    star: int
    found: Numbers
    late: int


class Choice(NamedTuple):
    forest: int
    threshold: int


class Steps(NamedTuple):
    choice: Choice | None  # None where the state has no forest
    targets: Numbers


class SpineRoute(TypedDict):
    route: Literal["spine"]
    family: str
    window: int
    residuals: Sequence[CellResidual]
    states: Sequence[ForestState]
    moves: Sequence[Steps]


# The routes 'templates' and 'mirrors'


class Obstruction(NamedTuple):
    pattern: Pattern
    colours: Numbers  # of each entry


class StatedTemplate(NamedTuple):
    colours: int
    forbidden: Sequence[Obstruction]


class Listed(TypedDict):
    template: int
    colours: Numbers  # a new name for each of its colours


class Quadrant(NamedTuple):
    colour: int
    larger_colour: int
    quadrant: int  # of the second, as seen from the first


class Split(TypedDict):
    parts: Sequence["Listed | Split | Fusion"]
    quadrants: Sequence[Quadrant]


class Cut(NamedTuple):
    before: int  # the colour that is cut keeps its name before the line
    after: int


class Fusion(TypedDict):
    merged: "Listed | Split | Fusion"
    pairs: Sequence[Cut]
    axis: int


Plan = Listed | Split | Fusion


class StatedCase(NamedTuple):
    colour: int | None  # of the placed entry; None if there is no such entry
    pieces: Numbers
    plan: Plan
    side: int = 0  # in an involution, the quadrant of the entry's image; 0 for a fixed point
    counted: Numbers = ()  # there, a factor without a mirror counts only if it has these pieces


class Placement(TypedDict):
    template: int
    colours: Numbers
    axis: int
    last: int
    cases: Sequence[StatedCase]


class Weighting(NamedTuple):
    template: int
    weights: Numbers


#: For each colour: [1] if its records count, else [0]; or [strip, first, last], or [] for walls.
StatedMarks = Sequence[Numbers]


class Move(TypedDict):
    """It has just one of ``place``, ``widen`` and ``fuse``. The last two keys go together."""

    place: NotRequired[int]
    marks: NotRequired[Sequence[Sequence[StatedMarks]]]  # for each case, those of each factor
    widen: NotRequired[Numbers]
    fuse: NotRequired[Fusion]
    undo: NotRequired[Weighting]
    shift: NotRequired[int]


class Unknown(NamedTuple):
    weighting: Weighting
    move: Move
    marks: StatedMarks = ()


class TemplatesRoute(TypedDict):
    route: Literal["templates"]
    required: int  # 1 if a filling uses every colour, else 0
    templates: Sequence[StatedTemplate]
    placements: Sequence[Placement]
    weightings: Sequence[Unknown]
    system: Sequence[StatedEquation]


class MirrorsRoute(TypedDict):
    route: Literal["mirrors"]
    templates: Sequence[StatedTemplate]
    mirrors: Sequence[Numbers]  # for each template, the image of each colour; or nothing
    placements: Sequence[Placement]
    weightings: Sequence[Unknown]
    system: Sequence[StatedEquation]


# The route 'bars'


class BarredObstruction(NamedTuple):
    pattern: Pattern
    colours: Numbers
    bars: Numbers = ()  # the indices, from 0, of the entries that need one


class BarredTemplate(NamedTuple):
    slopes: Sequence[Numbers]  # from colour a to a later b: 1 if it may fall, plus 2 if it may rise
    forbidden: Sequence[BarredObstruction]


class Factor(NamedTuple):
    template: int
    turn: int  # which takes the template to the pieces
    pieces: Numbers  # one for each of its colours


Product = Sequence[Factor]


class Placing(TypedDict):
    place: Numbers
    axis: int
    last: int
    cases: Sequence[Product]


class Undoing(TypedDict):
    undo: Weighting
    placing: Placing
    weight: int  # of the entry that is not placed after all


class Splitting(TypedDict):
    split: Product


class Cutting(TypedDict):
    cut: Numbers  # the copies, in order
    turn: int  # of the template, before that
    axis: int
    merged: Factor


class Hinging(TypedDict):
    hinge: int
    sides: Product


class Uniting(TypedDict):
    union: BarredObstruction
    rivals: Sequence[BarredObstruction]
    cases: Sequence[Product]


BarredMove = Placing | Undoing | Splitting | Cutting | Hinging | Uniting


class BarredUnknown(NamedTuple):
    weighting: Weighting
    move: BarredMove


class BarsRoute(TypedDict):
    route: Literal["bars"]
    turn: int  # which takes the first template to the class
    templates: Sequence[BarredTemplate]
    weightings: Sequence[BarredUnknown]


Route = (
    FactorialRoute
    | MonotoneRoute
    | AtomsRoute
    | AutomatonRoute
    | CoxeterRoute
    | SimplesRoute
    | InsertionRoute
    | MeshesRoute
    | SpineRoute
    | TemplatesRoute
    | MirrorsRoute
    | BarsRoute
)
