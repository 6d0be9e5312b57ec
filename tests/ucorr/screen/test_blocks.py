import signal
import threading
import time

import pytest

from ucorr._screen.blocks import for_each_block


def test_ctrl_c_stops_the_blocks_that_are_running():
    running, finished = threading.Barrier(2), []

    def task(block):
        if running.wait() == 0:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        for _ in range(1_000):
            time.sleep(0.01)
        finished.append(block)

    with pytest.raises(KeyboardInterrupt):
        for_each_block(task, 4, 1, 2)
    assert not finished
