import inspect

import pytest
import sympy as sp
from matplotlib.figure import Figure

import symbolic
from symbolic import InputError, Model, check, plot, report, verify

from .helpers import AUDIT, PREDATION, ROSENZWEIG

x, y, r, K, a, e, m = sp.symbols("x y r K a e m")


def test_the_public_names_are_documented():
    assert all(inspect.getdoc(getattr(symbolic, name)) for name in symbolic.__all__)


def test_an_inequality_at_an_equilibrium():
    interior = Model.from_text(PREDATION).equilibria()[-1]
    assert interior.holds(x < K)
    witness = interior.holds(y < 1).witness
    assert interior.point[y].subs(witness) >= 1


def test_one_formula_is_checked_in_latex_or_as_sympy():
    model = Model.from_text(PREDATION)
    assert check(model, "eigenvalues", ["-r", "eaK - m"], at=["K", "0"])
    assert check(model, "stability", "stable", at=(K, 0), if_=e * a * K < m)
    assert check(model, "jacobian", model.jacobian()) and not check(model, "jacobian", -model.jacobian())
    assert check(model.subs(K=2), "equilibrium", ["K", "0"])
    with pytest.raises(InputError, match="Did you mean at?"):
        check(model, "eigenvalues", ["-r"], att=["K", "0"])


def test_results_display_as_mathematics(write):
    model = Model.from_text(PREDATION)
    found, findings = model.equilibria(), verify(write("a.toml", AUDIT))
    for shown in (model, found, found[-1], found[-1].exists):
        assert shown._repr_latex_().startswith("$")
    assert "**refuted**" in findings._repr_markdown_() and "$" in findings["slip"]._repr_markdown_()
    assert (repr(found[1]), repr(findings)) == ("<Equilibrium E_1: x = K, y = 0>", "<Findings: 2 verified, 1 refuted>")


def test_thresholds_scans_and_decisions_display_plainly():
    family = Model.from_text(ROSENZWEIG).subs(r=1, a=1, b=1, c=2, m=1)
    (hopf,) = (threshold for threshold in family.thresholds("K") if threshold.kind == "hopf")
    assert repr(hopf).startswith("<Threshold: hopf at E_2, where ") and "K &= 3" in hopf._repr_latex_()
    assert "| $3$ | hopf (supercritical) | $x$ = 1, $y$ = 1.33333 |" in family.vary("K", 0.5, 4)._repr_markdown_()
    assert family.vary("K", 4, 5)._repr_markdown_().startswith("No bifurcation")
    prey = family.equilibria()[1]
    assert repr(prey.holds(K + 1 > 0)).startswith("<Decision: true, by ")
    assert repr(prey.holds(K < 1)).startswith("<Decision: false at K = ")


def test_plots_take_and_return_axes():
    family = Model.from_text(ROSENZWEIG).subs(r=1, a=1, b=1, c=2)
    model = family.subs(m=1, K=2)
    drawn = [model, model.simulate(), family.subs(m=1).vary("K", 0.5, 4), family.parameter_map({K: (0, 6), m: (0, 2)})]
    for what, ax, label in zip(drawn, Figure().subplots(4), ["$x$", "$t$", "$K$", "$K$"]):
        assert plot(what, ax) is ax and ax.get_xlabel() == label and ax.has_data()
    with pytest.raises(InputError, match="simulate"):
        plot(3)


def test_a_report_from_python(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "Jacobian" in (report(Model.from_text(PREDATION), tmp_path, name="hares") / "report.tex").read_text()
