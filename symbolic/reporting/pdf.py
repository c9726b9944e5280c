"""Compile a report with pdflatex, without shell escape and under a time limit."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..wording import Message

SECONDS = 120


@dataclass(frozen=True)
class Compiled:
    """The PDF, or else the reason why there is none. `overfull` has the excess of each line that is too wide, in
    points.
    """

    pdf: bytes | None
    problem: Message | None = None
    overfull: tuple[float, ...] = ()


def _run(command: list[str], folder: str, seconds: float) -> bool:
    # A fixed date keeps the PDF the same from run to run, and TeX may open files only below its own folder.
    settings = {"SOURCE_DATE_EPOCH": "0", "openin_any": "p", "openout_any": "p", "max_print_line": "1000"}
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(
        command, cwd=folder, env=os.environ | settings, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
    )
    try:
        return process.wait(seconds) == 0
    finally:
        if process.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
            process.wait()


def compile_report(files: Mapping[str, bytes], seconds: float = SECONDS) -> Compiled:
    if not shutil.which("pdflatex"):
        return Compiled(None, Message("no_tex"))
    options = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    commands = [["latexmk", "-norc", "-pdf", *options]] if shutil.which("latexmk") else [["pdflatex", *options]] * 3
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_bytes(content)
        try:
            succeeded = all(_run(command, folder, seconds / len(commands)) for command in commands)
        except subprocess.TimeoutExpired:
            return Compiled(None, Message("tex_too_slow", seconds=seconds))
        log = Path(folder, "report.log").read_text(errors="replace") if Path(folder, "report.log").exists() else ""
        if succeeded and Path(folder, "report.pdf").exists():
            return Compiled(
                Path(folder, "report.pdf").read_bytes(),
                None,
                tuple(map(float, re.findall(r"Overfull \\hbox \(([\d.]+)pt", log))),
            )
    error, line = re.search(r"^! (.*)", log, re.MULTILINE), re.search(r"^l\.(\d+) ?(.*)", log, re.MULTILINE)
    return Compiled(
        None,
        Message(
            "tex_failed",
            error=error[1] if error else "no PDF was made.",
            line=line[1] if line else "?",
            text=line[2] if line else "",
        ),
    )
