"""What the audit must find in the five papers. The right values were computed apart, with SymPy and SciPy."""

import numpy as np
import pytest
import sympy as sp

from symbolic import check, load

from .helpers import S, same, truth

VERDICTS = {
    "singh_bhatti": (
        "interior prey-falls-with-b prey-free-of-a predator-falls-with-harvest conditions-5-6 condition-7",
        "stable-without-harvest stable-in-figure-4.1",
    ),
    "verma": (
        "E0 E1 E2 E2-exists jacobian J2-in-determinant A B C C-positive",
        "rescaling proof-square proof-limit no-others J0 J1 J2 J2-polynomial A-positive AB-exceeds-C",
    ),
    "yusrianto": (
        "rescaling jacobian nullcline E0 E0-below-threshold",
        "adds-harvest eliminant case1-equilibrium case1-polynomial case1-eigenvalues "
        "case2-equilibrium case2-polynomial case2-eigenvalues",
    ),
    "jha_ghorai": (
        "I-interior II-interior III-interior IV-quadratic II-condition-A II-threshold-form",
        "I-interior-jacobian I-two-negative-roots I-interior-node I-example-node II-interior-jacobian "
        "II-interior-polynomial II-threshold-at-9 II-threshold-at-8 III-prey-only III-one-prey-only "
        "III-prey-only-eigenvalues III-prey-only-unstable III-example-converges IV-two-roots IV-interior-stable",
    ),
    "pokhrel_lamsal": (
        "integral critical-mu jacobian interior interior-eigenvalues origin-semi-stable prey-period prey-peak-times "
        "predator-peak-times middle-prey-change-of-rounded-peaks high-predator-change-of-rounded-peaks",
        "orbit-exponential prey-only predator-only interior-stable",
    ),
}


@pytest.mark.parametrize("name", VERDICTS)
def test_verdicts(name, paper):
    findings = paper(name)
    for verdict, ids in zip(("verified", "refuted"), VERDICTS[name]):
        assert {i: findings[i].verdict for i in ids.split()} == dict.fromkeys(ids.split(), verdict)
    assert findings.counts["undecided"] + findings.counts["unreadable"] <= 2


def interior(name, system, **values):
    model = load(name, system)
    return [e for e in model.subs({k: S(v) for k, v in values.items()}).equilibria() if 0 not in e.coordinates.values()]


def spectrum_is(equilibrium, *expected):
    return equilibrium.spectrum.eigenvalues == pytest.approx(list(expected), abs=1e-5)


def test_singh_bhatti(paper):
    audit = paper("singh_bhatti").audit
    name = paper("singh_bhatti")["unstable-with-harvest"].model
    (e,) = interior("singh_bhatti", name)
    assert e.exists == S("(b > h*m) & (a > alpha)") and e.stable is sp.false
    assert same(e.jacobian.trace(), "h*m*(a - alpha)/b")
    for claim, pair in (("stable-in-figure-4.1", 0.05 + 0.94736j), ("unstable-in-figure-4.2", 0.01 + 0.42415j)):
        model = audit.model(paper("singh_bhatti")[claim].model, audit.claim(claim).set)
        assert spectrum_is(model.equilibria()[-1], pair, pair.conjugate())


def test_verma(paper):
    findings = paper("verma")
    assert findings["rescaling"].explanation.count("lacks the factor 1/r") == 2
    assert "(0, y, 0)" in findings["proof-limit"].explanation and findings["bounded"].verdict != "refuted"
    assert all("extended by continuity" in findings[i].explanation for i in ("E0", "E1"))
    assert all("no Jacobian" in findings[i].explanation for i in ("J0", "J1"))
    first_row = [n.values["value"] for n in findings["J1"].notes if n.key == "smooth_entry"]
    assert findings["J1"].entries == [[1, 1], [1, 2]]
    assert same(first_row[0], "q_1*varepsilon_1 - 1") and same(first_row[1], "k*(q_1*varepsilon_1 - 1)")
    assert findings["J2"].entries == [[3, 2]] and findings["J2"].repairs
    assert findings["J2-polynomial"].repairs[0].description == "Change the sign of A*lambda**2."


def test_vermas_counterexamples(paper):
    def coefficients(text):
        values = dict(zip(["a", "b", "c", "k", "q_1", "varepsilon_1", "q_2", "varepsilon_2"], text.split()))
        (e,) = interior("verma", paper("verma")["A"].model, **values)
        assert same(e.jacobian[2, 1], S("c*(1 - (a + q_2*varepsilon_2)/c)**2").subs(e.field.fixed))
        return sp.Poly(e.charpoly, e.variable).all_coeffs()[1:]

    assert coefficients("1/4 10 5 10 1 1/4 5 1/4")[0] == sp.Rational(-7, 20)
    A, B, C = coefficients("1/10 2 1/2 3 1/4 1/4 1/4 1/4")
    assert float(A * B - C) == pytest.approx(-0.0105, abs=1e-4)


def test_yusrianto(paper):
    findings = paper("yusrianto")
    assert findings["case1-equilibrium"].derived == pytest.approx((0.93246, 0.76483), abs=1e-5)
    assert all(findings[f"case1-{part}"].variants[0] for part in ("equilibrium", "polynomial", "eigenvalues"))
    assert "outside its regime" in findings["E0"].explanation
    second = findings["case2-equilibrium"]
    assert "(0.87464" in second.explanation and second.variants[0].verdict == "refuted"
    assert second.variants[0].derived == pytest.approx((0.83806, 1.68103), abs=1e-5)


def test_the_lost_factor_and_the_other_threshold_are_found_unaided(paper):
    model, value = paper("yusrianto").shared_causes
    assert same(model.message.values["new"] / model.message.values["old"], "y") and "adds-harvest" in model.mends
    assert "y_c = 2.1" in str(value.message) and len(value.mends) == 3


def test_jha_ghorai(paper):
    findings = paper("jha_ghorai")
    assert "Restore the factor alpha" in findings["I-interior-jacobian-first-form"].repairs[0].description
    assert findings["I-interior-polynomial"].inherited_from == "I-interior-jacobian-first-form"
    assert "-0.27 + 0.552359i" in findings["I-example-node"].explanation
    assert findings["II-interior-jacobian"].entries == [[2, 1]]
    assert "(a + x_star)**3" in findings["II-interior-polynomial"].repairs[0].description
    assert [float(findings[f"II-threshold-at-{a}"].derived) for a in (9, 8)] == pytest.approx([8.3544, 8], abs=1e-4)
    assert "0.379473i" in findings["II-periodic-at-8"].explanation
    assert "Restore the divisor alpha" in findings["III-prey-only"].repairs[0].description
    stable = r"a > K(\delta - \gamma)/(\delta + \gamma)"
    assert check(load("jha_ghorai", "II"), "relation", r"\text{tr}(J) < 0", at=["x^*", "y^*"], iff=stable)


def test_jha_ghorais_counterexamples(paper):
    values = dict(alpha=1.8, K=10, beta=0.5, delta=0.6, gamma=0.5, a=10, h_1=1)
    prey = max(load("jha_ghorai", "III").subs(values).equilibria(), key=lambda e: e.values[S("x")])
    assert prey.values[S("x")] == pytest.approx(9.40959, abs=1e-5) and spectrum_is(prey, -0.20913, -1.58745)
    audit = paper("jha_ghorai").audit
    example = audit.claim("IV-example-converges").set
    assert audit.model("IV", example).equilibria() == []
    saddle = audit.model("IV", [*example, {"h_2": "1"}]).equilibria()[-1]
    assert saddle.values[S("x")] == pytest.approx(9.23179, abs=1e-5) and saddle.type == "saddle"
    assert np.prod(saddle.spectrum.eigenvalues).real == pytest.approx(-0.27924, abs=1e-5)


@pytest.mark.parametrize(
    "claim, value",
    {
        "low-prey-peak": 104.16, "middle-prey-peak": 104.87, "high-prey-peak": 107.03,
        "low-predator-peak": 89.90, "middle-predator-peak": 85.63, "high-predator-peak": 77.95,
        "prey-period": 11.03, "prey-fifth-peak": 47.89, "predator-second-peak": 16.75,
        "middle-prey-change": 0.68, "middle-predator-change": -4.75,
        "high-prey-change": 2.06, "high-predator-change": -8.97,
    }.items(),
)  # fmt: skip
def test_pokhrel_lamsals_numbers(claim, value, paper):
    verdict = paper("pokhrel_lamsal")[claim]
    assert verdict.derived[0] == pytest.approx(value, abs=0.006) and verdict.basis == "numeric"
    assert bool(verdict) == (not claim.endswith(("change", "fifth-peak", "second-peak")))


def test_pokhrel_lamsal(paper):
    findings = paper("pokhrel_lamsal")
    assert findings["orbit-exponential"].repairs[0].description == "Write x_0 for x in delta*x."
    assert "It is a centre" in findings["interior-stable"].explanation
    origin = load("pokhrel_lamsal", findings["origin"].model).equilibria()[0]
    assert truth(origin.types["saddle"], dict(zip(sp.symbols("alpha E"), (2, 1))))
