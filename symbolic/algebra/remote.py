"""Calls to the worker process, which is ended when its time is up or the user interrupts.

A plain subprocess is used because `multiprocessing` would re-run an unguarded script on macOS and Windows.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from .. import budget

_lock = threading.Lock()
_workers: dict[int, subprocess.Popen[bytes]] = {}  # By process id: a forked child must not share its parent's pipes.


def _start() -> subprocess.Popen[bytes]:
    worker = _workers.get(os.getpid())
    if worker is None or worker.poll() is not None:
        stop()
        worker = _workers[os.getpid()] = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(_library_folders())},
        )
    return worker


def _library_folders() -> list[str]:
    """Where this process finds FLINT and Z3, which a notebook may have put on its path by hand."""
    return [folder for folder in sys.path if folder and any(Path(folder, name).is_dir() for name in ("flint", "z3"))]


@atexit.register
def stop() -> None:
    if (worker := _workers.pop(os.getpid(), None)) is not None:
        worker.kill()
        with contextlib.suppress(OSError, ValueError):
            worker.communicate()


def call(job: str, *arguments: Any, seconds: float | None = None) -> Any:
    """The result of `job` in the worker. Raises OutOfBudget if it is not back in time."""
    budget.checkpoint()
    allowed = max(0.01, min(budget.seconds_left(), seconds or float("inf"), 1e6))
    with _lock:
        worker = _start()
        assert worker.stdin and worker.stdout
        replies: list[Any] = []

        def exchange(send: Any = worker.stdin, receive: Any = worker.stdout) -> None:
            with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                pickle.dump((job, allowed, arguments), send)
                send.flush()
                replies.append(pickle.load(receive))

        # Waiting in short joins keeps Ctrl-C working on Windows, where a blocked read ignores it.
        thread = threading.Thread(target=exchange, daemon=True)
        thread.start()
        try:
            while thread.is_alive():
                thread.join(0.1)
        finally:
            if not replies:
                worker.kill()
                thread.join(1)
                stop()
    if not replies:
        raise budget.out_of_time()
    return replies[0]
