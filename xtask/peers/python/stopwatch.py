"""Measures a peer's work without the interpreter's start and its imports."""

import json
import os
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn


class Stopwatch:
    """Create it after the imports: the memory held by then is not charged to the peer."""

    def __init__(self) -> None:
        unit = 1 if sys.platform == "darwin" else 1024
        self.baseline_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
        self.seconds = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - started

    def finish(self, **evidence: object) -> NoReturn:
        """Prints the result and exits, without the wait for a large model to be freed."""
        measured = {"seconds": self.seconds, "baseline_bytes": self.baseline_bytes}
        print("\n" + json.dumps(measured | evidence), flush=True)
        os._exit(0)
