"""Work that is shared among forked processes is all done, and done once."""

import multiprocessing
import sys
from functools import partial

import pytest

from phreatic.forking import shared_out

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there is work shared")


@pytest.mark.parametrize("count", [0, 1, 3, 700])
def test_each_task_is_done_once(count, tmp_path):
    def square(number):
        (tmp_path / str(number)).touch(exist_ok=False)
        return number**2

    found = list(shared_out([partial(square, number) for number in range(count)], 3))
    assert sorted(found) == [(number, number**2) for number in range(count)]


def test_a_free_process_takes_what_a_busy_one_cannot():
    last_is_done = multiprocessing.get_context("fork").Event()
    tasks = [partial(last_is_done.wait, 30), *[lambda: bytes(200_000)] * 4, last_is_done.set]
    assert dict(shared_out(tasks, 2))[0]


def test_an_error_in_a_child_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        list(shared_out([lambda: 1, lambda: 1 / 0], 2))
