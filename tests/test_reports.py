import json
import os
import shutil
import subprocess
import sys

import pytest

from symbolic.audit.audit import papers
from symbolic.inputs import open_audit
from symbolic.reporting import pdf
from symbolic.reporting.publishing import Options, publish

from .helpers import AUDIT, HOSTILE, PREDATION, ROSENZWEIG, SEIR

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")


def text_of(path):
    return " ".join(subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True, check=True).stdout.split())


def recheck(folder):
    script = "import runpy, sys; sys.modules['symbolic'] = None; runpy.run_path('recheck.py', run_name='__main__')"
    return subprocess.run([sys.executable, "-c", script], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("name", papers())
def test_a_papers_report_compiles_fits_the_page_and_is_rechecked(name, tmp_path):
    published = publish(open_audit(name), tmp_path)
    assert not published.tex_failed and not [excess for excess in published.overfull if excess > 1]
    assert "did not finish" not in (tmp_path / "report.tex").read_text()
    done = recheck(tmp_path)
    assert done.returncode == 0 and ", 0 failed" in done.stdout, done.stdout + done.stderr


def test_recheck_fails_when_a_verdict_is_tampered_with(run, write, tmp_path):
    run("report", write("a.toml", AUDIT), "--no-pdf")
    folder = tmp_path / "reports/a"
    assert recheck(folder).stdout.endswith("3 confirmed, 0 failed\n")
    for name, old, new in (("verdicts.json", '"verdict": "refuted"', '"verdict": "verified"'), ("recheck.py", ', "refuted", 0', ', "verified", 0')):  # fmt: skip
        original = (folder / name).read_text()
        (folder / name).write_text(original.replace(old, new))
        assert recheck(folder).returncode == 1
    # With both changed alike, only the mathematics can tell.
    assert "FAILED: 'slip'" in recheck(folder).stdout


def test_z3_problems_are_saved_and_unsatisfiable(run, write, tmp_path):
    import z3

    claim = "[[claim]]\nkind = 'relation'\nstated = 'r^4K^2 + r^2K^4 + 1 \\ge 3r^2K^2'\n"
    run("report", write("a.toml", AUDIT + claim), "--no-pdf")
    (problem,) = (tmp_path / "reports/a/z3").iterdir()
    solver = z3.SolverFor("QF_NRA")
    solver.from_file(str(problem))
    assert solver.check() == z3.unsat and problem.name in recheck(tmp_path / "reports/a").stdout


def test_the_same_input_gives_the_same_files(write, tmp_path):
    source = write("a.toml", AUDIT.replace("[model]", "[model]\nassume = ['0 < e < 1', '0 < m < r < 2']"))
    for seed in "12":
        command = [sys.executable, "-m", "symbolic", "report", source, "--no-pdf", "--out", tmp_path / seed]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, check=True, capture_output=True)
    assert (tmp_path / "1/a/.symbolic.json").read_text() == (tmp_path / "2/a/.symbolic.json").read_text()


@needs_tex
def test_users_text_stays_text(run, write, tmp_path):
    assert run("report", write("a.toml", f"title = '''{HOSTILE}'''\n" + AUDIT)).code == 0
    printed = text_of(tmp_path / "reports/a/report.pdf")
    assert all(piece in printed for piece in ("50% &", "<script>", "input{x}", "#1", "Repair"))
    assert "<script>alert" not in (tmp_path / "reports/a/report.html").read_text()


@needs_tex
@pytest.mark.parametrize(
    "model, options, words",
    [
        (ROSENZWEIG, [], ["Routh-Hurwitz", "Hopf", "supercritical", "Nondimensionalisation", "periodic orbit"]),
        (SEIR, ["--infected", "E,I"], ["next-generation", "sensitivity", "never backward", "LaSalle"]),
        (ROSENZWEIG, ["--set", "r=1,a=1,b=1,c=2,m=1", "--vary", "K=0.5:5"], ["Figure 1", "supercritical Hopf"]),
        (ROSENZWEIG, ["--set", "r=1,a=1,b=1,c=2", "--vary", "K=0:6,m=0:2"], ["Figure 1", "Region"]),
        ("x' = r*x*(1 - x/K) - q*E*x", ["--harvest", "E"], ["sustainable yield"]),
    ],
)
def test_a_model_alone_gets_its_derivation(model, options, words, run, write, tmp_path):
    assert run("report", write("m.txt", model), *options).code == 0
    printed = text_of(tmp_path / "reports/m/report.pdf")
    assert [word for word in words if word not in printed] == [] and "claims" not in printed


@needs_tex
def test_long_formulas_stay_on_the_page(write, tmp_path):
    terms = " - ".join(f"a_{k}*x*y/(b_{k} + c_{k}*x)" for k in range(2))
    model = write(
        "m.txt", f"x' = r*x*(1 - x/K) - {terms}\ny' = ({' + '.join(f'p_{k}*q_{k}' for k in range(14))})/s - m*y"
    )
    published = publish(open_audit(str(model), any_file=True), tmp_path / "out")
    assert "report.pdf" in published.files and not [excess for excess in published.overfull if excess > 1]


@needs_tex
def test_a_fragment_compiles_in_a_manuscript(run, write, tmp_path):
    run("report", write("a.toml", AUDIT), "--fragment", "--no-pdf")
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb,array,booktabs,longtable,graphicx}"
    files = {"report.tex": (preamble + r"\begin{document}\appendix\input{fragment}\end{document}").encode()}
    assert pdf.compile_report(files | {"fragment.tex": (tmp_path / "reports/a/fragment.tex").read_bytes()}).pdf


def test_own_templates_replace_the_built_in_ones(run, write, tmp_path):
    write("mine/report/summary.j2", "Our lab found << findings.counts.refuted >> slip.")
    run("report", write("a.toml", AUDIT), "--templates", "mine", "--no-pdf")
    assert "Our lab found 1 slip." in (tmp_path / "reports/a/report.tex").read_text()
    write("mine/report/summary.j2", "\n<% if %>")
    assert "summary.j2, line 2" in run("report", "a.toml", "--templates", "mine", "--no-pdf").err


def test_without_tex_the_source_is_written_with_advice(run, write, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    outcome = run("report", write("m.txt", PREDATION))
    assert outcome.code == 0 and "latexmk" in outcome.out and (tmp_path / "reports/m/report.tex").exists()


@needs_tex
def test_tex_has_no_shell_and_a_time_limit_and_its_failure_shows_the_line(tmp_path):
    def compiled(body, **options):
        source = f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}"
        return pdf.compile_report({"report.tex": source.encode()}, **options)

    assert compiled(rf"\immediate\write18{{touch {tmp_path}/made}} text").pdf and not (tmp_path / "made").exists()
    assert "line 3 of report.tex: Undefined control sequence" in str(compiled(r"\oops").problem)
    assert "stopped" in str(compiled(r"\def\a{\a}\a", seconds=1).problem)


def test_a_users_own_file_is_never_overwritten_unasked(run, write, tmp_path):
    source = write("m.txt", PREDATION)
    assert [run("report", source, "--no-pdf").code for _ in range(2)] == [0, 0]
    edited = write("reports/m/report.tex", "my edits")
    assert run("report", source, "--no-pdf").code == 2 and edited.read_text() == "my edits"
    publish(open_audit(str(source), any_file=True), edited.parent, Options(pdf=False, force=True))
    assert "documentclass" in edited.read_text()


def test_an_index_compares_the_reports_of_one_run(run, write, tmp_path):
    data = run("report", write("a.toml", AUDIT), write("m.txt", PREDATION), "--no-pdf", "--json").json
    index = (tmp_path / data["index"]).read_text()
    assert 'href="./a/report.html"' in index and 'href="./m/report.html"' in index
    assert json.loads((tmp_path / "reports/a/verdicts.json").read_text())["counts"] == data["reports"][0]["counts"]
