"""How much work one step may take."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from .errors import InputError


class OutOfBudget(RuntimeError):
    """A step needed more than its budget allows."""


@dataclass(frozen=True)
class Budget:
    """The limits on each step: finding the equilibria, one stability condition, one claim.

    The three counts do not depend on the machine, so results repeat. The clock stands behind them.
    """

    seconds: float = 30.0
    terms: int = 200_000
    samples: int = 1500
    solver_steps: int = 4_000_000

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, int | float) or not 0 < value < math.inf:
                raise InputError(f"The budget's {name} must be a positive number, not {value!r}.")


_DEFAULT = Budget()
_active: ContextVar[tuple[Budget, float]] = ContextVar("budget", default=(_DEFAULT, math.inf))


def current() -> Budget:
    return _active.get()[0]


def seconds_left() -> float:
    budget, deadline = _active.get()
    return budget.seconds if deadline == math.inf else deadline - time.monotonic()


def checkpoint() -> None:
    if time.monotonic() > _active.get()[1]:
        raise out_of_time()


def out_of_time() -> OutOfBudget:
    return OutOfBudget(f"the time allowed for this step ran out (the budget is {current().seconds:g} s)")


@contextmanager
def step(budget: Budget | None = None, share: float = 1.0) -> Iterator[None]:
    """Run a block under a budget, with a share of its time. An inner step never outlasts an outer one."""
    outer, deadline = _active.get()
    budget = budget or outer
    token = _active.set((budget, min(deadline, time.monotonic() + share * budget.seconds)))
    try:
        yield
    finally:
        _active.reset(token)
