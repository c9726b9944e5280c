"""Progress on standard error, and several jobs on several cores."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from ..inputs import report_name
from ..reporting.escaping import printable

T = TypeVar("T")
Progress = Callable[[str], None]
_QUIET_SECONDS = 5


def _occasional(prefix: str = "") -> Progress:
    """For a log or a pipe: a line now and then, and none for short work."""
    last = time.monotonic()

    def say(text: str) -> None:
        nonlocal last
        if time.monotonic() - last > _QUIET_SECONDS:
            last = time.monotonic()
            print(printable(f"{prefix}{text} ..."), file=sys.stderr, flush=True)

    return say


@contextmanager
def progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _occasional()
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("reading") as status:
        yield lambda text: status.update(Text(printable(text)))


def _in_child(job: Callable[..., T], target: str, arguments: Sequence[Any]) -> T:
    return job(target, *arguments, _occasional(f"{report_name(target)}: "))


def each(job: Callable[..., T], targets: Sequence[str], *arguments: Any, cost: Callable[[str], float] = len) -> list[T]:
    """job(target, *arguments, progress) for every target, in parallel if there are several, the costliest first."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if min(cores, len(targets)) == 1:
        with progress() as say:
            return [job(target, *arguments, say) for target in targets]
    # Leaving the block ends the children, on an error and on Ctrl-C too.
    with multiprocessing.Pool(min(cores, len(targets)), signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        pending = {
            target: pool.apply_async(_in_child, (job, target, arguments))
            for target in sorted(targets, key=cost, reverse=True)
        }
        return [pending[target].get() for target in targets]
