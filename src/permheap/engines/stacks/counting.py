"""Exact counts of Av(12...d + 231), from their residues modulo enough primes."""

import math
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import takewhile
from math import comb

from threadpoolctl import threadpool_limits

from permheap.engines.stacks.residues import Residues, bytes_needed, largest_modulus
from permheap.engines.stacks.states import grades
from permheap.runtime.budget import memory_left, report, reserve, thread_count, ticking

_FIRST_RUN = 12  # sizes past d
_SHORTER = 0.7  # each run is for this share of the sizes of the next, and costs far less


def bounds(d: int, n: int) -> list[int]:
    """Return upper bounds on a(0), ..., a(n).

    Without its left-to-right minima, a member avoids 12...(d - 1) + 231. It is fixed by that rest,
    and by the places and the values of the minima. For d = 0 the counts are the Catalan numbers.
    """
    found = [comb(2 * size, size) // (size + 1) for size in range(n + 1)]
    for _ in range(d):
        found = [
            min(sum(comb(size, m) ** 2 * found[m] for m in range(size + 1)), math.factorial(size))
            for size in ticking(range(n + 1))
        ]
    return found


def _primes(largest: int, to_exceed: int) -> list[int]:
    """Return the largest primes up to a bound, until their product exceeds a number."""
    found, candidate = list[int](), largest
    while math.prod(found) <= to_exceed:
        if all(candidate % divisor for divisor in range(2, math.isqrt(candidate) + 1)):
            found.append(candidate)
        candidate -= 1
    return found


def terms_in_one_run(d: int, n: int) -> list[int]:
    """Return a(0), ..., a(n). Each thread takes one prime at a time."""
    last = max(n - d, 0)
    reserve(needed := bytes_needed(d, last))
    most = bounds(d, n)
    primes, states = _primes(largest_modulus(d, last), most[-1]), grades(d, n)
    is_stopped = threading.Event()

    def residues(number: int) -> list[int]:
        report(f"counting to size {n}, modulo prime {number + 1} of {len(primes)}")
        found = ticking(Residues(d, states, primes[number]))
        return list(takewhile(lambda _: not is_stopped.is_set(), found))

    threads = max(min(thread_count(), int(memory_left() // needed)), 1)
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        try:
            tasks = [pool.submit(copy_context().run, residues, i) for i in range(len(primes))]
            columns = [task.result() for task in tasks]
        finally:
            is_stopped.set()
            pool.shutdown(cancel_futures=True)
    product = math.prod(primes)
    units = [product // prime * pow(product // prime, -1, prime) for prime in primes]
    terms = [sum(r * unit for r, unit in zip(row, units)) % product for row in zip(*columns)]
    assert all(term <= bound for term, bound in zip(terms, most)), "some residue is wrong"
    return terms


def terms(d: int, n: int) -> Iterator[int]:
    """Yield a(0), ..., a(n). Shorter runs come first, so that a stop leaves many of the terms."""
    lasts = [n]
    while lasts[-1] - d > _FIRST_RUN:
        lasts.append(d + int((lasts[-1] - d) * _SHORTER))
    known = 0
    for last in reversed(lasts):
        yield from terms_in_one_run(d, last)[known:]
        known = last + 1
