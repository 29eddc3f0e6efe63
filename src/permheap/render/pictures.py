"""From a permutation and the options of a picture to its panels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import cast

from permheap.coxeter.elements import Element
from permheap.hecke.masks import Mask
from permheap.notation import Entry, read_permutation, shapes
from permheap.objects import clusters as structure
from permheap.objects.heap import Heap, commutativity_classes
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms import oneline
from permheap.perms.shapes import Mesh
from permheap.render import scene, terminal
from permheap.render.coxeter import ElementPicture, draw_element
from permheap.render.drawing import MAX_CAPTION, MAX_PANELS, Drawing
from permheap.render.layout import Layout, check_drawable, heap_through, mask_layout
from permheap.render.meshes import MeshPicture
from permheap.runtime.bounds import whole_number
from permheap.runtime.errors import InputError, NotApplicableError
from permheap.runtime.public import public

MAX_CLASS_NUMBER = 100_000


@public
@dataclass(frozen=True)
class Picture(Drawing):
    """Heaps of one permutation, and perhaps its plot, ready for any format.

    >>> from permheap import draw
    >>> draw("4231", commutativity_class="all").layouts[1].heap.word
    (1, 3, 2, 1, 3)
    """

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
        """Return the picture in characters.

        >>> from permheap import draw
        >>> print(draw("3412").text())
            o
          o   o
            o
          1 2 3
        """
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
    source: "PermLike | Mask | Element | Mesh",
    *,
    strings: bool = False,
    clusters: bool = False,
    highlight: "PermLike | Element | None" = None,
    diamonds: bool = False,
    commutativity_class: int | str | None = None,
    mask: Sequence[int] | None = None,
    plot: bool = False,
    heap: bool = True,
    caption: str | None = None,
    partition: bool = False,
    dot: float = 1,
    grid: bool | None = None,
    embedding: str = "oriented",
) -> Picture | ElementPicture | MeshPicture:
    """Return the picture of a permutation, a word, a heap, a mask, a ``Mesh`` or an ``Element``.

    ``highlight`` is a heap pattern; without ``heap``, a one-line pattern on the plot.
    ``commutativity_class`` counts from 1, or is ``"all"``. ``mask`` has a 0 or 1 for each letter
    of the given word, or else of the canonical one. ``partition`` marks the columns as in the
    diamond theorem. ``dot`` scales the dots of a plot, and ``grid`` turns its grid on or off.
    An ``Element`` takes only ``highlight``, its ``embedding``, and ``caption``. A mesh pattern is
    a ``Mesh``, or text such as ``"132:(0,2)(1,2)"``, and takes only ``caption``.

    >>> draw("3412").text().splitlines()
    ['    o', '  o   o', '    o', '  1 2 3']
    """
    marks = strings, clusters, diamonds, partition, plot, not heap, dot != 1
    is_marked = any(marks) or any(given is not None for given in (commutativity_class, mask, grid))
    if isinstance(source, str) and shapes.is_mesh(source):
        source = cast(Mesh, shapes.read_shapes("mesh", source)[0])
    if isinstance(source, Mesh):
        if is_marked or highlight is not None or embedding != "oriented":
            raise NotApplicableError("the picture of a mesh pattern takes only a caption")
        return MeshPicture(source, caption)
    if isinstance(source, Element):
        if is_marked:
            raise NotApplicableError(
                "outside type A a picture takes only a highlight and a caption"
            )
        return draw_element(source, cast("Element | str | None", highlight), embedding, caption)
    if isinstance(highlight, Element) or embedding != "oriented":
        raise NotApplicableError("in type A a heap pattern is a permutation, and is only shifted")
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
