"""What every picture can do: become SVG or TikZ, and go to a file."""

import os
from abc import ABC, abstractmethod

from permheap.render import scene, svg, tikz
from permheap.runtime import outputs
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError, quote

MAX_PANELS = 100
MAX_CAPTION = 200


class Drawing(Displayable, ABC):
    """A scene, ready for any format."""

    @abstractmethod
    def _scene(self) -> scene.Scene: ...

    @abstractmethod
    def _title(self) -> str: ...

    def svg(self) -> str:
        """Return an SVG document.

        >>> from permheap import draw
        >>> draw("3412").svg().startswith("<svg")
        True
        """
        return svg.to_svg(self._scene(), self._title())

    def tikz(self, standalone: bool = False) -> str:
        """Return a ``tikzpicture``, or with ``standalone`` a whole LaTeX document.

        >>> from permheap import draw
        >>> draw("3412").tikz().splitlines()[0]
        '% The heap of 3412'
        """
        return tikz.to_tikz(self._scene(), self._title(), standalone)

    def save(
        self, path: str | os.PathLike[str], standalone: bool = False, *, force: bool = False
    ) -> None:
        """Write ``.svg`` or ``.tex``. A file is replaced whole, or left as it was.

        Without ``force``, only a picture that is still as permheap wrote it is replaced. ``-`` is
        standard output; it gets SVG, or with ``standalone`` a LaTeX document, and so does a device.

        >>> from permheap import draw
        >>> draw("3412").save("diamond.svg")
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
