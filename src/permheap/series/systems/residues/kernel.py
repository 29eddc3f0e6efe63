"""The twin of ``readable``, to be compiled. A node is named by its place in the array ``w``."""

from typing import Any

from permheap.runtime.compiler import Pointer, apart, high_product, jit, low_product, words
from permheap.series.systems.residues import layout as L


@jit
def _times(a: int, b: int, b_over_prime: int, prime: int) -> int:
    """Return a b / 2^64 modulo the prime, between minus that and itself."""
    return high_product(a, b) - high_product(low_product(a, b_over_prime), prime)


@jit
def _plus(cell: int, value: int, prime: int) -> int:
    """Return a sum between 1 and the prime, by masks: a branch here would be a coin's toss."""
    cell += value
    cell -= prime & prime - cell >> 63
    return cell + (prime & cell - 1 >> 63)


@jit
def _add(w: Pointer, touched: int, index: int, value: int) -> int:
    """Add to a cell, and return how many are now touched."""
    cells = words(w[L.CELLS])
    words(w[L.TOUCHED])[touched] = index
    touched += cells[index] == 0
    cells[index] = _plus(cells[index], value, w[L.PRIME])
    return int(touched)


@jit
def _add_multiple(w: Pointer, touched: int, address: int, count: int, index: int, by: int) -> int:
    """Add a list of terms, times one term."""
    terms, cells, listed = words(address), words(w[L.CELLS] + 8 * index), words(w[L.TOUCHED])
    prime, over_prime = w[L.PRIME], low_product(by, w[L.INVERSE])
    for i in range(count):
        at = terms[2 * i]
        if cells[at] == 0:
            listed[touched], touched = index + at, touched + 1
        cells[at] = _plus(cells[at], _times(terms[2 * i + 1], by, over_prime, prime), prime)
    return touched


@jit
def _shelf(w: Pointer, node: int, n: int) -> Any:
    kept = w[node + L.KEPT]
    return w[node + L.RING] + L.SHELF_WORDS * (n if n < kept else n % kept)


@jit
def _terms(w: Pointer, node: int, n: int) -> tuple[Any, Any]:
    """Return the address and the length of a coefficient."""
    if n < w[node + L.LEAST]:
        return 0, 0
    shelf = _shelf(w, node, n)
    return w[shelf + L.ADDRESS], w[shelf + L.COUNT]


@jit
def _add_product(
    w: Pointer, touched: int, a: int, a_count: int, b: int, b_count: int, index: int
) -> int:
    if a_count > b_count:
        a, a_count, b, b_count = b, b_count, a, a_count
    w[L.STEPS] += a_count * b_count
    for i in range(a_count):
        term = words(a + 16 * i)
        touched = _add_multiple(w, touched, b, b_count, index + term[0], term[1])
    return touched


@apart
def _sum(w: Pointer, node: int, n: int) -> int:
    touched = 0
    for at in range(w[node + L.FIRST], w[node + L.SECOND], 4):
        address, count = _terms(w, w[at], n - w[at + 2])
        touched = _add_multiple(w, touched, address, count, w[at + 3], w[at + 1])
    return touched


@apart
def _product(w: Pointer, node: int, n: int) -> int:
    first, second, touched = w[node + L.FIRST], w[node + L.SECOND], 0
    for size in range(w[first + L.LEAST], n - w[second + L.LEAST] + 1):
        a, a_count = _terms(w, first, size)
        b, b_count = _terms(w, second, n - size)
        touched = _add_product(w, touched, a, a_count, b, b_count, 0)
    return touched


@jit
def _moved(w: Pointer, node: int, index: int, value: int) -> tuple[int, int, int]:
    """Return the index and the value of a term in an instance, and its power of a hinge."""
    moved = grade = 0
    for at in range(w[node + L.SECOND], w[node + L.THIRD], 2):
        index, exponent = divmod(index, w[L.RADIX])
        order = w[at + 1]
        if order < 0:
            grade = exponent
        elif order > exponent:
            return -1, 0, 0
        elif order:
            by = w[w[L.BINOMIALS] + order * w[L.RADIX] + exponent]
            value = _times(value, by, low_product(by, w[L.INVERSE]), w[L.PRIME])
        moved += (exponent - order) * w[at]
    return moved, value, grade


@apart
def _instance(w: Pointer, node: int, n: int) -> int:
    address, count = _terms(w, w[node + L.FIRST], n)
    terms, touched = words(address), 0
    for i in range(count):
        index, value, _ = _moved(w, node, terms[2 * i], terms[2 * i + 1])
        if index >= 0:
            touched = _add(w, touched, index, value)
    return touched


@apart
def _quotient(w: Pointer, node: int, n: int) -> int:
    """Along each line on which z_i gives way to z_j, the quotient is a running sum.

    It starts at the highest power of z_i, and clears the cells, so that no line is taken twice.
    """
    address, count = _terms(w, w[node + L.FIRST], n)
    terms, cells, touched = words(address), words(w[L.CELLS]), 0
    stride, other, radix, top = w[node + L.SECOND], w[node + L.THIRD], w[L.RADIX], 0
    for i in range(count):
        cells[terms[2 * i]] = terms[2 * i + 1]
        top = max(top, terms[2 * i] // stride % radix)
    found = words(w[L.HEAP])  # the quotient's terms, until the cells are clear
    for i in range(count):
        if cells[terms[2 * i]]:
            index, power, total = terms[2 * i], terms[2 * i] // stride % radix, 0
            rise = index // other % radix if other else top - power
            index += rise * (stride - other)
            for _ in range(power + rise):
                total, cells[index] = _plus(total, cells[index], w[L.PRIME]), 0
                found[2 * touched], found[2 * touched + 1] = index - stride, total
                touched, index = touched + (total != w[L.PRIME]), index - stride + other
            cells[index] = 0
    for i in range(touched):
        words(w[L.TOUCHED])[i], cells[found[2 * i]] = found[2 * i], found[2 * i + 1]
    return touched


@apart
def _grade(w: Pointer, node: int, n: int) -> None:
    """Sort terms by counting. Those of grade d lie between the offsets d and d + 1."""
    address, count = _terms(w, w[node + L.FIRST], n)
    terms, offsets, start = words(address), words(w[L.HEAP]), w[L.RADIX] + 1
    for grade in range(start):
        offsets[grade] = 0
    for i in range(count):
        offsets[_moved(w, node, terms[2 * i], 0)[2]] += 1
    for grade in range(1, start):
        offsets[grade] += offsets[grade - 1]
    for i in range(count):
        index, value, grade = _moved(w, node, terms[2 * i], terms[2 * i + 1])
        offsets[grade] -= 1
        offsets[start + 2 * offsets[grade]], offsets[start + 2 * offsets[grade] + 1] = index, value
    if n == 0:
        offsets[1], offsets[start], offsets[start + 1], count = 1, 0, w[L.UNITY], 1
    w[_shelf(w, node, n) + L.ADDRESS] = w[L.HEAP]
    w[L.HEAP] += 8 * (start + 2 * count)


@jit
def _of_grade(w: Pointer, node: int, n: int, grade: int) -> tuple[Any, Any]:
    address = w[_shelf(w, node, n) + L.ADDRESS]
    first, stop = words(address)[grade], words(address)[grade + 1]
    return address + 8 * (w[L.RADIX] + 1 + 2 * first), stop - first


@apart
def _hinge(w: Pointer, node: int, n: int) -> int:
    touched = 0
    for size in range(n + 1):
        for grade in range(size + 1):
            a, a_count = _of_grade(w, w[node + L.FIRST], size, grade)
            if a_count:
                b, b_count = _of_grade(w, w[node + L.SECOND], n - size + grade, grade)
                touched = _add_product(
                    w, touched, a, a_count, b, b_count, grade * w[node + L.THIRD]
                )
    return touched


@apart
def _keep(w: Pointer, node: int, n: int, touched: int) -> None:
    """Move the cells to a shelf. One that is used again gets room to grow."""
    shelf, cells, listed = _shelf(w, node, n), words(w[L.CELLS]), words(w[L.TOUCHED])
    if w[shelf + L.ROOM] < touched:
        w[shelf + L.ROOM] = touched if n < w[node + L.KEPT] else touched + touched // 2
        w[shelf + L.ADDRESS] = w[L.HEAP]
        w[L.HEAP] += 16 * w[shelf + L.ROOM]
    terms, count = words(w[shelf + L.ADDRESS]), 0
    for i in range(touched):
        terms[2 * count], terms[2 * count + 1] = listed[i], cells[listed[i]]
        count += cells[listed[i]] != w[L.PRIME]
        cells[listed[i]] = 0
    w[shelf + L.COUNT] = count
    w[L.STEPS] += L.FOR_A_NODE + L.FOR_A_TERM * count


@jit
def _work_out(w: Pointer, node: int, n: int) -> None:
    kind = w[node + L.KIND]
    if kind == L.GRADED:
        _grade(w, node, n)
        return
    if kind == L.SUM:
        touched = _sum(w, node, n)
    elif kind == L.PRODUCT:
        touched = _product(w, node, n)
    elif kind == L.INSTANCE:
        touched = _instance(w, node, n)
    elif kind == L.QUOTIENT:
        touched = _quotient(w, node, n)
    elif kind == L.HINGE:
        touched = _hinge(w, node, n)
    else:
        touched = _add(w, 0, 0, w[L.UNITY]) if n == 0 else 0
    _keep(w, node, n, touched)


@jit
def run(address: int) -> int:
    """Go on to the end of the last round, or to a pause."""
    w = words(address)
    pause = w[L.STEPS] + L.TURN
    while w[L.ROUND] <= w[L.LAST_ROUND]:
        while w[L.NEXT] < w[L.NODES]:
            if w[L.STEPS] > pause:
                return L.PAUSED
            if w[L.HEAP] + 8 * (3 * w[L.MOST_TERMS] + w[L.RADIX] + 4) > w[L.HEAP_END]:
                return L.NO_ROOM
            node = L.FIRST_NODE + L.NODE_WORDS * w[L.NEXT]
            if w[L.ROUND] - w[node + L.DELAY] >= w[node + L.LEAST]:
                _work_out(w, node, w[L.ROUND] - w[node + L.DELAY])
            w[L.NEXT] += 1
        w[L.ROUND], w[L.NEXT] = w[L.ROUND] + 1, 0
    return L.DONE
