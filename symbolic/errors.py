"""The one error that bad input raises, and the limits past which input is refused."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

MAX_STATES = 200
MAX_DEGREE = 200
MAX_NESTING = 50
MAX_DIGITS = 300
MAX_FORMULA_TOKENS = 20_000
MAX_FILE_BYTES = 20_000_000


class InputError(ValueError):
    """Bad input. The message names the place, the problem and the fix."""

    def __init__(self, problem: str, *, file: str = "", line: int = 0, column: int = 0) -> None:
        super().__init__(problem)
        self.problem, self.file, self.line, self.column = problem, file, line, column

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}", self.column and f"column {self.column}"]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.problem}" if where else self.problem

    def __reduce__(self) -> tuple[object, ...]:
        return InputError, (self.problem,), vars(self)

    def in_file(self, file: str, line: int = 0) -> InputError:
        """This error, with whatever it lacks of its place filled in."""
        if self.file:
            return self
        return InputError(self.problem, file=file, line=self.line or line, column=self.column)


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` most probably misspells."""
    names = sorted(known)
    for candidate in names:
        if candidate.lower() == name.lower() or sorted(candidate) == sorted(name):
            return candidate
    return next(iter(get_close_matches(name, names, n=1, cutoff=0.5)), None)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that proposes the nearest known name, or else lists the known ones."""
    names = sorted(known)
    if match := nearest(name, names):
        return f"Did you mean {match}?"
    return f"Choose from {', '.join(names[:30])}." if names else "There are none."
