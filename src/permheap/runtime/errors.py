"""The errors that permheap raises on purpose."""

from permheap.runtime.public import public


@public
class InputError(ValueError):
    """The input is malformed, ambiguous or past a stated limit. The message names the cause.

    If it ends work that had begun, ``partial`` holds what was already known.
    """

    partial: object = None


@public
class NotApplicableError(InputError):
    """A theorem or method was asked for outside its hypothesis. The message says which."""


@public
class LimitError(RuntimeError):
    """The time or memory limit stopped the work.

    ``partial`` holds what was already known, such as the first terms, or None.
    """

    def __init__(self, message: str, partial: object = None) -> None:
        super().__init__(message)
        self.partial = partial


def quote(text: object, width: int = 40) -> str:
    """Return a user's text for a message: quoted, short and on one line."""
    shown = str(text)
    if len(shown) > width:
        shown = shown[: width - 3] + "..."
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + "'"
