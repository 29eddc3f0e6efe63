"""A count that the user steers: its direction, its checkpoint, and where its states are held."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice

from permheap.engines.base import Steering
from permheap.engines.insertion.counter.builder import Builder
from permheap.engines.insertion.counter.census import Census
from permheap.engines.insertion.counter.packings import Packing
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import report
from permheap.runtime.errors import LimitError
from permheap.runtime.shuffle import Exchange, WorkerLost

Place = Callable[[Packing], Builder]

_LOSSES_AT_ONE_SIZE = 3


def _terms(
    basis: Sequence[OneLine], n: int, steering: Steering, place: Place | None
) -> Iterator[int]:
    if steering.checkpoint is not None:
        from permheap.engines.insertion.storage.checkpoint import checkpointed_terms

        path = os.fspath(steering.checkpoint)
        return checkpointed_terms(basis, n, path, steering.direction, place)
    return Census(basis, n, steering.direction, place=place).stream()


def _on_a_cluster(basis: Sequence[OneLine], n: int, steering: Steering) -> Iterator[int]:
    """Connect, and then count. After the loss of a worker, start again from the checkpoint."""
    from permheap.engines.insertion.storage.remote import ClusterBuilder
    from permheap.runtime.cluster import Cluster

    def connected() -> Cluster:
        return Cluster(str(steering.scheduler))

    def terms() -> Iterator[int]:
        given = losses = 0
        while losses < _LOSSES_AT_ONE_SIZE:
            try:
                with closing(connected()) as cluster:
                    place = partial(ClusterBuilder, exchange=Exchange(cluster))
                    with closing(_terms(basis, n, steering, place)) as counted:  # type: ignore[type-var]
                        for term in islice(counted, given, None):
                            given, losses = given + 1, 0
                            yield term
                return
            except WorkerLost:
                losses += 1
                report("a worker was lost; counting again")
        raise LimitError(f"stopped: a worker was lost {losses} times at size {given}")

    with closing(connected()) as first:  # so that a refusal comes before any output
        first.check()
    return terms()


def steered_terms(basis: Sequence[OneLine], n: int, steering: Steering) -> Iterator[int]:
    """Yield a(0)..a(n)."""
    if steering.checkpoint is not None:
        from permheap.engines.insertion.storage.checkpoint import require_direction

        require_direction(os.fspath(steering.checkpoint), basis, steering.direction)
    if steering.scheduler is not None:
        return _on_a_cluster(basis, n, steering)
    if steering.scratch is None:
        return _terms(basis, n, steering, None)
    from permheap.engines.insertion.storage.scratch import DiskBuilder, Folder

    return _terms(basis, n, steering, partial(DiskBuilder, folder=Folder(steering.scratch)))
