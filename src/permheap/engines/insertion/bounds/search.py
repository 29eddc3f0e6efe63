"""A finite part of the insertion encoding, grown where that adds most to its rate.

With u and v the Perron vectors, a state carries the share u v of the long walks. Each round drops
the states that carry least, and adds the neighbours that promise most. States are told apart by a
hash. Nothing here is trusted: the checker reads the ``evidence``.
"""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from permheap.engines.insertion.bounds import kernel, programs, stepping
from permheap.engines.insertion.bounds.programs import Array, count_atoms
from permheap.engines.insertion.bounds.weights import Graph
from permheap.engines.insertion.encoding.states import Move
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import reserve

_MOST_SLOTS, _MOST_ATOMS = 31, 6000
_GROWTH, _DROPPED = 1.5, 0.1  # in a round
_SMALL = 200  # states, of which none is dropped
_BYTES_FOR_AN_EDGE = 120

_STATE = np.dtype([("key", "u8"), ("slots", "i8"), ("row", "i8"), ("u", "f8"), ("v", "f8")])
_EDGE = np.dtype([("source", "i8"), ("move", "i8"), ("key", "u8")])
_SALT = np.frombuffer(random.Random(0).randbytes(8 << 12), "<u8")


def _move(code: int) -> Move:
    return Move(code >> 2, code >> 1 & 1, code & 1)


def _opened(codes: Array) -> Array:
    """Return how many slots some moves leave in the place of one."""
    return (codes >> 1 & 1) + (codes & 1)


def _keys(slots: int, rows: Array) -> Array:
    mixed = rows.view(np.uint64) ^ np.resize(_SALT[slots:], rows.shape[1])
    for odd in 0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93:
        mixed ^= mixed >> np.uint64(32)
        mixed *= np.uint64(odd)
    return (mixed ^ mixed >> np.uint64(29)).sum(axis=1, dtype=np.uint64)


def _groups(labels: Array) -> Iterator[tuple[int, Array]]:
    """Yield each label, with the places that have it."""
    order = np.argsort(labels, kind="stable")
    distinct, starts = np.unique(labels[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]))


class Subgraph:
    """The search for one basis, with patterns of size 2 or more. ``rate`` is an estimate."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        compiled = stepping.compiled()
        self.is_compiled = compiled is not None
        self._stepper = stepping.Stepper(basis, compiled or kernel.step)
        self._stems = programs.upper_parts(basis)
        roomy = (k for k in range(_MOST_SLOTS + 1) if count_atoms(self._stems, k) <= _MOST_ATOMS)
        self._most_slots = max(*roomy, 2)
        self._rows: dict[int, Array] = {}  # by the number of slots
        self._states, self._edges = np.zeros(0, _STATE), np.zeros(0, _EDGE)
        self._add(1, self._stepper.layout(1).first_state()[None], 1.0, 1.0)
        self._weigh()

    def __len__(self) -> int:
        return len(self._states)

    @property
    def bytes_of_evidence(self) -> int:
        """About the size of the certificate."""
        layers = _groups(self._states["slots"])
        rows = sum(len(at) * (count_atoms(self._stems, slots) // 4 + 30) for slots, at in layers)
        return rows + 12 * len(self._graph.sources)

    def _add(self, slots: int, rows: Array, u: Array, v: Array) -> None:
        """Take in new states, with their moves."""
        reserve(_BYTES_FOR_AN_EDGE * (len(self._edges) + 2 * slots * len(rows)))
        before = self._rows.get(slots, rows[:0])
        states, edges = np.zeros(len(rows), _STATE), [self._edges]
        states["key"], states["slots"], states["u"], states["v"] = _keys(slots, rows), slots, u, v
        states["row"] = len(before) + np.arange(len(rows))
        for code in range(4 * slots):
            if 0 < (after := slots + int(_opened(code)) - 1) <= self._most_slots:
                alive, children = self._stepper.children(slots, _move(code), rows)
                edges.append(new := np.zeros(len(alive), _EDGE))
                new["source"], new["move"] = len(self) + alive, code
                new["key"] = _keys(after, children)
        self._rows[slots] = np.concatenate([before, rows])
        self._states, self._edges = np.concatenate([self._states, states]), np.concatenate(edges)

    def _keep(self, is_kept: Array) -> None:
        self._states = self._states[is_kept]
        self._edges = self._edges[is_kept[self._edges["source"]]]
        self._edges["source"] = (np.cumsum(is_kept) - 1)[self._edges["source"]]

    def _weigh(self) -> None:
        """Find the edges that stay inside, and the Perron vectors."""
        states, keys = self._states, self._edges["key"]
        order = np.argsort(states["key"])
        nearest = order[np.searchsorted(states["key"][order], keys) % len(order)]
        self._inside = states["key"][nearest] == keys
        self._graph = Graph(len(self), self._edges["source"][self._inside], nearest[self._inside])
        steps = 60 if len(self) < 10 * _SMALL else 20
        self.rate, states["u"], states["v"] = self._graph.perron(states["u"], states["v"], steps)

    def _promising(self, wanted: int) -> tuple[Array, Array, Array]:
        """Return an edge to each of the best neighbours, and guesses at its u and its v.

        Along a move, v is taken to change as it does along those inside that open as many slots.
        """
        u, v, graph = self._states["u"], self._states["v"], self._graph
        kinds = _opened(self._edges["move"][self._inside])
        after, before = (
            np.bincount(kinds, u[graph.sources] * v[end], 3) + 1e-300
            for end in (graph.targets, graph.sources)
        )
        out = self._edges[~self._inside]
        _, first, which = np.unique(out["key"], return_index=True, return_inverse=True)
        flows = u[out["source"]] / max(self.rate, 1)
        gains = flows * v[out["source"]] * (after / before)[_opened(out["move"])]
        flow, gain = (np.bincount(which, parts, len(first)) for parts in (flows, gains))
        best = np.argsort(-gain, kind="stable")[:wanted]
        return out[first[best]], flow[best], gain[best] / flow[best]

    def grow(self) -> bool:
        """Make the graph half as large again. Return False if it has no neighbour left."""
        size = len(self)
        spare = int(size * _DROPPED) if size > _SMALL else 0
        edges, u, v = self._promising(int(size * (_GROWTH - 1)) + spare + 20)
        parents, born = self._states[edges["source"]], dict[int, list[tuple[Array, Array]]]()
        for label, at in _groups(parents["slots"] << 8 | edges["move"]):
            slots, code = divmod(label, 256)
            rows = self._rows[slots][parents["row"][at]]
            _, children = self._stepper.children(slots, _move(code), rows)
            born.setdefault(slots + int(_opened(code)) - 1, []).append((at, children))
        shares = self._states["u"] * self._states["v"]
        is_kept = np.ones(size, bool)
        is_kept[np.argsort(shares, kind="stable")[: min(spare, len(edges) // 2)]] = False
        self._keep(is_kept)
        for slots, parts in born.items():
            at, rows = map(np.concatenate, zip(*parts))
            self._add(slots, rows, u[at], v[at])
        self._weigh()
        return bool(born)

    def _layers(self, states: Array) -> list[list[str]]:
        found = []
        for slots in range(1, states["slots"].max() + 1):
            rows = self._rows[slots][states["row"][states["slots"] == slots]].astype("<i8")
            length = -(-count_atoms(self._stems, slots) // 8)
            found.append([row.tobytes()[:length].hex() for row in rows])
        return found

    def evidence(self) -> tuple[Fraction, dict[str, Any]] | None:
        """Return a rate that the busiest component has, with the route and the vector."""
        whole, moves = self._graph, self._edges["move"][self._inside]
        is_used = whole.component(int(np.argmax(self._states["u"] * self._states["v"])))
        used = np.flatnonzero(is_used)
        used = used[np.argsort(self._states["slots"][used], kind="stable")]
        states, numbers = self._states[used], np.zeros(len(self), np.int64)
        numbers[used] = np.arange(len(used))
        stay = is_used[whole.sources] & is_used[whole.targets]
        graph = Graph(len(used), numbers[whole.sources[stay]], numbers[whole.targets[stay]])
        if not (certified := graph.certified(states["u"], states["v"])):
            return None
        in_layer = np.arange(len(used)) - np.searchsorted(states["slots"], states["slots"])
        stated = [
            [label >> 8, *_move(label & 255)]
            + [in_layer[ends[at]].tolist() for ends in (graph.sources, graph.targets)]
            for label, at in _groups(states["slots"][graph.sources] << 8 | moves[stay])
        ]
        rate, vector = certified
        return rate, {
            "route": "atoms",
            "layers": self._layers(states),
            "moves": stated,
            "vector": vector,
        }
