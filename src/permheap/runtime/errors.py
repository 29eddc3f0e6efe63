"""The errors that permheap raises on purpose."""

from permheap.runtime.public import public


@public
class InputError(ValueError):
    """The input is malformed, ambiguous or past a stated limit. The message names the cause.

    If it ends work that had begun, ``partial`` holds what was already known.

    >>> from permheap import InputError, Perm
    >>> try:
    ...     Perm("1224")
    ... except InputError as error:
    ...     print(error)
    '1224' is not a permutation: 2 is repeated
    """

    partial: object = None


@public
class NotApplicableError(InputError):
    """A theorem or method was asked for outside its hypothesis. The message says which.

    >>> from permheap import Av, NotApplicableError
    >>> try:
    ...     Av("smooth").generating_function(method="automaton")
    ... except NotApplicableError as error:
    ...     print(str(error).endswith("Av(3421, 4312, 4321)"))
    True
    """


@public
class LimitError(RuntimeError):
    """The time or memory limit stopped the work.

    ``partial`` holds what was already known, such as the first terms, or None.

    >>> from permheap import Av, LimitError, limits
    >>> try:
    ...     with limits(time=0.2):
    ...         Av("1324").terms(40)
    ... except LimitError as error:
    ...     print(type(error).__name__)
    LimitError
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
