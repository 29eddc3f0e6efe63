"""Notebook display of values that sit below the layer that renders them."""

from permheap.runtime import hooks

Bundle = dict[str, str]


class Displayable:
    """A value that Jupyter shows as a picture or as LaTeX."""

    __slots__ = ()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Bundle:
        forms: Bundle = hooks.call("notebook_forms", self)
        return forms

    def _repr_svg_(self) -> str | None:
        return self._repr_mimebundle_().get("image/svg+xml")

    def _repr_latex_(self) -> str | None:
        return self._repr_mimebundle_().get("text/latex")
