"""The picture of a mesh pattern."""

from dataclasses import dataclass

from permheap.perms.shapes import Mesh
from permheap.render import scene, terminal
from permheap.render.drawing import MAX_CAPTION, Drawing
from permheap.runtime.bounds import whole_number
from permheap.runtime.public import public

_LARGEST = 100


@public
@dataclass(frozen=True)
class MeshPicture(Drawing):
    """A mesh pattern, drawn as by Branden and Claesson (2011). ``draw`` makes one.

    >>> from permheap import draw
    >>> print(draw("21:(0,0)(1,1)").text())
       |   |
    ---o---+---
       |###|
    ---+---o---
    ###|   |
    """

    mesh: Mesh
    caption: str | None = None

    def __post_init__(self) -> None:
        whole_number(len(self.mesh.pattern), "the size of a mesh pattern to draw", _LARGEST)
        whole_number(len(self.caption or ""), "the length of the caption", MAX_CAPTION)

    def _scene(self) -> scene.Scene:
        whole = scene.arranged([scene.mesh_scene(self.mesh.pattern, self.mesh.shaded)], 1)
        if self.caption:
            whole.caption(self.caption)
        return whole

    def _title(self) -> str:
        return self.caption or f"The mesh pattern {self.mesh}"

    def text(self, unicode: bool = False, colour: bool = False) -> str:
        """Return the picture in characters.

        >>> from permheap import draw
        >>> print(draw("1:(0,0)").text())
           |
        ---o---
        ###|
        """
        return terminal.mesh_text(self.mesh.pattern, self.mesh.shaded, unicode, colour)
