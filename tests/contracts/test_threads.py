"""Threads that share a value get what each would get alone."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from permheap import Av, CoxeterClass, LimitError, limits
from permheap.runtime.atomic import replacing
from permheap.runtime.locks import PatientLock
from permheap.verify.certificate import check_file


@pytest.fixture
def together():
    """Run some functions at once, changing threads as often as can be."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    with ThreadPoolExecutor(4) as pool:
        yield lambda function, items: list(pool.map(function, items))
    sys.setswitchinterval(interval)


@pytest.mark.parametrize("name", ["Av()", "mc", "132"])
def test_a_shared_ranking(name, together):
    cls, sizes = Av(name), [5, 6] * 300
    expected = {n: cls.unrank(n, 1) for n in (5, 6)}
    assert together(lambda n: cls.unrank(n, 1), sizes) == [expected[n] for n in sizes]


def test_a_shared_class_of_another_type(together):
    for _ in range(10):
        cls = CoxeterClass("deodhar", "D")
        assert together(cls.count, [7, 8, 9, 10]) == [1976, 6791, 23339, 80197]
    assert cls.generating_function().terms[:4] == (14, 48, 167, 575)


@pytest.mark.parametrize("name", ["smooth", "321 2143", "4321 4123", "321 346512"])
@pytest.mark.slow
def test_a_shared_search(name, together, tmp_path):
    def answers(cls, job):
        gf = cls.generating_function()
        gf.proof.save(path := tmp_path / f"{job}.json")
        drawn = list(cls.samples(30, 3, seed=job))
        return gf.terms, gf.growth, check_file(path).terms, cls.count(40), drawn

    alone, shared = Av(name), Av(name)
    expected = [answers(alone, job) for job in range(4)]
    assert together(lambda job: answers(shared, job), range(4)) == expected


def test_two_writers_never_mix(together, tmp_path):
    def write(digit):
        with replacing(tmp_path / "file") as file:
            for _ in range(50):
                file.write(digit * 5000)
        return set((tmp_path / "file").read_bytes())

    assert all(len(found) == 1 for found in together(write, [b"1", b"2", b"3", b"4"] * 5))
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_a_thread_that_waits_keeps_to_its_limits():
    lock, taken, done = PatientLock(), threading.Event(), threading.Event()
    holder = threading.Thread(target=lock.around(lambda: (taken.set(), done.wait())))
    holder.start()
    taken.wait()
    with pytest.raises(LimitError), limits(time=0.1), lock:
        pass
    done.set()
    holder.join()
