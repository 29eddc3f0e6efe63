"""The search for a lower bound: a race between equivalent bases, and then the winner alone."""

import math
from collections.abc import Iterator, Sequence
from time import monotonic
from typing import Any, NamedTuple

from permheap.engines import forms
from permheap.perms.oneline import OneLine, reverse, standardize
from permheap.perms.patterns import minimal
from permheap.perms.refinement import WHOLE
from permheap.perms.subject import Subject
from permheap.perms.wilf import as_basis
from permheap.planning import engines
from permheap.planning.equivalents import Equivalents
from permheap.planning.links import Link, Translation, stated_by
from permheap.results.certifier import Certifier, compact
from permheap.runtime.budget import memory_left, report

_LONGEST = 7  # a longer pattern gives way to its first entries, which make a subclass
_MOST_RUNNERS = 24
#: So many runners go on, each until it has so many states.
_HEATS = (_MOST_RUNNERS, 300), (6, 1500), (2, 6000), (1, 20_000)
_USUAL_STATES, _USUAL_BYTES = 60_000, 12 << 20
_MOST_BYTES = 120 << 20  # of evidence, before a round that makes it half as large again
_MEMORY_FOR_A_BYTE = 15  # of evidence, to write it and check it
_SLOWER = 100  # times, without the kernel
_STAGE = 3  # times as many states, from one check to the next
_IDLE_ROUNDS = 8  # in which the rate does not rise


class _Runner(NamedTuple):
    links: Sequence[Link]
    graph: Any


def _subclass(basis: Sequence[OneLine]) -> list[Link]:
    """Return a link to a subclass with short patterns, if one is needed."""
    short = minimal(standardize(pattern[:_LONGEST]) for pattern in basis)
    if set(short) == set(basis):
        return []
    return [Link(Subject(short), stated=[{"link": "subclass", "basis": short}])]


def _runners(subject: Subject) -> list[_Runner]:
    """A basis and its reverse have the same graphs."""
    start: list[Link] = [Translation(subject), *_subclass(forms.with_members(subject))]
    equivalents, chosen = Equivalents(start[-1].target, WHOLE), list[Any]()
    for basis in equivalents.paths:
        if len(chosen) < _MOST_RUNNERS and as_basis(map(reverse, basis)) not in chosen:
            chosen.append(basis)
    return [_Runner([*start, *equivalents.links_to(b)], engines.subgraph(b)) for b in chosen]


def _grow(graph: Any, states: float, most_bytes: float, deadline: float = math.inf) -> None:
    """Grow a graph to so many states, unless it gets too large, too late or no better."""
    idle, best = 0, graph.rate
    while len(graph) < states / (1 if graph.is_compiled else _SLOWER):
        report(f"searching for a lower bound: about {best:.3f}, from {len(graph):,} states")
        is_large = graph.bytes_of_evidence > min(most_bytes, memory_left() / _MEMORY_FOR_A_BYTE)
        if is_large or idle > _IDLE_ROUNDS or monotonic() > deadline or not graph.grow():
            return
        idle, best = 0 if graph.rate > best + 1e-5 else idle + 1, max(best, graph.rate)


def _certifier(subject: Subject, runner: _Runner) -> Iterator[Certifier]:
    if found := runner.graph.evidence():
        evidence = compact({"proof": {"links": stated_by(runner.links), **found[1]}})
        yield Certifier(subject, None, evidence, bound=found[0])


def lower_bounds(subject: Subject, seconds: float | None) -> Iterator[Certifier]:
    """Yield better and better bounds, each still to be checked; or decline.

    With ``seconds``, a stage starts only if it looks like ending within them, its check included.
    """
    started, runners = monotonic(), _runners(subject)
    left = math.inf if seconds is None else seconds
    for number, states in _HEATS:
        runners = runners[:number]
        for runner in runners:
            _grow(runner.graph, states, _USUAL_BYTES, started + left / 3)
        runners.sort(key=lambda runner: -round(runner.graph.rate, 4))
        if number == _MOST_RUNNERS:
            yield from _certifier(subject, runners[0])
    graph, stage_began, states = runners[0].graph, monotonic(), _HEATS[-1][1]
    last, most_bytes = (_USUAL_STATES, _USUAL_BYTES) if seconds is None else (math.inf, _MOST_BYTES)
    while True:
        size = len(graph)
        yield from _certifier(subject, runners[0])
        took, stage_began = monotonic() - stage_began, monotonic()
        factor = min(_STAGE, (started + left - stage_began) / took / 2)
        states = int(min(states * factor, last))
        _grow(graph, states, most_bytes)
        if len(graph) <= size:
            return
