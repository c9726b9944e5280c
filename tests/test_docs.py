"""The manual: every example runs and prints what is shown, and its tables cover the code."""

import doctest
import re
import shlex
import subprocess
import sys

import nbformat
import pytest
import typer.main
from nbclient import NotebookClient

import symbolic
from symbolic import cli
from symbolic.audit import schema
from symbolic.audit.kinds import JUDGES

from .conftest import ROOT
from .helpers import same

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WITH_EXAMPLES = [path for path in PAGES if re.search("```(console|python)", path.read_text(encoding="utf-8"))]
FENCE = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.M | re.S)
LENIENT = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def console(run, body):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
        program, *arguments = shlex.split(command)
        if program == "symbolic":
            printed = run(*arguments).out
        else:
            assert program == "python"
            printed = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout
        assert doctest.OutputChecker().check_output(shown, printed, LENIENT), f"{command} printed:\n{printed}"


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda p: p.name)
def test_examples_print_what_the_page_shows(path, run, write):
    names = {}
    for language, title, body in FENCE.findall(path.read_text(encoding="utf-8")):
        if title:
            write(title, body)
        elif language == "console":
            console(run, body)
        elif body.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(body, names, path.name, str(path), 0)
            assert doctest.DocTestRunner(optionflags=LENIENT).run(test, clear_globs=False).failed == 0
            names = test.globs
        elif language == "python":  # In a process of its own, because it registers a kind of claim.
            subprocess.run([sys.executable, "-c", body], check=True)
        else:
            assert language == "sh", f"a {language} block needs a title, so that an example can use it"


def test_the_notebook_runs_and_shows_mathematics_and_figures(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = {kind for output in outputs for kind in output.get("data", {})}
    assert {"text/latex", "image/png"} <= shown
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.parametrize("path", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(path):
    text = re.sub(r"`[^`\n]*`", "", FENCE.sub("", path.read_text(encoding="utf-8")))
    for link in re.findall(r"\]\(([^)]+)\)", text) + re.findall(r'src="([^"]+)"', text):
        name, _, anchor = link.partition("#")
        target = path.parent / name if name else path
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], link


def test_the_table_of_kinds_gives_the_keys_of_each():
    table = page("audit-file.md").split("\n## Kinds")[1].split("\n### ")[0]
    rows = dict(re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", table, re.M))
    assert set(rows) == set(schema.KINDS) == set(JUDGES)
    for kind, (needed, optional) in schema.KINDS.items():
        assert set(re.findall(r"\*\*`(\w+)`", rows[kind])) == needed - {"stated"}, kind
        assert set(re.findall(r"`(\w+)`", rows[kind])) <= needed | optional, kind


def test_every_option_is_in_the_manual():
    commands = typer.main.get_command(cli.app).commands.values()
    names = [(p.secondary_opts if p.default is True else p.opts)[0] for command in commands for p in command.params]
    options = {name for name in names if name.startswith("--")}
    assert {option for option in options if not re.search(f"`{option}[ `]", page("commands.md"))} == set()


def test_every_public_name_is_in_the_manual():
    names = [*symbolic.__all__, *(name for name in vars(symbolic.Model) if not name.startswith("_"))]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page("python.md"))] == []


def test_the_table_of_readings_is_true():
    table = page("models.md").split("## LaTeX formulas")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `(.+?)` \| `(.+?)` \|", table, re.M)
    assert len(rows) > 8
    for written, read in rows:
        (rate,) = symbolic.Model.from_latex(rf"\dot w = {written}").rhs.values()
        assert same(rate, read), written


def test_the_table_of_budgets_has_the_defaults():
    rows = re.findall(r"^\| `--[\w-]+` \| `(\w+)` \| ([\d,]+) \|", page("limits.md"), re.M)
    assert {name: int(value.replace(",", "")) for name, value in rows} == vars(symbolic.Budget())
