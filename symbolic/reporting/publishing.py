"""From an audit to the files of its report."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..audit.audit import Audit
from ..audit.runner import run_audit
from ..errors import InputError
from ..notation import spelling_key
from ..wording import Message
from .claims import Entry
from .data import findings_data
from .derivation import Derivation, Progress, Request
from .folders import write_folder
from .pdf import compile_report
from .plates import own_plate, plates_of
from .recheck import recheck_files
from .rendering import Page


@dataclass(frozen=True)
class Options:
    request: Request = field(default_factory=Request)
    templates: Sequence[Path] = ()
    fragment: bool = False
    pdf: bool = True
    force: bool = False


@dataclass(frozen=True)
class Published:
    """What was written, with what the index page says of it."""

    folder: Path
    title: str
    authors: str
    files: list[str]
    counts: dict[str, int]
    conclusions: tuple[int, int]  # How many stand, of how many.
    problem: str = ""
    tex_failed: bool = False
    overfull: tuple[float, ...] = ()


def _request(audit: Audit, name: str, given: Request) -> Request:
    table, scope = audit.tables[name], audit.scope(name)
    with audit.place(*(("models", name) if name in audit.file.models else ("model",))):
        own = Request(
            [scope.own(x, states=True) for x in table.infected],
            scope.own(table.harvest) if table.harvest else None,
            scope.own(table.parameter) if table.parameter else None,
            responses=audit.scope(name, [table.responses]).responses,
        )
    names = {spelling_key(s.name) for s in scope.field.signs}

    def applies(value: Any) -> bool:
        wanted = [value] if isinstance(value, str) else value
        return bool(wanted) and (len(audit.models) == 1 or all(spelling_key(str(w)) in names for w in wanted))

    return replace(own, **{key: value for key, value in vars(given).items() if applies(value)})


def _mark(audit: Audit) -> str:
    """How the claims write an equilibrium's coordinates."""
    patterns = {"star": r"\^\{?\*", "substar": r"_\{?\*", "hat": r"\\hat", "bar": r"\\bar", "tilde": r"\\tilde"}
    return max(patterns, key=lambda mark: len(re.findall(patterns[mark], audit.source.text)))


def _about(progress: Progress, name: str, step: str) -> None:
    progress(f"model {name}: {step}")


def publish(
    audit: Audit, folder: Path, options: Options | None = None, progress: Progress = lambda _: None
) -> Published:
    options = options or Options()
    for templates in options.templates:
        if not templates.is_dir():
            raise InputError("There is no such folder of templates. Check the path.", file=str(templates))
    derivations = {}
    for name, table in audit.tables.items():
        model = audit.model(name)
        request = _request(audit, name, options.request)
        derivations[name] = Derivation(model, request, partial(_about, progress, name)) if table.derive else None
    progress("figures")
    plates = [*plates_of(audit), *filter(None, (own_plate(d) for d in derivations.values() if d))]
    findings = run_audit(audit, progress=progress)
    content = {
        "audit": audit,
        "title": audit.file.title or folder.name,
        "findings": findings,
        "entries": {v.id: Entry(k, v, audit) for k, v in enumerate(findings, 1)},
        "sections": [
            (name, audit.tables[name], audit.model(name), d and d.in_full()) for name, d in derivations.items()
        ],
        "plates": plates,
    }
    progress("typesetting")
    pages = {"report.tex": ("latex", "document"), "report.html": ("html", "document")} | (
        {"fragment.tex": ("latex", "fragment")} if options.fragment else {}
    )
    texts = {
        file: Page(kind, options.templates, _mark(audit)).render(template, **content)
        for file, (kind, template) in pages.items()
    }
    if findings.claims:
        texts |= recheck_files(findings) | {"verdicts.json": json.dumps(findings_data(findings), indent=1) + "\n"}
    files = {name: text.encode() for name, text in texts.items()}
    files |= {f"figures/figure-{k}.pdf": plate.files["pdf"] for k, plate in enumerate(plates, 1) if plate.files}
    problem: Message | None = None
    overfull: tuple[float, ...] = ()
    if options.pdf:
        progress("running TeX")
        compiled = compile_report(files)
        files |= {"report.pdf": compiled.pdf} if compiled.pdf else {}
        problem, overfull = compiled.problem, compiled.overfull
    write_folder(folder, files, options.force)
    conclusions = [bool(v) for v in findings if v.claim.conclusion]
    failed = problem is not None and problem.key != "no_tex"
    return Published(
        folder,
        str(content["title"]),
        audit.file.authors,
        list(files),
        findings.counts,
        (sum(conclusions), len(conclusions)),
        str(problem or ""),
        failed,
        overfull,
    )


def publish_index(reports: Sequence[Published], out: Path, options: Options) -> Path:
    write_folder(
        out, {"index.html": Page("html", options.templates).render("index", reports=reports).encode()}, options.force
    )
    return out / "index.html"
