import time

import pytest


@pytest.fixture
def wait_until():
    """Return a function that waits for a command to be ready, and fails if it ends or stalls."""

    def wait(ready, process, seconds=240):
        deadline = time.monotonic() + seconds
        while not ready():
            assert process.poll() is None, "the command ended before it was ready"
            assert time.monotonic() < deadline, f"the command was not ready in {seconds} s"
            time.sleep(0.05)

    return wait
