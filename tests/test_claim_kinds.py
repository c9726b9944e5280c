"""For each kind of claim, a true one is verified and a slightly altered one is refuted."""

import pytest

from symbolic import Model, check, verify
from symbolic.audit.schema import KINDS

from .helpers import PREDATION, ROSENZWEIG, SEIR

MODELS = {
    "predation": PREDATION,
    "saturating": ROSENZWEIG,
    "seir": SEIR,
    "volterra": "x' = a*x - b*x*y\ny' = c*x*y - d*y",
    "quota": "x' = r*x*(1 - x/K) - h",
    "effort": "x' = r*x*(1 - x/K) - q*E*x",
    "threshold": "x' = r*x*(1 - x/K) - h*max(0, x - T)",
    "sir": "S' = Lambda - beta*S*I - mu*S\nI' = beta*S*I - (gamma + mu)*I",
    "competition": "x' = x*(1 - x - a*y)\ny' = r*y*(1 - y - b*x)",
}
INSIDE, PREY = ["x^*", "y^*"], ["K", "0"]
POINT = [r"\frac{m}{ea}", r"\frac{r}{a}(1 - \frac{m}{eaK})"]
ONES = dict(r=1, a=1, b=1, c=2, m=1)
ORBIT = dict(set=dict(a=1, b=1, c=1, d=1), initial=dict(x=2, y=1), until=30, state="x")
VOLTERRA = r"x - x^* - x^* \ln\frac{x}{x^*} + \frac{1}{e}(y - y^* - y^* \ln\frac{y}{y^*})"

# The model, the kind, the keys of a true claim, and the keys that make it false.
CLAIMS = [
    ("predation", "equilibrium", dict(stated=POINT), dict(stated=[POINT[0], r"\frac{r}{a}(1 + \frac{m}{eaK})"])),
    ("predation", "equilibrium", dict(stated=["0.333", "0.889"], set=dict(r=1, K=3, a=1, e=3, m=1)), dict(stated=["0.333", "0.891"])),
    ("predation", "existence", dict(at=POINT, iff="eaK > m"), dict(iff="aK > m")),
    ("predation", "existence", dict(at=INSIDE, stated="absent", if_="eaK < m"), dict(if_="aK < m")),
    ("quota", "count", dict(stated=2, if_="4h < rK"), dict(if_="3h < rK")),
    ("saturating", "count", dict(stated=[0, 1], at=INSIDE), dict(stated=1)),
    ("predation", "jacobian", dict(stated=[["r - 2rx/K - ay", "-ax"], ["eay", "eax - m"]]), dict(stated=[["r - rx/K - ay", "-ax"], ["eay", "eax - m"]])),
    ("predation", "jacobian", dict(at=INSIDE, entry=(1, 1), stated="-rx^*/K"), dict(stated="-x^*/K")),
    ("predation", "charpoly", dict(at=PREY, stated=r"-(\lambda + r)(\lambda - eaK + m)"), dict(stated=r"(\lambda + r)(\lambda + eaK - m)")),
    ("predation", "coefficient", dict(at=INSIDE, power=0, stated="amy^*"), dict(stated="eamy^*")),
    ("predation", "eigenvalues", dict(at=PREY, stated=["eaK - m", "-r"]), dict(stated=["eaK - m", "r"])),
    ("volterra", "eigenvalues", dict(at=INSIDE, stated=r"\pm i\sqrt{ad}"), dict(stated=r"\pm i\sqrt{ac}")),
    ("predation", "stability", dict(at=PREY, stated="stable", if_="eaK < m"), dict(if_="aK < m")),
    ("predation", "stability", dict(at=["0", "0"], stated="saddle"), dict(stated="unstable node")),
    ("saturating", "stability", dict(at=INSIDE, stated="stable", if_="K < b + 2x^*"), dict(if_="K < b + 3x^*")),
    ("volterra", "stability", dict(at=INSIDE, stated="centre"), dict(stated="stable")),
    ("predation", "stability", dict(at=POINT, stated="globally stable"), dict(at=PREY)),
    ("competition", "stability", dict(at=["1", "0"], stated="globally stable", if_=["b > 1", "a < 1"]), dict(if_="b > 1")),
    ("predation", "relation", dict(at=INSIDE, stated="x^* < K"), dict(stated="2x^* < K")),
    ("predation", "roots", dict(at=INSIDE, sign="negative", stated=[2, 0]), dict(stated=2)),
    ("predation", "sign_changes", dict(at=INSIDE, stated=0), dict(stated=1)),
    ("predation", "nullcline", dict(state="x", stated="y = r(1 - x/K)/a"), dict(stated="y = r(1 - x/K)")),
    ("quota", "polynomial", dict(at=["x^*"], stated="r{x^*}^2 - rKx^* + hK"), dict(stated="r{x^*}^2 - rKx^* + h")),
    ("predation", "monotone", dict(at=INSIDE, of="y^*", parameter="m", stated="falls"), dict(stated="rises")),
    ("predation", "monotone", dict(at=INSIDE, of="x^*", parameter="r", stated="independent"), dict(parameter="m")),
    ("threshold", "switch", dict(stated="continuous"), dict(stated="smooth")),
    ("volterra", "first_integral", dict(stated=r"cx - d\ln x + by - a\ln y"), dict(stated=r"cx - d\ln x + by + a\ln y")),
    ("volterra", "number", dict(ORBIT, of="peak", stated="2.00"), dict(stated="2.02")),
    ("volterra", "trend", dict(ORBIT, of="period", versus=dict(a=2, b=2), stated="rises"), dict(stated="falls")),
    ("saturating", "behaviour", dict(set=ONES | dict(K=4), initial=dict(x=1, y=1), stated="oscillates"), dict(stated="converges")),
    ("quota", "bifurcation", dict(stated="fold", parameter="h", value="rK/4"), dict(value="rK/2")),
    ("saturating", "bifurcation", dict(stated="hopf", parameter="K", value=r"\frac{b(c + m)}{c - m}", criticality="supercritical"), dict(criticality="subcritical")),
    ("saturating", "bifurcation", dict(stated="transcritical", parameter="K", value="1", set=ONES), dict(value="1.2")),
    ("seir", "r0", dict(infected=["E", "I"], stated=r"\frac{\Lambda\beta\sigma}{\mu(\sigma + \mu)(\gamma + \mu)}"), dict(stated=r"\frac{\Lambda\beta}{\mu(\gamma + \mu)}")),
    ("predation", "lyapunov", dict(at=INSIDE, stated=VOLTERRA), dict(stated=VOLTERRA.replace(r"\frac{1}{e}", "e"))),
    ("predation", "dulac", dict(stated=r"\frac{1}{xy}"), dict(stated=r"\frac{1}{x}")),
    ("predation", "cycle", dict(stated="none"), dict(stated="exists")),
    ("saturating", "cycle", dict(stated="exists", set=ONES, if_="K > 3"), dict(stated="none")),
    ("effort", "yield", dict(parameter="E", of="maximum", stated="rK/4"), dict(stated="rK/2")),
    ("effort", "yield", dict(parameter="E", of="loss", stated="r/q"), dict(stated="r")),
]  # fmt: skip


def judged(model, kind, keys):
    return check(Model.from_text(MODELS[model]), kind, **keys)


@pytest.mark.parametrize("model, kind, true, change", CLAIMS, ids=[f"{kind}-{model}" for model, kind, *_ in CLAIMS])
def test_true_and_altered(model, kind, true, change):
    right, wrong = judged(model, kind, true), judged(model, kind, true | change)
    assert (right.verdict, wrong.verdict) == ("verified", "refuted"), (right, wrong)


@pytest.mark.parametrize("kind, true, false", [("invariant", "effort", "quota"), ("bounded", "saturating", "volterra")])
def test_claims_on_the_whole_model(kind, true, false):
    assert [judged(model, kind, {}).verdict for model in (true, false)] == ["verified", "refuted"]


SYSTEMS = """
syntax = "plain"
[models.full]
equations = "x' = r*x*(1 - x/K) - q*E*x"
[models.bare]
equations = "x' = r*x*(1 - x/K)"
[models.scaled]
equations = "u' = u*(1 - u) - p*u"
[[claim]]
kind = "system"
model = "full"
base = "bare"
stated = ["-q*E*x"]
[[claim]]
kind = "system"
model = "full"
base = "bare"
stated = ["-q*E"]
[[claim]]
kind = "rescaling"
model = "full"
target = "scaled"
variables = { u = "x/K" }
time = "r"
parameters = { p = "q*E/r" }
[[claim]]
kind = "rescaling"
model = "full"
target = "scaled"
variables = { u = "x/K" }
time = "r"
parameters = { p = "q*E" }
"""


def test_claims_between_systems(write):
    findings = verify(write("a.toml", SYSTEMS))
    assert [v.verdict for v in findings] == ["verified", "refuted"] * 2
    assert "lacks the factor 1/r" in findings[3].explanation


def test_every_kind_is_tried():
    assert {kind for _, kind, *_ in CLAIMS} | {"invariant", "bounded", "system", "rescaling"} == set(KINDS)


def test_hypotheses_that_never_hold_verify_nothing():
    verdict = judged("predation", "stability", dict(at=INSIDE, stated="unstable", if_="eaK < m"))
    assert verdict.verdict == "undecided" and "never hold" in verdict.explanation


def test_a_matrix_is_judged_entry_by_entry():
    verdict = judged(
        "predation", "jacobian", dict(at=PREY, stated=r"\begin{pmatrix} r & -aK \\ 0 & aK - m \end{pmatrix}")
    )
    assert verdict.entries == [[1, 1], [2, 2]]


def test_an_unknown_name_is_unreadable_with_a_suggestion():
    verdict = judged("predation", "equilibrium", dict(stated=["k", "0"]))
    assert verdict.verdict == "unreadable" and "Did you mean K?" in verdict.explanation


def test_the_square_of_the_reproduction_number_is_recognised():
    model = Model.from_text("x' = b*y*(1 - x) - r*x\ny' = c*x*(1 - y) - m*y")
    verdict = check(model, "r0", r"\frac{bc}{rm}", infected=["x", "y"])
    assert verdict and "power 2" in verdict.explanation


def test_a_sufficient_condition_is_not_taken_for_a_necessary_one():
    claim = dict(at=PREY, stated="stable")
    assert judged("predation", "stability", claim | dict(if_="2eaK < m"))
    verdict = judged("predation", "stability", claim | dict(iff="2eaK < m"))
    assert verdict.verdict == "refuted" and "not necessary" in verdict.explanation
