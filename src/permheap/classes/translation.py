"""Whether a set given by heap patterns is a pattern class, and the paper's tests for it."""

from collections.abc import Iterable
from dataclasses import dataclass

from permheap.heaps.translation import decide, obstruction, walk_upper
from permheap.notation import read_class
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms import oneline
from permheap.perms.oneline import OneLine
from permheap.perms.patterns import avoids
from permheap.perms.subject import Subject
from permheap.runtime.display import Displayable
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.public import public


@public
@dataclass(frozen=True)
class Translation(Displayable):
    """Whether a set given by heap patterns is a pattern class.

    If ``status`` is ``proved``, it is Av(``basis``). If ``refuted``, the member ``witness``
    contains ``witness_pattern``, which is not a member. If ``unknown``, U^P was too large.
    ``upper`` is U^P(H) as far as it was needed, less what smaller heap patterns exclude.
    ``ideal`` says whether all of it passes the paper's test, which suffices but is not needed.

    >>> from permheap import Av
    >>> found = Av("mc", heaps="351624").translate()
    >>> found.status, found.witness, found.witness_pattern
    ('refuted', Perm('3614725'), Perm('351624'))
    """

    status: str
    basis: tuple[Perm, ...] | None = None
    witness: Perm | None = None
    witness_pattern: Perm | None = None
    upper: tuple[Perm, ...] = ()
    ideal: bool | None = None


def _sorted(perms: Iterable[OneLine]) -> tuple[Perm, ...]:
    return tuple(map(trusted, sorted(perms, key=oneline.size_then_lex)))


def translate(subject: Subject) -> Translation:
    """Return the one-line basis of a class, or a witness that it has none."""
    found = decide(subject)
    if found is None:
        return Translation("unknown")
    upper = _sorted(found.upper)
    if found.escape:
        member, pattern = map(trusted, found.escape)
        return Translation("refuted", None, member, pattern, upper, False)
    ideal = all(obstruction(p, subject.basis) is None for p in upper) if upper else None
    return Translation("proved", _sorted(found.basis), None, None, upper, ideal)


def _one_line_basis(source: object) -> tuple[OneLine, ...]:
    subject = read_class([source])
    if subject.heaps:
        raise NotApplicableError("the class to work in must have one-line patterns only")
    return subject.basis


def upper_set(h: PermLike, basis: object = ()) -> tuple[Perm, ...]:
    """Return U^P(h) of [DJ10]: the permutations of h's size in Av(P) that heap-contain h.

    >>> upper_set("hexagon", "fc")
    (Perm('46718235'), Perm('46781235'), Perm('56718234'), Perm('56781234'))
    """
    return _sorted(walk_upper([Perm(h)], _one_line_basis(basis)))


def ideal_obstruction(p: PermLike, basis: object = ()) -> Perm | None:
    """Return a member of Av(P), one entry larger, that contains p but heap-avoids it, or None.

    Such a member shows that p is not an ideal pattern [DJ10, Definition 2.1].

    >>> from permheap import ideal_obstruction
    >>> ideal_obstruction("3412", "321") is None
    True
    >>> ideal_obstruction("351624", "mc")
    Perm('3614725')
    """
    p, patterns = Perm(p), _one_line_basis(basis)
    if not avoids(p, patterns):
        raise NotApplicableError(f"{p} is not in the class, so it cannot be ideal in it")
    found = obstruction(p, patterns)
    return None if found is None else trusted(found)


def is_ideal(p: PermLike, basis: object = ()) -> bool:
    """Say whether p is an ideal pattern in Av(P) [DJ10, Definition 2.1].

    >>> is_ideal("351624", "fc"), is_ideal("351624", "mc")
    (True, False)
    """
    return ideal_obstruction(p, basis) is None
