"""The values of --set, --vary and their like."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from ..analysis.field import VectorField
from ..analysis.model import Model
from ..audit.audit import Audit
from ..budget import Budget
from ..errors import InputError
from ..inputs import open_audit, open_model
from ..notation import ascii_name
from ..reading.grammar import Conventions
from ..reading.meaning import Meaning, parse
from ..reporting.derivation import Request


def _pairs(flag: str, texts: Sequence[str], example: str) -> Iterator[tuple[str, str]]:
    seen = set()
    for item in (item for text in texts for item in text.split(",") if item.strip()):
        name, sign, value = (part.strip() for part in item.partition("="))
        if not (name and sign and value):
            raise InputError(f"{flag}: {item.strip()} is not of the form {example}. Write decimals with a point.")
        if name in seen:
            raise InputError(f"{flag}: {name} is given twice. Remove one.")
        seen.add(name)
        yield ascii_name(name), value


def _number(flag: str, name: str, text: str) -> sp.Expr:
    try:
        value = Meaning(False, Conventions()).expression(parse(text, latex=False))
    except InputError as error:
        raise InputError(f"{flag}: in the value of {name}: {error.problem}") from None
    if value.free_symbols or not value.is_real:
        raise InputError(f"{flag}: the value of {name}, {text}, is not a real number. Write one such as 0.2 or 1/5.")
    return value


def numbers(flag: str, texts: Sequence[str]) -> dict[str, sp.Expr]:
    return {name: _number(flag, name, text) for name, text in _pairs(flag, texts, "a=1")}


def request(vary: Sequence[str] | None, infected: str, harvest: str | None, parameter: str | None) -> Request:
    ranges = {}
    for name, text in _pairs("--vary", vary or [], "a=1:12"):
        if text.count(":") != 1:
            raise InputError(f"--vary: {name}={text} is not of the form a=1:12. Give both ends of the range.")
        low, high = (_number("--vary", name, end) for end in text.split(":"))
        ranges[name] = low, high
    return Request(re.findall(r"[^,\s]+", infected), harvest, parameter, ranges)


@dataclass(frozen=True)
class Choice:
    """Which model of a file is meant, and with which values."""

    system: str | None
    values: bool | None
    settings: Sequence[str]
    budget: Budget

    def model(self, file: str, free: Sequence[str] = ()) -> Model:
        """The model, with --set before the values that the file stores, and the `free` parameters left open."""
        given = numbers("--set", self.settings)
        model = open_model(file, self.system, self.values, self.budget)
        return _with_values(model, given, free, file)

    def audit(self, target: str, any_file: bool = False, free: Sequence[str] = ()) -> Audit:
        given, audit = (
            numbers("--set", self.settings),
            open_audit(target, self.budget, any_file, self.system, self.values),
        )
        known = {name: [n for n in given if _has(model.unset, n)] for name, model in audit.models.items()}
        for name in given.keys() - {n for names in known.values() for n in names}:
            _with_values(next(iter(audit.models.values())), {name: given[name]}, (), target)
        for name, model in audit.models.items():
            if audit.source.file:
                audit.overrides |= {ascii_name(model.parameter(n).name): given[n] for n in known[name]}
            else:
                audit.models[name] = _with_values(
                    model, {n: given[n] for n in known[name]}, [p for p in free if _has(model.unset, p)], target
                )
        return audit


def _has(model: VectorField, name: str) -> bool:
    try:
        model.parameter(name)
    except InputError:
        return False
    return True


def _with_values(model: Model, given: dict[str, sp.Expr], free: Sequence[str], file: str) -> Model:
    whole = model.unset
    try:
        values = model.fixed | whole.assignment(given)
        return whole.subs({p: v for p, v in values.items() if p not in [whole.parameter(name) for name in free]})
    except InputError as error:
        raise InputError(f"in the options: {error.problem}", file=file) from None
