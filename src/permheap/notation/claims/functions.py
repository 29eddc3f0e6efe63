"""The functions that a claim may use, under the names that each system gives them."""

from collections.abc import Sequence

from permheap.notation.claims import trees
from permheap.notation.claims.trees import Node, refusal

#: By its name in lower case: our name for a function, and the number of its arguments.
PLAIN = {
    **{name: (name, 1) for name in ("exp", "log", "sin", "cos", "sinh", "cosh", "tan", "sec")},
    **{name: (name, 1) for name in ("floor", "ceiling", "round", "abs", "gamma", "factorial")},
    **{name: (name, 2) for name in ("binomial", "min", "max", "gcd", "mod", "pochhammer")},
    **{
        prefix + name: ("a" + name, 1)
        for name in ("sin", "cos", "tan", "sinh", "cosh")
        for prefix in ("a", "arc")
    },
    "ln": ("log", 1),
    "ceil": ("ceiling", 1),
    "binom": ("binomial", 2),
    "besseli": ("besseli", 2),
    "besselj": ("besselj", 2),
    "series_reversion": ("reversion", 1),
    "serreverse": ("reversion", 1),
}
_SUMS = {"sum": "Sum", "add": "Sum", "product": "Product", "prod": "Product", "mul": "Product"}
#: These only expand a series, or list the terms of a formula.
_WRAPPERS = "coefficientlist", "series", "taylor", "vec", "normal", "table", "seq"
_OTHERS = "hypergeom", "hypergeometricpfq", "hypergeometric2f1", "piecewise", "diff", "o"

NAMES = (*PLAIN, *_SUMS, *_WRAPPERS, *_OTHERS)
INFINITY = trees.function("infinity")


def over(kind: str, limits: Node, body: Node) -> Node:
    """Return a Sum or a Product. The limits are a range, which may be endless."""
    first, *last = limits.parts
    ends = (first,) if last in ([], [INFINITY]) else (first, *last)
    return Node(kind, (body, *ends), limits.text, limits.at)


def _as_range(parts: Sequence[Node]) -> Node | None:
    """Read k = 0..n, or the items k, 0, n, or PARI's k = 0 and n."""
    match parts:
        case [Node("range", (_, _))]:
            return parts[0]
        case [Node("list", items)]:
            return _as_range(items)
        case [Node("name", text=letter) as variable, first, last]:
            return Node("range", (first, last), letter, variable.at)
        case [Node("compare", (Node("name", text=letter), first), "=") as start, last]:
            return Node("range", (first, last), letter, start.at)
    return None


def _summed(kind: str, arguments: Sequence[Node], at: int) -> Node:
    """The body may come first, as in Maple, Maxima and Mathematica; or last, as in PARI."""
    if limits := _as_range(arguments[1:]):
        return over(kind, limits, arguments[0])
    if limits := _as_range(arguments[:-1]):
        return over(kind, limits, arguments[-1])
    raise refusal("expected a formula and its limits, as in sum(f, k = 0..n)", at)


def _unwrapped(name: str, arguments: Sequence[Node], at: int) -> Node:
    """The other arguments say how far to go. They must not move the point of an expansion."""
    for argument in arguments[1:]:
        match argument:
            case Node("name") | Node("number"):
                continue
            case Node("range") | Node("list") if name in ("table", "seq"):
                continue
            case Node("compare", (Node("name"), point), "=") | Node("list", (_, point, _)):
                if point.as_integer() == 0:
                    continue
        raise refusal("expected a series about 0, and how far to expand it", argument.at)
    return arguments[0]


def cases(pairs: Sequence[Node], at: int) -> Node:
    """Return a choice, from each condition and its value in turn, and then any last value."""
    if len(pairs) < 2:
        return pairs[0] if pairs else trees.function("undefined", at=at)
    if pairs[0].kind != "compare":
        raise refusal("expected a condition, such as n = 0", pairs[0].at)
    return Node("if", (*pairs[:2], cases(pairs[2:], at)), at=at)


def applied(name: str, arguments: Sequence[Node], at: int) -> Node:
    """Return a function of ``NAMES`` at its arguments."""
    if name in _SUMS:
        return _summed(_SUMS[name], arguments, at)
    if name in _WRAPPERS:
        return _unwrapped(name, arguments, at)
    match name, arguments:
        case "piecewise", _:
            return cases(arguments, at)
        case "o", [inside]:
            return Node("order", (inside,), at=at)
        case "diff", [inside, Node("name", text=letter)] if letter in trees.VARIABLES:
            return Node("derivative", (inside,), letter, at)
        case "hypergeometric2f1", [a, b, c, point]:
            return trees.function(
                "hypergeom", Node("list", (a, b)), Node("list", (c,)), point, at=at
            )
        case "hypergeom" | "hypergeometricpfq", [Node("list"), Node("list"), _]:
            return trees.function("hypergeom", *arguments, at=at)
    if name not in PLAIN or len(arguments) != PLAIN[name][1]:
        raise refusal(f"these are not the arguments that {name} takes", at)
    return trees.function(PLAIN[name][0], *arguments, at=at)
