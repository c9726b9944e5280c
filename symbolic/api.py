"""The package's public functions."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sympy as sp

from .analysis import model as analysis
from .audit.audit import audit_of
from .audit.runner import Findings, run_audit
from .audit.schema import ModelTable, checked_claim
from .audit.verdicts import Verdict
from .budget import Budget
from .errors import InputError
from .inputs import open_audit, open_model, report_name
from .notation import ascii_name
from .reading.files import model_from_text
from .reading.meaning import parse
from .reading.tree import to_latex

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .analysis.simulation import Trajectory

Target = str | os.PathLike[str]


class Model(analysis.Model):
    __doc__ = analysis.Model.__doc__

    @classmethod
    def from_latex(cls, text: str, system: str | int | None = None) -> Model:
        """The system in some LaTeX, or the one of several that has this number or label. See its `warnings`."""
        return _public(model_from_text(text, True, system))

    @classmethod
    def from_text(cls, text: str) -> Model:
        """The system in plain text, such as "x' = r*x*(1 - x/K)". Values that it gives are kept in `values`."""
        return _public(model_from_text(text, False))


def _public(model: analysis.Model) -> Model:
    result = Model.__new__(Model)
    vars(result).update(vars(model), memo={}, unset=result if model.unset is model else model.unset)
    return result


def load(
    path: Target, system: str | int | None = None, *, values: bool | None = None, budget: Budget | None = None
) -> Model:
    """The model in a file of any supported kind. Only a .py file is executed.

    With `values`, the parameter values that the file stores are put in. By default they are for plain text and SBML.
    """
    return _public(open_model(os.fspath(path), system, values, budget))


def verify(target: Target, *, budget: Budget | None = None) -> Findings:
    """The verdicts on an audit file, or on one of the papers that come with the package."""
    return run_audit(open_audit(os.fspath(target), budget))


def check(model: analysis.Model, kind: str, stated: Any = "", *, syntax: str | None = None, **keys: Any) -> Verdict:
    """The verdict on one claim, given with the keys of an audit file. Write `if_` for the key `if`.

    Strings are LaTeX, unless `syntax` is "plain" or some formula is given as a SymPy object.
    """
    if not isinstance(model, analysis.Model):
        raise InputError(f"The first argument must be a Model, not {type(model).__name__}.")
    if syntax not in (None, "latex", "plain"):
        raise InputError(f"syntax must be latex or plain, not {syntax!r}.")
    given = {"kind": kind, **({} if isinstance(stated, str) and not stated else {"stated": stated}), **keys}
    latex = syntax == "latex" if syntax else not _has_sympy(list(given.values()))
    claim = checked_claim({key.rstrip("_"): _as_text(value, latex) for key, value in given.items()})
    # A value that was put in keeps its name, so that the claim can still use it.
    fixed = {ascii_name(p.name): _as_text(v, latex) for p, v in model.fixed.items() if p in model.unset.signs}
    audit = audit_of({"model": model.unset}, [claim], latex=latex)
    audit.tables["model"] = ModelTable(set=[fixed])
    return run_audit(audit).claims[0]


def _has_sympy(value: Any) -> bool:
    if isinstance(value, list | tuple | dict):
        return any(map(_has_sympy, value.values() if isinstance(value, dict) else value))
    return isinstance(value, sp.Basic | sp.MatrixBase) and bool(value.free_symbols)


def _as_text(value: Any, latex: bool) -> Any:
    if isinstance(value, dict):
        return {_as_text(key, False): _as_text(item, latex) for key, item in value.items()}
    if isinstance(value, list | tuple | sp.Tuple | sp.MatrixBase):
        return [_as_text(item, latex) for item in (value.tolist() if isinstance(value, sp.MatrixBase) else value)]
    if not isinstance(value, sp.Basic):
        return value
    text = str(value.xreplace({s: sp.Symbol(ascii_name(s.name)) for s in value.free_symbols}))
    return to_latex(parse(text, latex=False)) if latex else text


def plot(what: Any, ax: Axes | None = None, *, orbit: Trajectory | None = None, state: Any = None) -> Axes:
    """Draw on Matplotlib axes, or on new ones, and return them.

    A model gives its phase portrait, with an `orbit` if one is given. The result of `simulate` gives a time series,
    that of `vary` the bifurcation diagram of a `state`, and that of `parameter_map` its regions.
    """
    from .reporting import figures

    if isinstance(what, analysis.Model):
        return figures.phase_portrait(what, orbit, ax)
    if isinstance(what, figures.Trajectory):
        return figures.time_series(what, ax)
    if isinstance(what, figures.Scan):
        return figures.bifurcation_diagram(what, state, ax)
    if isinstance(what, figures.ParameterMap):
        return figures.region_map(what, ax)
    raise InputError(f"Give a model, or a result of simulate, vary or parameter_map, not {type(what).__name__}.")


def report(
    source: Target | analysis.Model, out: Target = "reports", *, name: str | None = None, budget: Budget | None = None
) -> Path:
    """Write the report on a model, a file or a paper into out/name, and return that folder."""
    from .reporting.publishing import publish

    if isinstance(source, analysis.Model):
        audit, default = audit_of({"model": source}, title=source.name), "model"
    else:
        audit, default = open_audit(os.fspath(source), budget, any_file=True), report_name(os.fspath(source))
    return publish(audit, Path(out, name or default)).folder
