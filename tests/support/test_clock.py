"""What a clock counts."""

import time

import numba

from axial.support._clock import Clock, pause_for_kernels, paused


def test_nested_pauses_are_taken_off_once():
    clock = Clock()
    time.sleep(0.1)
    with paused(), paused():
        time.sleep(0.5)
    assert 0.1 <= clock.seconds() < 0.5


def test_compiling_is_a_pause():
    pause_for_kernels()
    kernel = numba.njit(lambda count: sum([number**0.5 for number in range(count)]))
    began = time.perf_counter()
    clock = Clock()
    kernel(3)
    assert clock.seconds() < (time.perf_counter() - began) / 2
