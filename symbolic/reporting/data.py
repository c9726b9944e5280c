"""Results as JSON. Formulas are strings as SymPy prints them, and names are ASCII identifiers."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..algebra.hurwitz import spelled_out
from ..algebra.kernels import substitute
from ..algebra.ring import size
from ..algebra.signs import NEGATIVE, POSITIVE, relation
from ..analysis.bifurcations import Threshold
from ..analysis.continuation import Bifurcation
from ..analysis.harvesting import Yield
from ..audit.runner import Findings
from ..audit.verdicts import Verdict
from ..notation import ascii_name
from ..wording import Message
from .derivation import Derivation, Steps

_WRITTEN_OUT = 1500  # A longer formula keeps its abbreviations.


class _Printer(sp.StrPrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return ascii_name(symbol.name)


def formula(value: Any) -> Any:
    """JSON for a formula, or for a list, matrix or table of them."""
    if isinstance(value, dict):
        return {formula(key): formula(item) for key, item in value.items()}
    if isinstance(value, sp.MatrixBase):
        return formula(value.tolist())
    if isinstance(value, list | tuple | sp.Tuple):
        return [formula(item) for item in value]
    if isinstance(value, sp.Basic):
        return _Printer({"order": "none" if size(value) > _WRITTEN_OUT else None}).doprint(value)
    return (
        str(sp.Float(value.real, 12) + sp.I * sp.Float(value.imag, 12))
        if isinstance(value, complex)
        else str(value)
        if isinstance(value, Message)
        else value
    )


def _equilibrium(step: Steps) -> dict[str, Any]:
    e = step.equilibrium
    bounds = [
        c for u, (low, high) in e.isolation.items() for c in (relation(u, POSITIVE, low), relation(u, NEGATIVE, high))
    ]
    exists = sp.And(*bounds) if bounds else step.exists
    stable, routh = spelled_out(step.stable, e.field.fresh) if step.stable is not None else (None, {})
    let: dict[sp.Symbol, sp.Expr] = {}
    for name, value in step.let.items():
        inner = {s: v for s, v in let.items() if s in value.free_symbols}
        let[name] = (
            substitute(value, inner)
            if size(value) * (1 + sum(map(size, inner.values()))) <= 20 * _WRITTEN_OUT
            else value
        )
    let |= routh
    point = {x: let[v] if v in let and size(let[v]) <= _WRITTEN_OUT else v for x, v in e.coordinates.items()}
    needed = {s for part in (exists, stable, *point.values()) if part is not None for s in part.free_symbols}
    for name, value in reversed(let.items()):
        needed |= value.free_symbols if name in needed else set()

    def own(part: sp.Basic | None) -> Any:
        return formula(substitute(part, e.unstarred) if part is not None and e.unstarred else part)

    entry = {
        "label": e.label.replace("{", "").replace("}", ""),
        "unknowns": formula(e.unknowns),
        "equations": formula(e.equations),
        "let": {formula(name): own(value) for name, value in let.items() if name in needed},
        "point": {formula(x): own(value) for x, value in point.items()},
        "exists": own(exists),
        "stable": own(stable),
    }
    if e.regime is not sp.true:
        entry |= {"regime": formula(e.regime), "on_switch": e.on_switch}
    entry |= {
        key: formula(step[name])
        for key, name in (("attracting", "attracting"), ("stable_in_level_set", "in_level_set"))
        if step[name] is not None
    }
    if e.is_numeric:
        eigenvalues = [[z.real, z.imag] for z in step["spectrum"].eigenvalues] if step["spectrum"] else []
        entry |= {
            "values": formula(e.values),
            "eigenvalues": eigenvalues,
            "stability": step["stability"],
            "type": step["type"],
        }
    return entry


def _bifurcation(b: Bifurcation) -> dict[str, Any]:
    extra = {"frequency": b.frequency, "lyapunov": b.lyapunov} if b.kind == "hopf" else {}
    return {
        "kind": b.kind,
        "value": b.value,
        "criticality": b.criticality,
        "exact": formula(b.exact),
        "point": formula(b.point),
        **extra,
    }


def _threshold(t: Threshold) -> dict[str, Any]:
    written_out = {
        key: None if part is None else t.equilibrium.expand(part)
        for key, part in (("equation", t.equation), ("provided", t.side), ("frequency", t.frequency))
    }
    return formula(
        {
            "kind": t.kind,
            "equilibrium": t.equilibrium.label,
            "parameter": t.parameter,
            "values": t.values,
            "criticality": t.criticality,
            **written_out,
        }
    )


def _yield(y: Yield) -> dict[str, Any]:
    return formula(
        {
            "equilibrium": y.equilibrium.label,
            "yield": y.value,
            "best": y.best,
            "maximum": y.maximum,
            "provided": y.condition,
            "attained": y.attained,
            "losses": y.losses,
            "collapse": y.collapse,
        }
    )


def derivation_data(d: Derivation) -> dict[str, Any]:
    model = d.model
    data = {
        "states": formula(model.states),
        "parameters": formula(model.parameters),
        "rhs": formula(model.rhs),
        "set": formula(model.fixed),
        "complete": d.equilibria.complete,
        "assumptions": formula([*model.assumptions, *d.equilibria.assumptions]),
        "equilibria": [_equilibrium(step) for step in d.steps],
        "singular": [
            formula(
                {
                    "unknowns": s.unknowns,
                    "equations": s.equations,
                    "point": s.point,
                    "exists": s.exists,
                    "tends_to_zero": s.tends_to_zero,
                }
            )
            for s in d["singular"] or []
        ],
        "conserved": formula(d["conserved"] or []),
        "unfinished": [
            {"step": "equilibria", "equations": formula(system), "reason": d.equilibria.reason}
            for system in d.equilibria.unfinished
        ]
        + [{"step": name, "equilibrium": label, "reason": reason} for name, label, reason in d.unfinished],
        "warnings": model.warnings,
    }
    if d["switches"]:
        data["switches"] = [
            {"surface": formula(s.surface), "continuous": s.continuous, "smooth": s.smooth} for s in d["switches"]
        ]
    if len(d.request.vary) == 1:
        scan = d["scan"]
        data["bifurcations"] = [_bifurcation(b) for b in scan.bifurcations] if scan else []
        data["other_critical_points"] = [_bifurcation(b) for b in scan.other] if scan else []
        data["bifurcations_complete"] = bool(scan and scan.complete and not scan.neutral)
    if found := d["map"]:
        data["map"] = {
            "boundaries": formula(found.boundaries),
            "regions": [
                [{"present": formula(p), "stability": s} for p, s in signature] for signature in found.signatures
            ],
        }
    if d.request.infected:
        method = d["r0"]
        data["r0"] = formula(method.value) if method else None
        if method:
            matrices = {name: m.applyfunc(method.equilibrium.expand) for name, m in (("F", method.F), ("V", method.V))}
            checks = {name: decision.holds for name, decision in (d["hypotheses"] or {}).items()}
            data["next_generation"] = formula(
                {
                    "equilibrium": method.equilibrium.label,
                    **matrices,
                    "polynomial": method.equilibrium.expand(method.polynomial),
                    "hypotheses": checks,
                }
            )
    if d["thresholds"] is not None:
        data["thresholds"] = [_threshold(t) for t in d["thresholds"]]
    if d["yields"] is not None:
        data["yields"] = [_yield(y) for y in d["yields"]]
    return data


def verdict_data(v: Verdict) -> dict[str, Any]:
    claim = v.claim
    optional = {
        "derived": formula(v.derived),
        "witness": formula(v.witness),
        "entries": v.entries,
        "repairs": [{"description": r.description, "target": r.target, **r.keys} for r in v.repairs],
        "inherited_from": v.inherited_from,
        "where": claim.where,
        "reading": claim.reading,
        "draft": claim.draft or None,
        "conclusion": claim.conclusion or None,
        "rests_on": sorted(v.rests_on),
        "also": [
            {"model": name, "verdict": w.verdict, "basis": w.basis, "explanation": w.explanation}
            for name, w in zip(claim.also, v.variants)
        ],
    }
    data = {"id": v.id, "kind": claim.kind, "verdict": v.verdict, "basis": v.basis, "explanation": v.explanation}
    return data | {key: value for key, value in optional.items() if value not in (None, "", [], {})}


def findings_data(findings: Findings) -> dict[str, Any]:
    return {
        "title": findings.audit.file.title,
        "counts": findings.counts,
        "claims": [verdict_data(v) for v in findings],
        "causes": [
            {"target": c.target, "model": c.model, "description": str(c.message), "mends": c.mends, "breaks": c.breaks}
            for c in findings.causes
        ],
        "unchecked": [entry.model_dump() for entry in findings.audit.file.unchecked],
        "warnings": [warning for model in findings.audit.models.values() for warning in model.warnings],
    }
