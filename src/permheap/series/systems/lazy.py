"""Series whose coefficients are worked out when they are first asked for."""

from collections.abc import Callable
from typing import Any

_RECENT = 4  # coefficients that a forgetful series holds


class Lazy:
    """The constant term is ``zero``. A ``forgetful`` one is asked only for its latest terms."""

    def __init__(self, rule: Callable[[int], Any], zero: Any = 0, forgetful: bool = False) -> None:
        self.rule, self.known, self.forgetful = rule, [zero], forgetful

    def reach(self, n: int) -> None:
        """Work out the coefficients up to x^n."""
        while len(self.known) <= n:
            self.known.append(self.rule(len(self.known)))
            if self.forgetful and len(self.known) > _RECENT:
                self.known[-_RECENT - 1] = None

    def __getitem__(self, n: int) -> Any:
        if len(self.known) <= n:
            self.reach(n)
        return self.known[n]
