"""The audit file: its keys, and errors that name the line of a wrong one."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from ..errors import InputError, suggestion
from ..reading.source import Source

FORMAT = 1

Formula = Annotated[str, BeforeValidator(lambda v: str(v) if type(v) is int else v)]
Formulas = Annotated[list[Formula], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]
Table = dict[str, Formula]
Settings = Annotated[list[str | Table], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]

COMMON = {
    "kind",
    "id",
    "where",
    "says",
    "note",
    "reading",
    "model",
    "also",
    "set",
    "let",
    "symbols",
    "draft",
    "conclusion",
    "follows",
}
_AT = {"at", "regime", "if", "entries"}
_RUN = {"initial", "until", "step"}
# For each kind: the keys that it needs, and the others that it may have.
KINDS: dict[str, tuple[set[str], set[str]]] = {
    "equilibrium": ({"stated"}, {"regime", "if"}),
    "existence": ({"at"}, {"stated", "regime", "if", "iff"}),
    "count": ({"stated"}, {"at", "regime", "if", "iff"}),
    "jacobian": ({"stated"}, _AT | {"entry"}),
    "charpoly": ({"stated"}, _AT | {"variable"}),
    "coefficient": ({"stated", "power"}, _AT),
    "eigenvalues": ({"stated"}, _AT),
    "stability": ({"stated", "at"}, _AT | {"iff"}),
    "relation": ({"stated"}, _AT | {"iff"}),
    "roots": ({"stated", "sign"}, _AT | {"iff", "of", "variable"}),
    "sign_changes": ({"stated"}, _AT | {"iff", "of", "variable", "sign"}),
    "nullcline": ({"stated", "state"}, {"regime", "if"}),
    "polynomial": ({"stated", "at"}, _AT),
    "monotone": ({"stated", "of", "parameter"}, _AT),
    "system": ({"base"}, {"stated", "regime", "if"}),
    "rescaling": ({"target"}, {"variables", "time", "parameters"}),
    "switch": ({"stated"}, set()),
    "first_integral": ({"stated"}, {"regime", "if"}),
    "invariant": (set(), {"if"}),
    "bounded": (set(), {"stated", "if"}),
    "number": ({"stated", "of", "state"}, _RUN | {"versus", "peak"}),
    "behaviour": ({"stated"}, _RUN | {"at"}),
    "trend": ({"stated", "of", "state", "versus"}, _RUN),
    "bifurcation": ({"stated", "parameter", "value"}, {"if", "criticality"}),
    "r0": ({"stated", "infected"}, {"at", "if"}),
    "lyapunov": ({"stated", "at"}, {"if"}),
    "dulac": ({"stated"}, {"if"}),
    "cycle": ({"stated"}, {"if"}),
    "yield": ({"stated", "parameter", "of"}, {"at", "if", "state"}),
}


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Claim(_Table):
    kind: str
    id: Formula = ""
    where: Formula = ""
    says: str = ""
    note: str = ""
    reading: str = ""
    model: Formula = ""
    also: Formulas = []
    set: Settings = []
    let: Table = {}
    symbols: Formulas = []
    draft: bool = False
    conclusion: bool = False
    follows: Formula = ""
    stated: Formula | list[Formula] | list[list[Formula]] = ""
    at: Formula | list[Formula] | None = None
    regime: Formula = ""
    if_: Formulas = Field(default=[], alias="if")
    iff: Formulas = []
    entries: str = ""
    entry: tuple[int, int] | None = None
    variable: Formula = ""
    power: int = 0
    peak: int = Field(default=0, ge=0)
    sign: Literal["positive", "negative"] = "positive"
    of: Formula = ""
    state: Formula = ""
    parameter: Formula = ""
    base: Formula = ""
    target: Formula = ""
    variables: Table = {}
    time: Formula = ""
    parameters: Table = {}
    initial: Table = {}
    until: Formula = ""
    step: Formula = ""
    versus: Settings = []
    value: Formula = ""
    criticality: Literal["", "supercritical", "subcritical", "degenerate"] = ""
    infected: Formulas = []


class ModelTable(_Table):
    equations: str = ""
    file: str = ""
    system: Formula | None = None
    title: str = ""
    note: str = ""
    reading: str = ""
    assume: Formulas = []
    real: Formulas = []
    set: Settings = []
    let: Table = {}
    responses: Table = {}
    infected: Formulas = []
    harvest: Formula = ""
    parameter: Formula = ""
    derive: bool = True


class Figure(_Table):
    title: str = ""
    model: Formula = ""
    set: Settings = []
    initial: Table = {}
    until: Formula = ""
    step: Formula = ""
    vary: dict[str, tuple[Formula, Formula]] = {}


class Unchecked(_Table):
    where: Formula = ""
    says: str
    why: str


class AuditFile(_Table):
    format: int = FORMAT
    title: str = ""
    authors: str = ""
    note: str = ""
    syntax: Literal["latex", "plain"] = "latex"
    macros: str = ""
    file: str = ""
    model: ModelTable | None = None
    models: dict[str, ModelTable] = {}
    let: Table = {}
    sets: dict[str, Table] = {}
    claim: list[Claim] = []
    figure: list[Figure] = []
    unchecked: list[Unchecked] = []


_TABLES: dict[str, type[_Table]] = {
    "claim": Claim,
    "figure": Figure,
    "unchecked": Unchecked,
    "model": ModelTable,
    "models": ModelTable,
}
_STRINGS = re.compile(r"#[^\n]*|'''.*?'''|'[^'\n]*'|(\"\"\".*?\"\"\"|\"(?:\\.|[^\"\\\n])*\")", re.DOTALL)
# A backslash that TOML would swallow, or refuse, where LaTeX was meant.
_SWALLOWED = re.compile(
    r'\\\\|\\"|(\\(?:[bf]|t(?:au|heta|ilde|imes|ext|frac|o\b|anh)|n(?:u|e|eq|abla|onumber)\b(?![_\']*\s*\'\s*=)|r(?:ho|ight)|[^nrtuU\s"\\]|u(?![0-9a-fA-F]{4})|U(?![0-9a-fA-F]{8})))'
)


def line_of(source: Source, *path: str | int) -> int:
    """The line of a key, such as ("claim", 2, "stated"), or of the nearest table around it."""
    text, start, keys = source.text, 0, list(path)
    if len(keys) > 1 and (isinstance(keys[1], int) or keys[0] in ("models", "sets")):
        name = (
            rf"\[\s*{keys[0]}\s*\]"
            if isinstance(keys[1], int)
            else rf"{keys[0]}\s*\.\s*[\"']?{re.escape(keys[1])}[\"']?"
        )
        headers = list(re.finditer(rf"^[ \t]*\[\s*{name}\s*\]", text, re.MULTILINE))
        index = keys[1] if isinstance(keys[1], int) else 0
        start, keys = (headers[index].start(), keys[2:]) if index < len(headers) else (0, keys[:1])
    elif keys and (header := re.search(rf"^[ \t]*\[+\s*{re.escape(str(keys[0]))}\s*[\].]", text, re.MULTILINE)):
        start, keys = header.start(), keys[1:]
    end = re.compile(r"^[ \t]*\[\[?[\w.\"' -]+\]\]?[ \t]*(#.*)?$", re.MULTILINE).search(text, start + 2)
    key = (
        re.compile(rf"^[ \t]*[\"']?{re.escape(str(keys[0]))}[\"']?\s*=", re.MULTILINE).search(
            text, start, end.start() if end else len(text)
        )
        if keys
        else None
    )
    return source.line(key.start() if key else start)


def _toml(source: Source) -> dict[str, Any]:
    for string in _STRINGS.finditer(source.text):
        for escape in _SWALLOWED.finditer(string[1] or ""):
            if escape[1]:
                word = re.match(r"\\[A-Za-z]*", string[1][escape.start() :])
                problem = (
                    f"In double quotes, TOML takes {word[0] if word else ''} for an escape, not for LaTeX. "
                    "Use single quotes: '...'."
                )
                raise source.error(problem, string.start() + escape.start())
    try:
        return tomllib.loads(
            source.text, parse_float=lambda text: text.replace("_", "")
        )  # Digits as printed carry the precision.
    except tomllib.TOMLDecodeError as error:
        place = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)", str(error))
        problem = str(error)[: place.start()] if place else str(error)
        line, column = (
            (int(place[1]), int(place[2])) if place and place[1] else (source.line(len(source.text.rstrip())), 0)
        )
        hint = "Put formulas in single quotes, and those with a prime in three: '''x' '''."
        raise InputError(
            f"This is not valid TOML: {problem}. {hint}", file=source.file, line=line, column=column
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "The lists are nested too deeply, or a number is too long. Simplify them.", file=source.file
        ) from None


def read_audit_file(source: Source) -> AuditFile:
    data = _toml(source)

    def refuse(problem: str, *path: str | int) -> InputError:
        return InputError(problem, file=source.file, line=line_of(source, *path))

    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise refuse(
            f"This file is of format {data['format']}, and this release reads format {FORMAT}. "
            "Upgrade symbolic-stability.",
            "format",
        )
    return _validated(data, refuse)


def checked_claim(keys: dict[str, Any]) -> Claim:
    """A claim given in Python. Numbers keep the digits with which they print."""

    def text(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {str(k): text(v, key) for k, v in value.items()}
        if isinstance(value, list | tuple):
            return [text(v, key) for v in value]
        return value if isinstance(value, bool) or key in ("entry", "power", "peak") else str(value)

    return _validated(
        {"claim": [{key: text(value, key) for key, value in keys.items()}]}, lambda problem, *_: InputError(problem)
    ).claim[0]


def _validated(data: dict[str, Any], refuse: Callable[..., InputError]) -> AuditFile:
    try:
        result = AuditFile.model_validate(data)
    except ValidationError as invalid:
        error = min(invalid.errors(), key=lambda e: e["type"] != "extra_forbidden")
        path = error["loc"][
            : {"models": 3, "model": 2}.get(str(error["loc"][0]), 3 if error["loc"][0] in _TABLES else 1)
        ]
        key = str(path[-1] if isinstance(path[-1], str) else path[0])
        if error["type"] == "extra_forbidden":
            table = _TABLES[str(path[0])] if len(path) > 1 else AuditFile
            raise refuse(
                f"The key {key} is not known. {suggestion(key, (f.alias or n for n, f in table.model_fields.items()))}",
                *path,
            ) from None
        if error["type"] == "missing" and len(error["loc"]) == len(path):
            raise refuse(f"The key {key} is missing from this table. Add it.", *path) from None
        hint = f" Start each with [[{key}]]." if key in ("claim", "figure", "unchecked") else ""
        raise refuse(f"The value of {key} has the wrong form. {error['msg']}.{hint}", *path) from None
    seen: set[str] = set()
    for i, (claim, keys) in enumerate(zip(result.claim, data.get("claim", []))):
        if claim.kind not in KINDS:
            raise refuse(f"The kind {claim.kind} is not known. {suggestion(claim.kind, KINDS)}", "claim", i, "kind")
        needed, optional = KINDS[claim.kind]
        for key in sorted(keys.keys() - needed - optional - COMMON):
            raise refuse(
                f"The key {key} does not apply to the kind {claim.kind}. "
                f"Its own keys are {', '.join(sorted(needed | optional))}.",
                "claim",
                i,
                key,
            )
        for key in sorted(needed - keys.keys()):
            raise refuse(f"A claim of kind {claim.kind} needs the key {key}. Add it.", "claim", i)
        if claim.id in seen:
            raise refuse(f"Two claims have the id {claim.id}. Rename one.", "claim", i, "id")
        seen |= {claim.id} - {""}
    return result
