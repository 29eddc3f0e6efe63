"""From a permutation and the options of a picture to its panels, and on to a file."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from permheap.hecke.masks import Mask
from permheap.notation import Entry, read_permutation
from permheap.objects import clusters as structure
from permheap.objects.heap import Heap, commutativity_classes
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms import oneline
from permheap.render import scene, svg, terminal, tikz
from permheap.render.layout import Layout, check_drawable, heap_through, mask_layout
from permheap.runtime import outputs
from permheap.runtime.bounds import whole_number
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError, NotApplicableError, quote

MAX_PANELS = 100
MAX_CLASS_NUMBER = 100_000
MAX_CAPTION = 200


class Drawing(Displayable, ABC):
    """A scene, ready for any format."""

    @abstractmethod
    def _scene(self) -> scene.Scene: ...

    @abstractmethod
    def _title(self) -> str: ...

    def svg(self) -> str:
        """Return an SVG document."""
        return svg.to_svg(self._scene(), self._title())

    def tikz(self, standalone: bool = False) -> str:
        """Return a ``tikzpicture``, or with ``standalone`` a whole LaTeX document."""
        return tikz.to_tikz(self._scene(), self._title(), standalone)

    def save(
        self, path: str | os.PathLike[str], standalone: bool = False, *, force: bool = False
    ) -> None:
        """Write ``.svg`` or ``.tex``. A file is replaced whole, or left as it was.

        Without ``force``, only a picture that is still as permheap wrote it is replaced. ``-`` is
        standard output; it gets SVG, or with ``standalone`` a LaTeX document, and so does a device.
        """
        kind = picture_kind(path, standalone)
        text = self.svg() if kind is svg.KIND else self.tikz(standalone)
        outputs.write(path, text, kind, force)


def picture_kind(path: str | os.PathLike[str], standalone: bool) -> outputs.Kind:
    """Return the kind of picture that a path asks for."""
    extension = os.path.splitext(path)[1].lower()
    if extension in (".svg", ".tex", ".tikz"):
        return svg.KIND if extension == ".svg" else tikz.KIND
    if not outputs.is_stream(path):
        raise InputError(f"unknown extension in {quote(os.fspath(path), 200)}: use .svg or .tex")
    return tikz.KIND if standalone else svg.KIND


@dataclass(frozen=True)
class Picture(Drawing):
    """Heaps of one permutation, and perhaps its plot, ready for any format."""

    permutation: Perm
    layouts: tuple[Layout, ...]
    strings: bool = False
    plot: frozenset[int] | None = None  # the values that the plot highlights
    caption: str | None = None
    dot: float = 1
    grid: bool | None = None

    def _scene(self) -> scene.Scene:
        panels = [scene.heap_scene(layout, self.strings) for layout in self.layouts]
        several = len(panels) > 1
        for number, panel in enumerate(panels if several else (), 1):
            panel.caption(f"({number})")
        if self.layouts and (centres := self.layouts[0].diamonds):
            reduced = Heap.from_word([i - 1 for i, _ in centres], len(self.permutation) - 2)
            panels += [scene.arrow_scene(), scene.heap_scene(Layout(reduced), colour=scene.GREY)]
        if self.plot is not None:
            panels.append(scene.plot_scene(self.permutation, self.plot, self.dot, self.grid))
        per_row = max(4, math.ceil(math.sqrt(len(panels))))
        whole = scene.arranged(panels, per_row, centred=not several)
        if self.caption:
            whole.caption(self.caption)
        return whole

    def _title(self) -> str:
        return self.caption or f"The {'heap' if self.layouts else 'plot'} of {self.permutation}"

    def text(self, unicode: bool = False, colour: bool = False) -> str:
        """Return the picture in characters."""
        blocks = [terminal.to_text(item, self.strings, unicode, colour) for item in self.layouts]
        if self.plot is not None:
            blocks.append(terminal.plot_text(self.permutation, self.plot, unicode, colour))
        return "\n\n".join(blocks)


def _chosen_heaps(entry: Entry, which: int | str | None) -> list[Heap]:
    if which is None:
        return [Heap(entry)]
    w = trusted(entry.values)
    wanted = (
        MAX_PANELS + 1 if which == "all" else whole_number(which, "the class", MAX_CLASS_NUMBER, 1)
    )
    if which == "all" and w.is_maximally_clustered():
        total = math.prod(last - first + 1 for first, last in structure.braid_clusters(w))
        whole_number(total, "the number of commutativity classes to draw", MAX_PANELS)
    heaps = list(islice(commutativity_classes(w), wanted))
    if which == "all" and len(heaps) == wanted:
        raise InputError(f"there are more than {MAX_PANELS} commutativity classes; choose one")
    if which != "all" and len(heaps) < wanted:
        raise InputError(f"there is no commutativity class {which}: there are {len(heaps)}")
    return heaps if which == "all" else heaps[-1:]


def _highlighted(layouts: list[Layout], h: Perm, free: bool) -> list[Layout]:
    """Mark the pattern wherever it occurs. If ``free``, another heap may be taken to show it."""
    found = layouts[0].heap.permutation.heap_occurrence(h)
    if found is None:
        raise NotApplicableError(f"nothing to highlight: the heap pattern {h} does not occur")
    marked = [layout.with_occurrence(h) for layout in layouts]
    if free and not any(marked):
        marked = [Layout(heap_through(found)).with_occurrence(h)]
    if not any(marked):
        raise NotApplicableError(f"the heap pattern {h} occurs only in another commutativity class")
    return [new or old for new, old in zip(marked, layouts)]


def _crossing_values(layout: Layout) -> frozenset[int]:
    order, values = list(oneline.identity(layout.size)), set()
    for entry, i in enumerate(layout.heap.word):
        order[i - 1], order[i] = order[i], order[i - 1]
        if entry in layout.highlighted:
            values.update(order[i - 1 : i + 1])
    return frozenset(values)


def draw(
    source: "PermLike | Mask",
    *,
    strings: bool = False,
    clusters: bool = False,
    highlight: "PermLike | None" = None,
    diamonds: bool = False,
    commutativity_class: int | str | None = None,
    mask: Sequence[int] | None = None,
    plot: bool = False,
    heap: bool = True,
    caption: str | None = None,
    partition: bool = False,
    dot: float = 1,
    grid: bool | None = None,
) -> Picture:
    """Return the picture of a permutation, a word, a heap or a mask.

    ``highlight`` is a heap pattern; without ``heap``, a one-line pattern on the plot.
    ``commutativity_class`` counts from 1, or is ``"all"``. ``mask`` has a 0 or 1 for each letter
    of the given word, or else of the canonical one. ``partition`` marks the columns as in the
    diamond theorem. ``dot`` scales the dots of a plot, and ``grid`` turns its grid on or off.

    >>> draw("3412").text().splitlines()
    ['    o', '  o   o', '    o', '  1 2 3']
    """
    if isinstance(source, Mask):
        mask = source.kept
        source = Entry(Perm.from_word(source.word, len(source.product)), None, source.word)
    entry = read_permutation(source)
    w = trusted(entry.values)
    whole_number(len(caption or ""), "the length of the caption", MAX_CAPTION)
    check_drawable(w if heap else Perm.identity(len(w)))
    if not 0.05 <= dot <= 20:
        raise InputError("the size of a dot is a factor from 0.05 to 20")
    if not heap:
        places = () if highlight is None else w.occurrence(highlight)
        if places is None:
            raise NotApplicableError("nothing to highlight: the one-line pattern does not occur")
        return Picture(w, (), False, frozenset(w[i - 1] for i in places), caption, dot, grid)
    if mask is None:
        layouts = [Layout(chosen) for chosen in _chosen_heaps(entry, commutativity_class)]
    elif commutativity_class is None and highlight is None:
        word = structure.canonical_word(w) if entry.word is None else entry.word
        layouts = [mask_layout(Mask.on_word(word, mask, len(w)))]
    else:
        raise InputError("a mask is drawn on its own word, with no other class and no highlight")
    if highlight is not None:
        free = entry.word is None and commutativity_class is None
        layouts = _highlighted(layouts, Perm(highlight), free)
    layouts = [layout.with_clusters() if clusters else layout for layout in layouts]
    layouts = [layout.with_diamonds() if diamonds else layout for layout in layouts]
    layouts = [layout.with_partition() if partition else layout for layout in layouts]
    return Picture(
        w,
        tuple(layouts),
        strings,
        _crossing_values(layouts[0]) if plot else None,
        caption,
        dot,
        grid,
    )
