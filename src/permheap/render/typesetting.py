"""Formulas and sentences as TeX that needs no package. A long formula breaks into lines."""

import re
from collections.abc import Callable, Iterator

from permheap.render.text import tex_text
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.series.formula import Syntax, expression
from permheap.series.rules import Expression, written

LATEX = Syntax(" ", "{}^{{{}}}", r"\sqrt{{{}}}", r"\frac{{{}}}{{{}}}", subscript="{}_{{{}}}")
#: TeX breaks no fraction and no root, so this has neither.
_BREAKABLE = Syntax(" ", "{}^{{{}}}", "({})^{{1/2}}", subscript="{}_{{{}}}")
_WIDEST = 70  # characters, in a formula that is displayed on one line

#: Writes one formula in a syntax.
Writer = Callable[[Syntax], str | None]


def _width(tex: str) -> int:
    """Return about how many characters wide a formula is. A fraction is as wide as one part."""
    flat = re.sub(r"[\^_]\{([^{}]*)\}", r"\1", tex)
    flat = re.sub(r"\\sqrt\{([^{}]*)\}", r"vv\1", flat)
    flat = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=len), flat)
    return len(re.sub(r"[{}]|\\[a-z]+", "", flat))


def chunks(tex: str) -> Iterator[str]:
    r"""Cut a formula before each sign at which a line may break.

    >>> list(chunks(r"F = \frac{1 + x}{2} - x"))
    ['F', ' = \\frac{1 + x}{2}', ' - x']
    """
    depth = start = 0
    for match in re.finditer(r"[{}]| [-+=] | \\(?:stackrel|quad)", tex):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if not depth and match[0] != "}":
            yield tex[start : match.start()]
            start = match.start()
    yield tex[start:]


def formula(write: Writer) -> str | None:
    """Return a formula with fractions and roots, unless one of those is wider than a line."""
    tex = write(LATEX)
    if tex is None or _width(tex) <= _WIDEST:
        return tex
    if max(map(_width, chunks(tex))) > _WIDEST:
        tex = write(_BREAKABLE) or ""
    return re.sub(r"a\(n - \d+\)", r"{\g<0>}", tex)  # no line breaks inside a term's index


def latex_display(write: Writer) -> list[str]:
    """Return the lines that display a formula; none if it writes nothing."""
    if (tex := formula(write)) is None:
        return []
    if _width(tex) <= _WIDEST:
        return [rf"\[ {tex} \]"]
    tex = re.sub(r"\d{30}(?=\d)", lambda digits: digits[0] + r"\allowbreak ", tex)
    return [r"\begin{flushleft}", rf"$\displaystyle {tex}$", r"\end{flushleft}"]


def prose_parts(text: str) -> Iterator[tuple[str, bool]]:
    """Yield each part of a sentence, and whether it is mathematics; then it is TeX.

    >>> list(prose_parts(Prose("So $F_10*(1 + u)^(m - 1)$.")))
    [('So ', False), ('F_{10} (1 + u)^{m - 1}', True), ('.', False)]
    """
    parts = text.marked.split("$") if isinstance(text, Prose) else [text]
    for number, part in enumerate(parts):
        if number % 2 == 0:
            yield part, False
        elif not part:
            yield "$", False
        else:
            part = re.sub(r"\^\(([^()]*)\)", r"^{\1}", part).replace("*", " ")
            yield re.sub(r"([_^])([0-9A-Za-z]+)", r"\1{\2}", part), True


def latex_prose(text: str) -> str:
    """Return a sentence. Unless it is ``Prose``, all of it stays text."""
    tex = "".join(f"${part}$" if is_math else tex_text(part) for part, is_math in prose_parts(text))
    return re.sub(r",(?=\d)", r",\\allowbreak ", tex)  # inside a long permutation


def step_formula(step: Step, equals: str, syntax: Syntax) -> str | None:
    """Return the rule of a step, and after ``equals`` the series that it gives."""
    sides = []
    if step.rule:
        sides.append(f"{written(step.rule.left, syntax)} = {written(step.rule.right, syntax)}")
    for label, series in step.results:
        if found := expression(series, syntax):
            sides += [found] if sides else [written(Expression(label), syntax), found]
    return f" {equals} ".join(sides) or None
