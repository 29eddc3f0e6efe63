"""Elements of the types B, D, E, F and H: as text, as JSON and as pictures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from permheap.coxeter.elements import Element
from permheap.coxeter.masks import MaskPolynomial
from permheap.coxeter.patterns import Factoring
from permheap.objects.heap import normal_order
from permheap.objects.words import show_word
from permheap.render import scene, terminal
from permheap.render.drawing import MAX_CAPTION, Drawing
from permheap.render.layout import MAX_ENTRIES, MAX_SIZE
from permheap.render.scene import INK, ORANGE, PAPER, XY, Dot, Label, Scene
from permheap.render.text import fields, numbers, to_json
from permheap.runtime.bounds import whole_number
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.public import public
from permheap.series import formula


def element_text(w: Element) -> str:
    """Return an element as it is listed: in B and D as a signed permutation, else as a word."""
    return str(w) if w.one_line is None else f"[{numbers(w.one_line, ',')}]"


def element_json(w: Element) -> dict[str, Any]:
    """Return the keys that name an element."""
    return {"type": w.type, "rank": w.rank, "reduced_word": w.word, "one_line": w.one_line}


def description_lines(w: Element, deodhar: bool | None, form: str) -> list[str]:
    """Return what ``show`` says of an element. Whether it is Deodhar may be unknown."""
    commutative = w.is_fully_commutative()
    if form == "json":
        facts = {"length": w.length, "fully_commutative": commutative, "deodhar": deodhar}
        return [to_json(element_json(w) | facts)]
    rows = [("reduced word", str(w)), ("length", str(w.length))]
    answers = ("fully commutative", commutative), ("Deodhar", deodhar)
    rows += [(label, "yes" if answer else "no") for label, answer in answers if answer is not None]
    return [f"{element_text(w)}  # in {w.type}{w.rank}", *fields(rows)]


def occurrence_lines(w: Element, pattern: Element, found: Factoring | None, form: str) -> list[str]:
    """Return whether a heap pattern occurs, and where."""
    if form == "json":
        witness = found and {"u": found.u, "image": found.image, "v": found.v}
        return [to_json({"contains": found is not None, "witness": witness})]
    if found is None:
        return [f"{element_text(w)} heap-avoids {pattern}"]
    rows = list(zip(("u", "f(h)", "v"), map(show_word, found)))
    return [
        f"{element_text(w)} heap-contains {pattern}",
        "w = u * f(h) * v, with lengths adding",
        *fields(rows),
    ]


def polynomial_lines(found: MaskPolynomial, form: str, brief: bool = False) -> list[str]:
    """Return a Kazhdan-Lusztig polynomial; if ``brief``, as one line of a table."""
    if form == "json":
        named = {key: e.one_line or e.word for key, e in (("x", found.x), ("w", found.w))}
        keys = {"coefficients": found.coefficients, "mu": found.mu, "method": found.method}
        return [to_json({"type": found.w.type} | named | keys)]
    shown = formula.polynomial(found.coefficients, formula.PLAIN, "q")
    if brief:
        return [f"{element_text(found.x)}  {shown}"]
    rows = [("w", element_text(found.w)), ("x", element_text(found.x)), ("P(x, w)", shown)]
    return fields([*rows, ("mu", str(found.mu)), ("method", found.method)])


@public
@dataclass(frozen=True)
class ElementPicture(Drawing):
    """The heap of an element above its Coxeter diagram. ``marked`` are indices of its word.

    >>> from permheap import Element, draw
    >>> draw(Element("s0 s1 s2", "B"), highlight="s1 s2").marked
    frozenset({1, 2})
    """

    element: Element
    marked: frozenset[int] = frozenset()
    caption: str | None = None

    def _title(self) -> str:
        return self.caption or f"The heap of {self.element} in type {self.element.type}"

    def _place(self, s: int) -> XY:
        """Return a generator's place in the diagram. One that hangs on the pivot lies below."""
        pivot = self.element.diagram.pivot
        return (pivot - 0.5, -2.7) if s == 0 and self.element.type in "DE" else (s, -1.3)

    def _diagram(self) -> Iterator[scene.Graphic]:
        for child, parent, m in self.element.diagram.edges(self.element.rank):
            ends = self._place(child), self._place(parent)
            yield scene.Line(ends[0], [(ends[1],)], INK, 0.04)
            if m > 3:
                yield Label(((child + parent) / 2, -1.0), str(m))
        for s in range(self.element.rank):
            x, y = self._place(s)
            yield from (
                Dot((x, y), 0.13, PAPER, INK),
                Label(
                    (
                        x + 0.15 * (s == self.element.diagram.pivot and self.element.type in "DE"),
                        y - 0.5,
                    ),
                    "s",
                    s,
                ),
            )

    def _scene(self) -> Scene:
        heap, places = self.element.heap, list(map(self._place, range(self.element.rank)))
        points = [(places[s][0], level) for s, level in heap.points]
        top = max((level for _, level in points), default=0)
        across, down = zip(*places)
        whole = Scene(min(across) - 0.6, min(down) - 0.9, max(across) + 0.6, top + 0.5)
        for x in across:
            whole.line([(x, -0.45), (x, top + 0.45)], scene.FAINT, 0.015)
        for lower, upper in heap.covers:
            whole.line([points[lower], points[upper]], INK, 0.04)
        for entry, at in enumerate(points):
            ringed = [Dot(at, 0.31, PAPER, ORANGE), Dot(at, 0.19, ORANGE)]
            whole.graphics += ringed if entry in self.marked else [Dot(at, 0.19, INK, INK)]
        whole.graphics += self._diagram()
        whole = scene.arranged([whole], 1)
        if self.caption:
            whole.caption(self.caption)
        return whole

    def text(self, unicode: bool = False, colour: bool = False) -> str:
        """Return the picture in characters. The last line gives the edges at the head.

        >>> from permheap import Element, draw
        >>> print(draw(Element("s0 s1 s0", "B")).text())
          o
            o
          o
          0 1
          m(0, 1) = 4
        """
        w = self.element
        roles = ("highlighted" if entry in self.marked else "entry" for entry in range(w.length))
        heap = terminal.columns_text(dict(zip(w.heap.points, roles)), w.rank, unicode, colour)
        edges = (
            f"m({min(a, b)}, {max(a, b)}) = {m}"
            for a, b, m in w.diagram.head
            if m > 3 or abs(a - b) > 1
        )
        return f"{heap}\n  {', '.join(edges)}"


def draw_element(
    w: Element,
    highlight: Element | str | None = None,
    embedding: str = "oriented",
    caption: str | None = None,
) -> ElementPicture:
    """Return the picture of an element, with an occurrence of a heap pattern marked.

    >>> from permheap import Element, draw_element
    >>> print(draw_element(Element("s0 s1 s2", "B"), highlight="s1 s2").text())
          @
        @
      o
      0 1 2
      m(0, 1) = 4
    """
    whole_number(w.rank, "the rank, for a picture,", MAX_SIZE)
    whole_number(w.length, "the length, for a picture,", MAX_ENTRIES)
    whole_number(len(caption or ""), "the length of the caption", MAX_CAPTION)
    if highlight is None:
        return ElementPicture(w, caption=caption)
    if (found := w.heap_occurrence(highlight, embedding)) is None:
        raise NotApplicableError(
            f"nothing to highlight: the heap pattern {highlight} does not occur"
        )
    word = (*found.u, *found.image, *found.v)
    inside = range(len(found.u), len(word) - len(found.v))
    marked = frozenset(
        entry for entry, at in enumerate(normal_order(word, w.diagram)) if at in inside
    )
    return ElementPicture(Element(word, f"{w.type}{w.rank}", word=True), marked, caption)
