"""The package's public functions."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from .analysis import model as analysis
from .audit.audit import audit_of
from .audit.runner import Findings, run_audit
from .audit.schema import checked_claim
from .audit.verdicts import Verdict
from .budget import Budget
from .errors import InputError
from .inputs import open_audit, open_model, report_name
from .reading.files import model_from_text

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


def check(model: analysis.Model, kind: str, stated: Any = "", *, syntax: str = "latex", **keys: Any) -> Verdict:
    """The verdict on one claim, given with the keys of an audit file. Write `if_` for the key `if`."""
    if syntax not in ("latex", "plain"):
        raise InputError(f"syntax must be latex or plain, not {syntax!r}.")
    claim = checked_claim(
        {"kind": kind, **({"stated": stated} if stated != "" else {}), **{k.rstrip("_"): v for k, v in keys.items()}}
    )
    return run_audit(audit_of({"model": model}, [claim], latex=syntax == "latex")).claims[0]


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
