import threading
import time
from contextlib import suppress

from maxtotal.solver.support.threads import raise_in


def test_nothing_is_raised_in_a_thread_that_is_starting_another():
    """The exception could hit the new thread before it has said that it runs, and `start` would never return."""
    born = threading.Event()
    may_run = threading.Event()

    class Late(threading.Thread):
        def _bootstrap(self):
            born.set()
            may_run.wait()
            super()._bootstrap()

    def stage():
        with suppress(TimeoutError):
            Late().start()
            started.set()
            while True:
                time.sleep(0.001)

    started = threading.Event()
    parent = threading.Thread(target=stage, daemon=True)
    parent.start()
    born.wait()
    raised_early = raise_in(parent, TimeoutError)
    may_run.set()
    assert not raised_early
    started.wait()
    while not raise_in(parent, TimeoutError):
        time.sleep(0.001)
    parent.join()
