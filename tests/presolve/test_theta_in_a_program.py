"""The theta bound leaves the signals and the output of its caller's other threads alone."""

import sys

import pytest
from launching import run

pytest.importorskip("scs")

PROGRAM = """
import ctypes, os, signal, sys, threading, time
import numpy as np
from maxclique_mpi.presolve.theta import theta_bound

def handler():
    action = (ctypes.c_void_p * 32)()
    ctypes.CDLL(None).sigaction(signal.SIGINT, None, action)
    return action[0]

def bound(size, seconds):
    upper = np.triu(np.random.default_rng(0).random((size, size)) < 0.5, 1)
    return theta_bound(upper | upper.T, seconds)
"""
INTERRUPTED = """
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it

def interrupt(ours=handler(), latest=time.monotonic() + 3):
    while handler() == ours and time.monotonic() < latest:  # SCS's set-up puts in its own
        time.sleep(0.0005)
    os.kill(os.getpid(), signal.SIGINT)

threading.Thread(target=interrupt).start()
try:
    while True:
        bound(500, 20)
except KeyboardInterrupt:
    print("interrupted")
try:
    os.waitpid(-1, os.WNOHANG)
except ChildProcessError:
    print("no child left")
"""
PRINTING = """
worker = threading.Thread(target=bound, args=[60, 20])
worker.start()
lines = 0
while worker.is_alive():
    print("line")
    lines += 1
    time.sleep(0.002)
print(lines, file=sys.stderr)
"""


def test_ctrl_c_is_not_lost_beside_a_second_thread():
    done = run([sys.executable, "-c", PROGRAM + INTERRUPTED])
    assert (done.stdout, done.stderr) == ("interrupted\nno child left\n", "")


def test_another_threads_output_is_kept_and_nothing_is_added():
    done = run([sys.executable, "-c", PROGRAM + PRINTING])
    assert done.stdout.splitlines() == ["line"] * int(done.stderr)
