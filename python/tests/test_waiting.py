"""Long calls let other threads run, and stop on Ctrl-C."""

import os
import random
import signal
import threading
import time

import longedge
import pytest

ENDLESS = 2**27


def hard():
    rng = random.Random(0)
    return longedge.clauses([var * rng.choice([1, -1]) for var in rng.sample(range(1, 401), 3)] for _ in range(1000))


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts the threads of the process")
@pytest.mark.parametrize(
    "call",
    [
        lambda constraint: constraint.encode(whole=True, max_nodes=ENDLESS),
        lambda constraint: constraint.count(max_nodes=ENDLESS),
        lambda constraint: constraint.exists(range(1, 200), max_nodes=ENDLESS),
    ],
)
def test_ctrl_c_from_another_thread_ends_the_call_and_its_work(call):
    """The signal is sent by Python code once the work has a thread, so only if the lock was released."""

    def threads():
        return set(os.listdir("/proc/self/task"))

    def interrupt():
        while not threads() - before - {str(threading.get_native_id())}:
            time.sleep(0.01)
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    constraint, before = hard(), threads()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        call(constraint)
    signal.signal(signal.SIGINT, previous)
    for _ in range(3000):
        if threads() <= before:
            break
        time.sleep(0.01)
    assert threads() <= before
    assert longedge.xor([1, 2, 3]).count() == 4


def test_threads_share_what_is_remembered():
    results = []
    constraint = longedge.linear(range(1, 31), range(1, 31), 200, 260)
    workers = [threading.Thread(target=lambda: results.append(constraint.encode().clauses)) for _ in range(4)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert results == [constraint.encode().clauses] * 4


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_a_forked_process_can_go_on():
    assert longedge.xor(range(1, 41)).encode().domain_consistent
    child = os.fork()
    if child == 0:
        os._exit(longedge.linear(range(1, 8), at_most=1).count())
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 8


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_that_is_forked_while_another_thread_encodes_does_not_hang():
    def encode(seed):
        return longedge.regular(range(1, 6), f"0*1{{0,{seed % 50}}}0*").encode().domain_consistent

    def keep_encoding():
        while not done.is_set():
            encode(random.randrange(50))

    done = threading.Event()
    worker = threading.Thread(target=keep_encoding)
    worker.start()
    try:
        for seed in range(100):
            child = os.fork()
            if child == 0:
                signal.alarm(60)
                os._exit(0 if encode(seed) else 1)
            assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 0
    finally:
        done.set()
        worker.join()
