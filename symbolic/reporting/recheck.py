"""The script that confirms the verdicts with SymPy alone, and the Z3 problems that go with it."""

from __future__ import annotations

import builtins
import keyword
import re
from typing import Any

import sympy as sp

from ..algebra.reals import Enclosed, approximate
from ..audit.runner import Findings
from ..audit.verdicts import REFUTED, VERIFIED, Evidence
from ..notation import ascii_name
from .rendering import render_text

_RELATIONS = {"==": "Eq", "!=": "Ne", "<": "Lt", "<=": "Le", ">": "Gt", ">=": "Ge"}
# The script's own names, which no symbol of the model may hide.
_RESERVED = {
    *("sp", "at", "R", "json", "sys", "Path", "partial", "check", "finish", "At", "truth", "number", "vanishes"),
    *(
        "solved",
        "results",
        "skipped",
        "MODELS",
        "UNCONFIRMED",
        "DIGITS",
        "TINY",
        *_RELATIONS.values(),
    ),
    *(name for name in dir(builtins) if name.islower() and len(name) > 1),
}


def _identifier(name: str) -> str:
    if name.startswith("at."):
        return name
    name = ascii_name(name)
    return f"{name}_" if keyword.iskeyword(name) or name in _RESERVED or name.startswith("_") else name


class _Code(sp.StrPrinter):
    """Python that builds the expression exactly, with every SymPy name prefixed."""

    def _print(self, e: Any, **settings: Any) -> str:
        if isinstance(e, dict):
            return "{" + ", ".join(f"{self._print(k)}: {self._print(v)}" for k, v in e.items()) + "}"
        if isinstance(e, list | tuple | sp.Tuple):
            return "[" + ", ".join(map(self._print, e)) + "]"
        if isinstance(e, Enclosed | sp.CRootOf):
            return f'sp.Float("{e.evalf(70)}", 70)' if approximate(e) else "0"
        if e.is_Symbol:
            return _identifier(e.name)
        if e.is_Rational and not e.is_Integer:
            return f"R({e.p}, {e.q})"
        if e.is_Pow and (e.base.is_Integer or not e.exp.is_Integer):
            return f"sp.Pow({self._print(e.base)}, {self._print(e.exp)})"
        if e.is_Add or e.is_Mul or e.is_Pow or e.is_Integer:
            return str(super()._print(e, **settings))
        if e.is_Relational:
            return f"{_RELATIONS[e.rel_op]}({self._print(e.lhs)}, {self._print(e.rhs)})"
        if not e.args and not e.is_Function:
            return {sp.true: "sp.true", sp.false: "sp.false"}.get(e, f"sp.{e}")
        if isinstance(e, sp.Derivative):
            return f"sp.diff({', '.join(map(self._print, (e.expr, *e.variables)))})"
        name = _identifier(e.func.__name__) if isinstance(e, sp.core.function.AppliedUndef) else f"sp.{e.func.__name__}"
        return f"{name}({', '.join(map(self._print, e.args))})"

    def _print_Mul(self, e: sp.Mul) -> str:
        coefficient, rest = e.as_coeff_Mul()
        if coefficient.is_Integer and not any(f.is_Pow and f.base.is_Integer for f in e.args):
            return str(super()._print_Mul(e))
        return "*".join(
            f"({self._print(f)})" if f.is_Add else self._print(f) for f in (coefficient, *sp.Mul.make_args(rest))
        )


def _parts(fact: Evidence) -> list[sp.Basic]:
    return [
        *fact.field.states,
        *fact.field.rhs.values(),
        *fact.point.values(),
        *fact.hypotheses,
        fact.statement,
        *(fact.witness or {}),
    ]


def recheck_files(findings: Findings) -> dict[str, str]:
    code = _Code().doprint
    files: dict[str, str] = {}
    models: list[str] = []
    checks, unconfirmed = [], []
    decided = [v for v in findings if v.verdict in (VERIFIED, REFUTED)]
    for verdict in decided:
        for fact in verdict.evidence:
            if (rhs := code(fact.field.rhs)) not in models:
                models.append(rhs)
            point = {x: value for x, value in fact.point.items() if x != value}
            arguments = {
                "point": point,
                "given": list(dict.fromkeys(fact.hypotheses)),
                "witness": fact.witness,
                "solve_for": fact.pivots if fact.witness is None else None,
            }
            shown = {
                key: code(value)
                for key, value in arguments.items()
                if value or (key == "witness" and value is not None)
            }
            if fact.at_rest:
                shown["equilibrium"] = "True"
            checks.append(
                {
                    "id": repr(verdict.id),
                    "verdict": verdict.verdict,
                    "model": models.index(rhs),
                    "statement": code(fact.statement),
                    "arguments": shown,
                }
            )
        names = [
            f"z3/{re.sub(r'[^A-Za-z0-9.-]+', '_', verdict.id)[:60]}-{len(files) + k}.smt2"
            for k in range(1, len(verdict.problems) + 1)
        ]
        files |= dict(zip(names, verdict.problems))
        if verdict.rests_on or not verdict.evidence:
            unconfirmed.append(
                {
                    "id": repr(verdict.id),
                    "verdict": verdict.verdict,
                    "methods": sorted(verdict.rests_on or {"engine"}),
                    "files": names,
                }
            )
    parts = [part for verdict in decided for fact in verdict.evidence for part in _parts(fact)]
    symbols = sorted(
        {_identifier(s.name) for part in parts for s in part.atoms(sp.Symbol) if not s.name.startswith("at.")}
    )
    functions = sorted(
        {_identifier(f.func.__name__) for part in parts for f in part.atoms(sp.core.function.AppliedUndef)}
        - {"at.rate", "at.count", "at.near"}
    )
    return files | {
        "recheck.py": render_text(
            "recheck.py.j2", models=models, checks=checks, unconfirmed=unconfirmed, symbols=symbols, functions=functions
        )
    }
