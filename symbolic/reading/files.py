"""The systems in a file of any supported kind."""

from __future__ import annotations

import contextlib
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..analysis.model import Model
from ..errors import InputError
from ..wording import plain
from .documents import System, plain_model, systems_in
from .markup import find_mathematics
from .sbml import sbml_model
from .source import Source, clean, read_source

DOCUMENTS = (".tex", ".md", ".rmd", ".qmd", ".ipynb", ".markdown")
USES_VALUES = (".txt", ".xml", ".sbml")  # Here stored values are part of the model; in a paper they are examples.


def systems_in_file(path: Path) -> list[System]:
    suffix = path.suffix.lower()
    if suffix not in (".py", *USES_VALUES, *DOCUMENTS) and path.is_file():
        raise InputError(
            "The kind of this file is not known. Name it .txt, .py, .tex, .md, .Rmd, .qmd, .ipynb, .xml or .toml.",
            file=str(path),
        )
    source = read_source(path)
    if suffix == ".py":
        return _python_systems(source)
    if suffix in USES_VALUES:
        return [System("1", lambda: plain_model(source) if suffix == ".txt" else sbml_model(source))]
    return systems_in_document(source, suffix)


def systems_in_document(source: Source, suffix: str = ".tex") -> list[System]:
    mathematics = find_mathematics(source, suffix)
    if found := systems_in(mathematics):
        return found
    notes = "".join(f" {warning}" for warning in mathematics.warnings)
    raise InputError(
        rf"No system of differential equations was found. Write each as \frac{{dx}}{{dt}} = ... or \dot x = ...{notes}",
        file=source.file,
    )


def model_from_text(text: str, latex: bool, system: str | int | None = None) -> Model:
    if not isinstance(text, str):
        raise InputError(f"The equations must be a string, not {type(text).__name__}.")
    if control := next((c for c in "\a\b\f\v" if c in text), None):
        raise Source(text).error(
            "A backslash has become a control character here. In Python, write the string as r'...'.",
            text.index(control),
        )
    source = Source(clean(text))
    return choose(systems_in_document(source), system).model if latex else plain_model(source)


def describe(system: System) -> str:
    place = "".join([f", line {system.line}" if system.line else "", f", ({system.label})" if system.label else ""])
    if problem := system.problem:
        return f"{system.name}{place}: not read. {problem.problem}"
    equations = ",  ".join(f"{x}' = {plain(f)}" for x, f in system.model.rhs.items())
    return f"{system.name}{place}: {equations if len(equations) < 150 else equations[:147] + '...'}"


def choose(systems: Sequence[System], wanted: str | int | None, file: str = "") -> System:
    """The system with this name or label. With none given there must be just one, or copies of one."""
    if wanted is None:
        if systems[0].name == "model":
            return systems[0]
        readable = [s for s in systems if not s.problem]
        if not readable or (
            len(readable) == len(systems) and all(s.model.rhs == systems[0].model.rhs for s in systems)
        ):
            return systems[0]
    for key in ("name", "label"):
        if found := next((s for s in systems if getattr(s, key) == str(wanted).strip("()")), None):
            return found
    problem = f"There are {len(systems)} systems" if wanted is None else f"There is no system {wanted}"
    listing = "\n".join(f"  {describe(s)}" for s in systems)
    raise InputError(f"{problem}. Pick one with --system, as in --system {systems[0].name}:\n{listing}", file=file)


def _python_systems(source: Source) -> list[System]:
    """Run a model file, and take its `models` dict, or else every Model or dict of rates that it names."""
    namespace: dict[str, Any] = {"__name__": "model", "__file__": source.file}
    try:
        with contextlib.redirect_stdout(sys.stderr):
            exec(compile(source.text, source.file, "exec"), namespace)
    except SyntaxError as error:
        raise InputError(
            f"{error.msg}. Correct the Python.", file=source.file, line=error.lineno or 0, column=error.offset or 0
        ) from None
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == source.file]
        problem = (
            str(error)
            if isinstance(error, InputError)
            else f"Running the file raised {type(error).__name__}: {error}. Correct the Python."
        )
        raise InputError(problem, file=source.file, line=(lines[-1] or 0) if lines else 0) from None
    named = namespace["models"] if isinstance(namespace.get("models"), dict) else namespace
    found = {str(name): value for name, value in named.items() if isinstance(value, Model)}
    if named is namespace and "model" in found:
        found = {"model": found["model"]} | found
    if not found and isinstance(rhs := namespace.get("model", namespace.get("rhs")), dict):
        try:
            found = {"model": Model(rhs)}
        except InputError as error:
            raise error.in_file(source.file) from None
    if not found:
        raise InputError(
            "The file declares no model. Add a line such as: model = Model({x: r*x*(1 - x/K)})", file=source.file
        )
    return [System(name, lambda model=model: model) for name, model in found.items()]  # type: ignore[misc]
