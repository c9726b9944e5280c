import csv
import math

import pytest

from .helpers import PREDATION, ROSENZWEIG, SEIR, same

MODEL = "[model]\nequations = '''\n\\dot x = rx(1 - x/K) - axy \\\\\n\\dot y = eaxy - my\n'''\n"


def claim(stated, more=""):
    return f"[[claim]]\nkind = 'equilibrium'\nstated = {stated}\n{more}\n"


def test_derive_prints_the_model_and_its_conditions(run, write):
    outcome = run("derive", write("m.txt", PREDATION))
    assert outcome.code == 0 and "x' = r*x*(1 - x/K) - a*x*y" in outcome.out and "m > K*a*e" in outcome.out


def test_derive_as_json(run, write):
    data = run("derive", write("m.txt", PREDATION), "--json").json
    assert (data["states"], data["complete"], data["singular"]) == (["x", "y"], True, [])
    assert data["equilibria"][1] == {
        "label": "E_1", "unknowns": [], "equations": [], "let": {},
        "point": {"x": "K", "y": "0"}, "exists": "True", "stable": "m > K*a*e",
    }  # fmt: skip


def test_set_vary_and_infected(run, write):
    model = write("m.txt", ROSENZWEIG + "\nr = 1, a = 1, b = 1, c = 2, m = 1, K = 9")
    last = run("derive", model, "--set", "K=5/2", "--json").json["equilibria"][-1]
    assert (last["values"], last["stability"]) == ({"x": 1, "y": 1.2}, "stable") and last["eigenvalues"][0][1] > 0
    found = run("derive", model, "--vary", "K=0.5:5", "--json").json["bifurcations"]
    assert [(b["kind"], b["value"], b["criticality"]) for b in found] == [
        ("transcritical", 1, None),
        ("hopf", 3, "supercritical"),
    ]
    r0 = run("derive", write("e.txt", SEIR), "--infected", "E,I", "--json").json["r0"]
    assert same(r0, "Lambda*beta*sigma/(mu*(mu + sigma)*(gamma + mu))")


@pytest.mark.parametrize(
    "claims, code, verdicts",
    [
        (claim("['K', '0']"), 0, ["verified"]),
        (claim("['K +', '0']") + claim("['r', '0']"), 1, ["unreadable", "refuted"]),
        (claim("['K', '0']") + claim("['q', '0']"), 3, ["verified", "unreadable"]),
        (claim("['r', '0']", "draft = true"), 3, ["undecided"]),
    ],
)
def test_verify_exits_by_its_verdicts(claims, code, verdicts, run, write):
    outcome = run("verify", write("a.toml", MODEL + claims), "--json")
    assert (outcome.code, [c["verdict"] for c in outcome.json["claims"]]) == (code, verdicts)


def test_a_refutation_in_json_has_its_evidence(run, write):
    (found,) = run("verify", write("a.toml", MODEL + claim("['r', '0']")), "--json").json["claims"]
    assert found["witness"]["r"] != found["witness"]["K"] and found["repairs"][0]["stated"] == ["K", "0"]


@pytest.mark.parametrize(
    "name, content, arguments, words",
    [
        (None, "", ["derive", "gone.txt"], "gone.txt: There is no such file"),
        (None, "", ["verify", "vermaa"], "Did you mean verma?"),
        ("a.toml", MODEL + "[[claim]\n", ["verify"], "line 6, column 8: This is not valid TOML"),
        ("a.toml", MODEL + claim("['K', '0']", "wher = 'x'"), ["verify"], "line 9: The key wher is not known. Did you mean where?"),
        ("a.toml", MODEL + claim('["\\beta", "0"]'), ["verify"], "single quotes"),
        ("a.toml", MODEL.replace("my\n", "my)\n"), ["verify"], "line 4, column 19"),
        ("a.toml", "format = 2\n" + MODEL, ["verify"], "Upgrade"),
        ("m.txt", PREDATION, ["derive", "--set", "k=1"], "Did you mean K?"),
        ("m.txt", PREDATION, ["derive", "--set", "K"], "a=1"),
        ("m.txt", PREDATION, ["derive", "--vary", "K=1:2"], "Set "),
        ("m.txt", PREDATION, ["derive", "--infected", "z"], "no z"),
        ("m.txt", PREDATION, ["verify"], "symbolic init"),
        ("m.txt", PREDATION, ["simulate"], "needs a value"),
        ("m.py", "import sympy\n1/0", ["derive"], "line 2: Running the file raised ZeroDivisionError"),
        ("m.pdf", "%PDF", ["derive"], "kind of this file is not known"),
        ("m.txt", "x' = \x1b[31m", ["derive"], "\\x1b"),
    ],
)  # fmt: skip
def test_bad_input_exits_2_with_the_place_and_the_fix(name, content, arguments, words, run, write):
    outcome = run(*arguments, *([write(name, content)] if name else []), "--json")
    assert (outcome.code, outcome.out) == (2, "") and words in outcome.err and "Traceback" not in outcome.err


def test_several_files_are_verified_in_one_run(run, write):
    files = write("a.toml", MODEL + claim("['K', '0']")), write("b.toml", MODEL + claim("['r', '0']"))
    outcome = run("verify", *files, "--json")
    assert outcome.code == 1 and [(c["paper"], c["verdict"]) for c in outcome.json["claims"]] == [
        ("a", "verified"),
        ("b", "refuted"),
    ]


def test_simulate_writes_a_table_and_a_figure(run, write, tmp_path):
    outcome = run("simulate", write("m.txt", "x' = x*(1 - x)"), "--initial", "x=0.5", "--until", "4", "--step", "0.5")
    *_, last = csv.DictReader((tmp_path / "simulation/solution.csv").read_text().splitlines())
    assert "Runge-Kutta" in outcome.out and float(last["x"]) == pytest.approx(1 / (1 + math.exp(-4)), abs=1e-4)
    assert (tmp_path / "simulation/figure.pdf").read_bytes().startswith(b"%PDF")


PAPER = r"""\title{Hares}
\begin{align} \dot x &= rx(1 - x/K) - axy \\ \dot y &= eaxy - my \end{align}
It has the equilibria $E_1 = (K, 0)$ and $E_2 = (\frac{m}{ea}, \frac{r}{a})$. At the first,
\[ J = \begin{pmatrix} -r & -aK \\ 0 & B \end{pmatrix}, \qquad B = eaK - m, \]
so that $(\lambda + r)(\lambda - B) = 0$. Also $\int_0^1 x = \zeta$.
We take $r = 1$, $K = 10$, $a = 0.5$, $e = 0.2$ and $m = 0.3$.
"""


def test_init_drafts_what_verify_accepts_and_refutes_nothing(run, write, tmp_path):
    assert run("init", write("paper.tex", PAPER)).code == 0
    draft, outcome = (tmp_path / "paper.toml").read_text(), run("verify", "paper.toml", "--json")
    assert outcome.code == 3 and [(c["kind"], c["verdict"]) for c in outcome.json["claims"]] == [
        ("equilibrium", "verified"),
        ("equilibrium", "undecided"),
        ("jacobian", "verified"),
        ("charpoly", "verified"),
    ]
    assert "line 4" in draft and "K = '10'" in draft and r"#   paper.tex, line 5: \int" in draft


def test_init_overwrites_only_when_asked(run, write):
    own = write("paper.toml", "# mine")
    assert run("init", write("paper.tex", PAPER)).code == 2 and own.read_text() == "# mine"
    assert run("init", "paper.tex", "--force").code == 0 and "[[claim]]" in own.read_text()
