"""An audit file with its models loaded."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import sympy as sp

from ..algebra.kernels import substitute
from ..analysis.model import Model
from ..budget import Budget
from ..errors import InputError, suggestion
from ..reading.documents import System
from ..reading.files import USES_VALUES, choose, model_from_text, systems_in_file
from ..reading.macros import Macros
from ..reading.source import Source, read_source
from ..reading.tokens import latex_tokens
from ..wording import resource
from .schema import AuditFile, Claim, ModelTable, line_of, read_audit_file
from .scope import Scope


def papers() -> dict[str, Path]:
    """The audit files that come with the package, by name."""
    return {path.parent.name: path for path in sorted(resource("models").glob("*/claims.toml"))}


@dataclass
class Audit:
    """`models` are as declared, before the values under their tables' `set` are put in."""

    file: AuditFile
    models: dict[str, Model]
    tables: dict[str, ModelTable]
    source: Source = field(default_factory=lambda: Source(""))
    macros: Macros | None = None
    overrides: dict[str, sp.Expr] = field(default_factory=dict)  # From the command line, by parameter name.

    def __post_init__(self) -> None:
        self.claims = [
            c if c.id else c.model_copy(update={"id": self._free_id(k)}) for k, c in enumerate(self.file.claim, 1)
        ]

    def _free_id(self, k: int) -> str:
        name = f"claim-{k}"
        return name + "'" * any(c.id == name for c in self.file.claim)

    @property
    def latex(self) -> bool:
        return self.file.syntax == "latex"

    def claim(self, name: str) -> Claim:
        found = next((c for c in self.claims if c.id == name), None)
        if found is None:
            raise InputError(f"No claim has the id {name}. {suggestion(name, (c.id for c in self.file.claim if c.id))}")
        return found

    def model_name(self, wanted: str) -> str:
        if wanted in self.models or (not wanted and (len(self.models) == 1 or "model" in self.models)):
            return wanted or ("model" if "model" in self.models else next(iter(self.models)))
        problem = f"There is no model {wanted}." if wanted else "There are several models, so add the key model."
        raise InputError(f"{problem} {suggestion(wanted, self.models)}")

    def scope(
        self, name: str, settings: Sequence[str | Mapping[str, str]] = (), let: Mapping[str, str] | None = None
    ) -> Scope:
        """The names of a model, with the values of its own table and of `settings`."""
        table = self.tables[name]
        scope = Scope(self.models[name], self.latex, {**self.file.let, **table.let, **(let or {})}, self.macros)
        for layer in [*table.set, *settings]:
            if isinstance(layer, str) and layer not in self.file.sets:
                raise InputError(f"There is no parameter set {layer}. {suggestion(layer, self.file.sets)}")
            for key, text in (self.file.sets[layer] if isinstance(layer, str) else layer).items():
                self._assign(scope, key, text)
        for key, value in self.overrides.items():
            if key in scope.symbols:
                scope.settings.setdefault(scope.symbols[key], value)
        for _ in range(len(scope.settings)):
            scope.settings = {
                p: substitute(v, scope.settings) if v.free_symbols else v for p, v in scope.settings.items()
            }
        if any(v.has(*scope.settings, *scope.field.states) for v in scope.settings.values()):
            raise InputError(
                "A value under set depends on itself or on a state. Give it in numbers and other parameters."
            )
        return scope

    def _assign(self, scope: Scope, key: str, text: str) -> None:
        head = scope.head(key)
        if head.kind != "call":
            plain_number = re.fullmatch(r"[-+]?[\d.]+e[-+]?\d+|[a-z]*inf|nan", text)
            scope.settings[scope.own(key)] = Scope(scope.field, False).read(text) if plain_number else scope.read(text)
            return
        if head.text not in scope.functions:
            raise InputError(f"The model has no function {head.text}. {suggestion(head.text, scope.functions)}")
        slots = {a.text: sp.Dummy() for a in head.args}
        body = scope.parse(text)
        for node in body.walk():  # A response brings parameters of its own.
            if node.kind == "name" and node.text not in (*slots, *scope.symbols, *scope.let, "e"):
                scope.symbols[node.text] = sp.Symbol(node.text)
        with scope.binding(slots):
            scope.responses[scope.functions[head.text]] = sp.Lambda(tuple(slots.values()), scope.expression(body))
        scope.field = scope.field.subs({scope.functions[head.text]: scope.responses[scope.functions[head.text]]})

    def model(self, name: str, settings: Sequence[str | Mapping[str, str]] = ()) -> Model:
        scope = self.scope(name, settings)
        return scope.field.subs(scope.settings)  # type: ignore[return-value]

    @contextmanager
    def place(self, *path: str | int) -> Iterator[None]:
        """Give any error inside the place of this key."""
        try:
            yield
        except InputError as error:
            if error.file:
                raise
            raise InputError(error.problem, file=self.source.file, line=line_of(self.source, *path)) from None


def load_audit(path: Path, budget: Budget | None = None) -> Audit:
    source = read_source(path)
    file = read_audit_file(source)
    audit = Audit(file, {}, dict(file.models) | ({"model": file.model} if file.model else {}), source)
    with audit.place("macros"):
        audit.macros = Macros()
        audit.macros.expand(latex_tokens(Source(file.macros)))
    files: dict[str, list[System]] = {}

    def systems(name: str) -> list[System]:
        if name not in files:
            if name.lower().endswith(".toml"):
                raise InputError("A model's file cannot be an audit file. Name the file that declares the model.")
            files[name] = systems_in_file(path.parent / name)
        return files[name]

    shared = file.file or (file.model.file if file.model and not file.model.system else "")
    if (
        shared
        and (not audit.tables or audit.tables.keys() == {"model"})
        and len(found := systems(shared)) > 1
        and shared.endswith(".py")
    ):
        audit.tables = {s.name: file.model or ModelTable() for s in found}
    elif shared and not audit.tables:
        audit.tables = {"model": ModelTable()}
    if not audit.tables:
        raise InputError(
            "The audit file has no model. Add a [model] table with equations or a file.", file=source.file, line=1
        )
    for name, table in audit.tables.items():
        where = ("models", name) if name in file.models else ("model",)
        with audit.place(*where):
            if bool(table.equations) == bool(table.file or (file.file and not table.equations)):
                raise InputError("A model needs either equations or a file. Give one of the two.")
            if table.equations:
                model = _from_equations(audit, table, line_of(source, *where, "equations"))
            else:
                options = systems(table.file or file.file)
                named = name if any(name in (s.name, s.label) for s in options) else None
                model = choose(options, table.system or named, str(path.parent / (table.file or file.file))).model
            model = model.derived(model.rhs)
            model.budget = budget
        with audit.place(*where, "assume"):
            scope = Scope(model, audit.latex, {**file.let, **table.let}, audit.macros)
            extra = [scope.condition(scope.parse(text)) for text in table.assume]
            real = [*model.real, *(model.symbol(scope.head(text).text) for text in table.real)]
            loaded = Model(
                model.rhs,
                [*model.assumptions, *extra],
                real=real,
                values=model.values,
                initial=model.initial,
                name=table.title or model.name,
                budget=budget,
            )
            loaded.warnings = model.warnings
            audit.models[name] = loaded
        if table.equations or Path(table.file or file.file).suffix.lower() in USES_VALUES:
            stored = {p.name: str(v) for p, v in loaded.values.items() if v.is_Rational}
            audit.tables[name] = table.model_copy(update={"set": [stored, *table.set]}) if stored else table
        with audit.place(*where, "set"):
            audit.model(name)
    return audit


def _from_equations(audit: Audit, table: ModelTable, line: int) -> Model:
    lines = audit.source.text.split("\n")
    first = line + (lines[line - 1].rstrip()[-3:] in ("'''", '"""') and lines[line - 1].count("=") == 1)
    macros = " ".join(audit.file.macros.split("\n")) if audit.latex else ""
    try:
        return model_from_text(macros + table.equations, audit.latex, table.system)
    except InputError as error:
        column = error.column if first > line and (error.line > 1 or not macros) else 0
        raise InputError(
            error.problem, file=audit.source.file, line=first + max(error.line - 1, 0), column=column
        ) from None


def audit_of(models: Mapping[str, Model], claims: Sequence[Claim] = (), title: str = "", latex: bool = True) -> Audit:
    """An audit that comes from no file."""
    file = AuditFile(title=title, claim=list(claims), syntax="latex" if latex else "plain")
    return Audit(file, dict(models), {name: ModelTable() for name in models})
