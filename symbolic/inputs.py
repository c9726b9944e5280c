"""From what the user names, a paper or a file, to a model or an audit."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from .analysis.model import Model
from .audit.audit import Audit, audit_of, load_audit, papers
from .budget import Budget
from .errors import InputError, nearest
from .reading.documents import System
from .reading.files import USES_VALUES, choose, describe, systems_in_file


def locate(target: str) -> Path:
    """A file, the claims.toml of a folder, or that of a paper that comes with the package."""
    path, known = Path(target), papers()
    try:
        if path.is_file():
            return path
        if (path / "claims.toml").is_file():
            return path / "claims.toml"
    except (OSError, ValueError):
        raise InputError("This is not a usable path. Check it.", file=target[:200]) from None
    if target in known:
        return known[target]
    if not path.suffix and not path.exists():
        hint = f"Did you mean {match}?" if (match := nearest(target, known)) else f"The papers are {', '.join(known)}."
        raise InputError(f"There is no such file or paper. {hint}", file=target)
    return path


def report_name(target: str) -> str:
    path = locate(target).resolve()
    return path.parent.name if path.name == "claims.toml" else path.stem.strip(".") or "model"


def _prepared(system: System, path: Path, values: bool | None, budget: Budget | None) -> Model:
    try:
        model = system.model
    except InputError as error:
        raise error.in_file(str(path)) from None
    model.budget = budget or model.budget
    return model.subs(model.values) if (path.suffix.lower() in USES_VALUES if values is None else values) else model


def open_model(
    target: str, system: str | int | None = None, values: bool | None = None, budget: Budget | None = None
) -> Model:
    path = locate(target)
    if path.suffix.lower() != ".toml":
        return _prepared(choose(systems_in_file(path), system, str(path)), path, values, budget)
    audit = load_audit(path, budget)
    options = [
        System(name, partial(audit.models.__getitem__ if values is False else audit.model, name))
        for name in audit.models
    ]
    return choose(options, system, str(path)).model


def open_audit(
    target: str,
    budget: Budget | None = None,
    any_file: bool = False,
    system: str | None = None,
    values: bool | None = None,
) -> Audit:
    """An audit file or, with `any_file`, an audit with no claims on the systems of a model file."""
    path = locate(target)
    if path.suffix.lower() == ".toml" or not path.is_file():
        return load_audit(path, budget)
    if not any_file:
        raise InputError(
            f"This file holds no claims. Give an audit file (.toml), or draft one with: symbolic init {path}",
            file=str(path),
        )
    systems = systems_in_file(path)
    chosen = [choose(systems, system, str(path))] if system else [s for s in systems if not s.problem] or systems[:1]
    models = {s.name: _prepared(s, path, values, budget) for s in chosen}
    first = next(iter(models.values()))
    first.warnings += [f"System {describe(s)}" for s in systems if s.problem and not system]
    return audit_of(models, title=first.name if len(models) == 1 and first.name else path.name)
