"""Bifurcations, reproduction numbers, global stability and yields, against normal forms and textbook values."""

import numpy as np
import pytest
import sympy as sp

import symbolic
from benchmarks import standard
from symbolic import InputError, Model, check
from symbolic.analysis.global_behaviour import global_stability

from .helpers import PREDATION, ROSENZWEIG, SEIR, S, same, truth


def found(scan):
    return [(b.kind, pytest.approx(b.value, abs=1e-9), b.criticality) for b in scan.bifurcations]


def hopf_form(s, extra=""):
    return f"x' = p*x - y + {s}*x*(x^2 + y^2)\ny' = x + p*y + {s}*y*(x^2 + y^2)\nreal x, y, p{extra}"


@pytest.mark.parametrize(
    "text, expected",
    [
        ("x' = p - x^2\nreal x, p", ("fold", 0, None)),
        ("x' = p*x - x^2\nreal x, p", ("transcritical", 0, None)),
        ("x' = p*x - x^3\nreal x, p", ("pitchfork", 0, "supercritical")),
        ("x' = p*x + x^3\nreal x, p", ("pitchfork", 0, "subcritical")),
        (hopf_form("(-1)"), ("hopf", 0, "supercritical")),
        (hopf_form("1"), ("hopf", 0, "subcritical")),
        (hopf_form("0"), ("hopf", 0, "degenerate")),
        (hopf_form("1", ", z\nz' = -z + x^2"), ("hopf", 0, "subcritical")),
    ],
)
def test_normal_forms(text, expected):
    assert found(Model.from_text(text).vary("p", -0.5, 0.5)) == [expected]


def test_the_lyapunov_coefficient_of_the_brusselator():
    (hopf,) = Model.from_text("x' = 1 - (b + 1)*x + x^2*y\ny' = b*x - x^2*y").vary("b", 1, 3).bifurcations
    assert (hopf.exact, hopf.frequency, hopf.lyapunov) == (2, pytest.approx(1), pytest.approx(-0.5))


def test_lorenz():
    model = Model.from_text("x' = 10*(y - x)\ny' = r*x - y - x*z\nz' = x*y - 8/3*z\nreal x, y, z")
    hopf = ("hopf", 470 / 19, "subcritical")
    assert found(model.vary("r", 0.5, 30)) == [("pitchfork", 1, "supercritical"), hopf, hopf]


def test_a_neutral_saddle_is_no_hopf_point():
    assert found(Model.from_text("x' = p*x + y\ny' = x - y/4\nreal x, y, p").vary("p", -1, 1)) == []


def test_close_folds_are_not_stepped_over():
    scan = Model.from_text("x' = p - x^3 + x/10^6\nreal x, p").vary("p", -100, 100)
    assert [b.kind for b in scan.bifurcations] == ["fold", "fold"] and scan.complete


def test_symbolic_thresholds_of_a_saturating_predator():
    model = symbolic.load("jha_ghorai", "II")
    by_kind = {t.kind: t for t in model.thresholds("a")}
    assert same(by_kind["hopf"].values[0], "K*(delta - gamma)/(delta + gamma)")
    assert same(by_kind["transcritical"].values[0], "K*(delta - gamma)/gamma")
    assert by_kind["hopf"].criticality == "supercritical" and by_kind["hopf"].transversal is sp.true


def test_the_fold_of_a_constant_harvest():
    (fold,) = Model.from_text("x' = r*x*(1 - x/K) - h").thresholds("h")
    assert (fold.kind, fold.values) == ("fold", [S("r*K/4")])


def test_a_range_needs_every_other_value():
    with pytest.raises(InputError, match="Set K"):
        Model.from_text("x' = r*x*(1 - x/K)").vary("r", 1, 2)


def test_a_map_agrees_with_solving_at_its_points():
    model = Model.from_text(ROSENZWEIG).subs(r=1, a=1, b=1, c=2)
    regions = model.parameter_map({"K": (0, 6), "m": (0, 2)})
    assert len(regions.signatures) == 3
    for i, j in np.random.default_rng(0).integers(0, 300, (15, 2)):
        solved = model.subs(K=float(regions.x[j]), m=float(regions.y[i])).equilibria()
        assert sorted(s for _, s in regions.signatures[regions.regions[i, j]]) == sorted(e.stability for e in solved)


def test_the_reproduction_number_of_seir():
    model = Model.from_text(SEIR)
    method = model.next_generation("E,I")
    assert same(method.value, "Lambda*beta*sigma/(mu*(sigma + mu)*(gamma + mu))")
    assert sp.Matrix([[0, S("beta*Lambda/mu")], [0, 0]]) == method.F and all(method.hypotheses.values())
    assert method.sensitivities[S("beta")] == 1 and same(method.sensitivities[S("gamma")], "-gamma/(gamma + mu)")
    assert method.backward is sp.false
    assert method.rewritten(model.equilibria()[-1].exists, model.admissible) == S("R_0 > 1")


def test_a_vector_borne_reproduction_number_is_a_square_root():
    value = standard.model("ross_macdonald").next_generation(["x", "y"]).value
    assert same(value**2, "a**2*b*c*m/(r*mu)")


@pytest.mark.parametrize("alpha, backward", [(sp.Rational(1, 10), False), (40, True)])
def test_saturated_treatment_turns_the_bifurcation_backward(alpha, backward):
    model = standard.model("sir_treatment")
    at = dict.fromkeys(model.parameters, sp.S.One) | {S("alpha"): sp.S(alpha), S("beta"): sp.S(4)}
    assert truth(model.next_generation("I").backward, at) == backward
    assert len(model.subs(at | {S("beta"): 3.99}).equilibria()) == (3 if backward else 1)


def test_global_stability_by_a_volterra_function():
    model = symbolic.load("jha_ghorai", "I")
    proofs = {g.equilibrium.label: g for g in model.global_stability()}
    assert set(proofs) == {"E_1", "E_2"} and proofs["E_2"].lyapunov.function.has(sp.log)


def test_no_global_stability_is_claimed_under_bistability():
    model = Model.from_text("x' = x*(1 - x - 2*y)\ny' = y*(1 - y - 2*x)")
    assert model.global_stability() == [] and Model.from_text("x' = x*(1 - x)*(4*x - 1)").global_stability() == []


def test_competitive_exclusion_agrees_with_simulation():
    model = Model.from_text("x' = x*(1 - x - y/2)\ny' = 5*y*(1 - y - 9*x)")
    (proof,) = model.global_stability()
    assert list(model.simulate({"x": 0.001, "y": 4}, 200).final.values()) == pytest.approx([1, 0], abs=1e-6)
    assert tuple(proof.equilibrium.point.values()) == (1, 0)


def test_dulac_and_poincare_bendixson():
    assert Model.from_text(PREDATION).dulac().multiplier == S("1/(x*y)")
    model = Model.from_text(ROSENZWEIG).subs(r=1, a=1, b=1, c=2, m=1)
    assert model.dulac() is None and model.cycles() == {"E_2": S("K > 3")}


def test_the_maximum_sustainable_yield():
    (effort,) = Model.from_text("x' = r*x*(1 - x/K) - q*E*x").yields("E")
    assert (effort.best, effort.maximum, effort.losses) == (S("r/(2*q)"), S("r*K/4"), {S("x"): [S("r/q")]})
    quota = Model.from_text("x' = r*x*(1 - x/K) - h").yields("h")[-1]
    assert quota.collapse == [S("r*K/4")] and quota.maximum == S("r*K/4")


def test_a_backward_bifurcation_refutes_global_stability_below_the_threshold():
    model = Model.from_text("S' = A - beta*S*I - d*S; I' = beta*S*I - (d + g)*I - c*I/(1 + k*I)")
    verdict = check(model, "stability", "globally stable", at=["A/d", "0"], if_=r"\beta A/d < d + g + c")
    assert verdict.verdict == "refuted" and S("beta*A/d - d - g - c").xreplace(verdict.witness) < 0
    assert any(e.values[S("I")] > 0 for e in model.subs(verdict.witness).equilibria())


WANING = {
    "standard incidence": "S' = L - b*S*I/N - m*S + w*R; I' = b*S*I/N - (g + m + d)*I; R' = g*I - (w + m)*R; N = S + I + R",
    "water-borne": "S' = L - b*S*B/(K + B) - m*S + w*R; I' = b*S*B/(K + B) - (g + m)*I; R' = g*I - (w + m)*R; B' = k*I - d*B",
}


@pytest.mark.parametrize("name", WANING)
def test_comparison_proves_that_a_disease_with_waning_immunity_dies_out(name):
    model = Model.from_text(WANING[name])
    proof = model.global_stability()[0]
    values = dict.fromkeys(model.parameters, 1) | {S("b"): sp.Rational(19, 10)}
    assert proof.limits and truth(proof.condition, values)
    end = model.subs(values).simulate(dict.fromkeys(model.states, 30), until=600).values[:, -1]
    np.testing.assert_allclose(end, [1] + [0] * (len(end) - 1), atol=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "S' = L - b*S*I - (m + p)*S + w*V + g*I; V' = p*S - s*b*V*I - (m + w)*V; I' = b*S*I + s*b*V*I - (g + m)*I",
        "S' = L - b*S*I - m*S; E' = b*S*I - p*b*E*I - (k + m)*E; I' = p*b*E*I + k*E - (r + m)*I",
        "S' = L - b*S*Y/(S + I) - m*S; I' = b*S*Y/(S + I) - (d + m)*I; X' = A - c*X*I/(S + I) - n*X; Y' = c*X*I/(S + I) - n*Y",
    ],
    ids=["leaky vaccine", "reinfection", "vectors and fatal disease"],
)
def test_models_with_a_known_backward_bifurcation_get_no_global_proof(text):
    model = Model.from_text(text)
    assert global_stability(model.equilibria()[0]) is None


def test_rosenzweig_macarthur_is_globally_stable_up_to_its_hopf_point():
    """Hsu, Hubbell and Waltman's theorem, as Cheng completed it."""
    model = Model.from_text(ROSENZWEIG)
    assert check(model, "stability", "globally stable", at=["x^*", "y^*"], if_="K < b + 2x^*")
    assert check(model, "stability", "globally stable", at=["x^*", "y^*"], if_="K < b + 3x^*").verdict == "refuted"
    assert model.dulac() is None
