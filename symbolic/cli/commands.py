"""What each command does."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..audit.audit import papers
from ..audit.runner import run_audit
from ..errors import InputError
from ..inputs import locate, report_name
from ..reading.source import write_atomically
from ..reporting.data import derivation_data, findings_data, formula
from ..reporting.derivation import Derivation, Request
from ..reporting.escaping import printable
from ..reporting.folders import write_folder
from ..reporting.rendering import render_terminal
from .arguments import Choice, numbers
from .progress import Progress, each, progress

if TYPE_CHECKING:
    from ..reporting.publishing import Options, Published


def _print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=1))


def _free(request: Request) -> list[str]:
    """The parameters that an option needs left symbolic, whatever the file stores."""
    return [*request.vary, *filter(None, [request.harvest, request.parameter])]


def derive(file: str, choice: Choice, request: Request, as_json: bool) -> None:
    with progress() as say:
        model = choice.model(file, _free(request))
        try:
            derivation = Derivation(model, request, say)
        except InputError as error:
            raise error.in_file(file) from None
    if as_json:
        _print_json(derivation_data(derivation))
    else:
        print(render_terminal("derive", d=derivation))


def _targets(targets: Sequence[str] | None) -> list[str]:
    for target in targets or []:
        locate(target)
    return list(dict.fromkeys(targets or [str(path) for path in papers().values()]))


def _length(target: str) -> float:
    return locate(target).stat().st_size if locate(target).is_file() else 0


def _verify_one(target: str, choice: Choice, repairs: bool, as_json: bool, say: Progress) -> tuple[int, Any]:
    findings = run_audit(choice.audit(target), repairs, say)
    return findings.exit_code, findings_data(findings) if as_json else render_terminal("verify", findings=findings)


def verify(targets: Sequence[str] | None, choice: Choice, repairs: bool, as_json: bool) -> int:
    names = _targets(targets)
    codes, outputs = zip(*each(_verify_one, names, choice, repairs, as_json, cost=_length))
    if not as_json:
        print("\n\n".join(outputs))
    elif len(names) == 1:
        _print_json(outputs[0])
    else:
        claims = [
            {"paper": report_name(name), **claim}
            for name, output in zip(names, outputs)
            for claim in output.pop("claims")
        ]
        _print_json(
            {
                "claims": claims,
                "papers": [{"paper": report_name(name), **output} for name, output in zip(names, outputs)],
            }
        )
    return 1 if 1 in codes else int(max(codes))


def _report_one(target: str, out: Path, choice: Choice, options: Options, say: Progress) -> Published:
    from ..reporting.publishing import publish

    try:
        return publish(choice.audit(target, True, _free(options.request)), out / report_name(target), options, say)
    except InputError as error:
        raise error.in_file(target) from None


def report(targets: Sequence[str] | None, out: Path, choice: Choice, options: Options, as_json: bool) -> int:
    from ..reporting.publishing import publish_index

    names = _targets(targets)
    folders = [report_name(name) for name in names]
    if twice := next((name for name in folders if folders.count(name) > 1), None):
        raise InputError(
            f"Two of these would both be written to {out / twice}. Rename one, or report on them with different --out."
        )
    reports = each(_report_one, names, out, choice, options, cost=_length)
    index = publish_index(reports, out, options) if len(reports) > 1 else None
    if as_json:
        listed = [
            {"folder": str(r.folder), "files": r.files, "counts": r.counts, "problem": r.problem or None}
            for r in reports
        ]
        _print_json({"reports": listed, "index": str(index) if index else None})
    else:
        print(render_terminal("report", reports=reports, index=index))
    return int(any(r.tex_failed for r in reports))


def simulate(
    file: str,
    choice: Choice,
    initial: Sequence[str],
    until: float | None,
    step: float | None,
    out: Path,
    force: bool,
    as_json: bool,
) -> None:
    from ..budget import OutOfBudget
    from ..reporting.plates import Plate

    model, start = choice.model(file), numbers("--initial", initial)
    try:
        with progress() as say:
            say("simulating")
            run = model.simulate(start, until, step=step)
            plate = Plate("", Derivation(model), run).draw()
    except OutOfBudget as error:
        raise InputError(
            f"The simulation was stopped: {error}. Raise --seconds, or shorten --until.", file=file
        ) from None
    except InputError as error:
        raise error.in_file(file) from None
    rows = [
        ",".join(["t", *formula(model.states)]),
        *(",".join(f"{v:.12g}" for v in (t, *y)) for t, y in zip(run.times, run.values.T)),
    ]
    write_folder(
        out,
        {
            "solution.csv": "\n".join([*rows, ""]).encode(),
            "figure.pdf": plate.files["pdf"],
            "figure.svg": plate.files["svg"],
        },
        force,
    )
    chosen = [x for x in model.states if x not in model.initial | model.assignment(start, states=True)]
    if as_json:
        summary = {
            "initial": run.start,
            "chosen": chosen,
            "end": run.end,
            "stop": run.stop or None,
            "behaviour": run.behaviour,
            "peaks": run.peaks,
        }
        _print_json(formula({**summary, "switches": run.switches, "error": run.error, "folder": str(out)}))
    else:
        print(render_terminal("simulate", model=model, run=run, chosen=chosen, step=step, out=out))


def init(document: Path, out: Path | None, force: bool) -> None:
    from ..audit.drafting import draft_audit
    from ..reporting.drafts import draft_text

    draft = draft_audit(document)
    out = out or Path(document.name).with_suffix(".toml")
    if out.exists() and (not force or out.samefile(document)):
        raise InputError(
            "This file exists. Choose another name with --out, or overwrite it with --force.", file=str(out)
        )
    write_atomically(out, draft_text(draft))
    print(printable(render_terminal("init", draft=draft, out=out)))
