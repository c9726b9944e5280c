"""Regimes, unspecified responses, changes of variables, first integrals and bounds."""

import pytest
import sympy as sp

from benchmarks import standard
from symbolic import InputError, Model
from symbolic.analysis.equilibria import virtual_equilibria
from symbolic.analysis.relations import specialised

from .helpers import PREDATION, ROSENZWEIG, S, same, truth

x, y, T = sp.symbols("x y T")


@pytest.mark.parametrize(
    "harvest, continuous, smooth",
    [
        (sp.Piecewise((0, x < T), (x, True)), False, False),
        (sp.Max(0, x - T), True, False),
        (sp.Min(x, T), True, False),
        (sp.Piecewise((0, x < T), ((x - T) ** 2, True)), True, True),
    ],
)
def test_continuity_at_a_switch(harvest, continuous, smooth):
    (switch,) = Model({x: x * (3 - x) - harvest}).switches()
    assert (switch.continuous, switch.smooth) == (continuous, smooth)


def test_an_equilibrium_is_real_outside_its_regime_or_on_the_switch():
    model = Model({x: x * (3 - x) - sp.Max(0, x - T)})
    assert [e.values[x] for e in model.subs(T=4).equilibria()] == [0, 3]
    assert [e.values[x] for _, e, _ in virtual_equilibria(model.subs(T=4))] == pytest.approx([1 + 5**0.5])
    (_, border) = model.subs(T=3).equilibria()
    assert border.on_switch and border.jacobian is None


def test_cases_must_cover_every_state():
    with pytest.raises(InputError, match="leave out"):
        Model({x: sp.Piecewise((x, x < 1), (-x, x > 2))}).equilibria()


def test_unspecified_responses_and_their_specialisation():
    f, a, m, c = sp.Function("f"), *sp.symbols("a m c")
    model = Model({x: a * x - y * f(x), y: y * (c * f(x) - m)})
    assert model.jacobian()[0, 0] == a - y * f(x).diff(x)
    interior = model.equilibria()[-1]
    assert interior.stable.has(sp.Derivative)
    assert specialised(interior, {f: sp.Lambda(x, x / (1 + x))}) is sp.false
    assert specialised(interior, {f: sp.Lambda(x, x**2)}) is sp.true
    assert not [t for t in model.thresholds() if t.region.is_empty() or t.transversal is sp.false]


@pytest.mark.parametrize("text, left", [(PREDATION, 2), (ROSENZWEIG, 3), ("x' = r*x*(1 - x/K)", 0)])
def test_a_nondimensionalisation_has_the_fewest_parameters_and_is_right(text, left):
    model = Model.from_text(text)
    change = model.nondimensionalise()
    assert len(change.model.parameters) == left
    for u, formula in change.variables.items():
        rate = sum(formula.diff(s) * f for s, f in model.rhs.items()) / change.time
        assert same(rate, change.model.rhs[u].xreplace(change.variables | change.parameters))


def test_an_omitted_rescaling_is_found():
    change = Model.from_text(PREDATION).rescaling_to(Model.from_text("u' = u*(1 - u) - u*v\nv' = p*u*v - q*v"))
    assert change.variables == {S("u"): S("x/K"), S("v"): S("a*y/r")} and change.time == S("r")
    assert Model.from_text(PREDATION).rescaling_to(Model.from_text("u' = u - u*v\nv' = p*u*v - q*v")) is None


@pytest.mark.parametrize(
    "text",
    [
        standard.TEXTS["lotka_volterra"],
        "x' = x*(a - y^2)\ny' = y*(x/(1 + x) - b)",
        "x' = y*x - x*z\ny' = z*y - x*y\nz' = x*z - y*z",
    ],
)
def test_first_integrals_are_constant(text):
    model = Model.from_text(text)
    assert model.first_integrals()
    for h in model.first_integrals():
        assert h.has(*model.states) and same(sum(h.diff(s) * f for s, f in model.rhs.items()), 0)


def test_a_damped_model_has_no_first_integral():
    assert Model.from_text(PREDATION).first_integrals() == []


def test_positivity():
    assert Model.from_text(ROSENZWEIG).stays_nonnegative().holds
    assert Model.from_text("x' = x*(1 - x) - h").stays_nonnegative().holds is False


GROWTH = (
    "r*x*(1-x/K)*(x/A-1) r*x*(1-x/K)*(x+A) r*x*(1-x/K)*x/(x+A) r*x*log(K/x) r*x*(K-x)/(K+c*x) r*x*(1-(x/K)^2)".split()
)
WRITTEN = {growth: f"x' = {growth} - a*x*y; y' = b*x*y - m*y" for growth in GROWTH}
WRITTEN["modified Leslie-Gower"] = "x' = r*x*(1 - x/K) - a*x*y/(b + x); y' = y*(s - c*y/(x + k))"


@pytest.mark.parametrize("name", ["rosenzweig_macarthur", "hastings_powell", "seirs", "virus_ctl", *WRITTEN])
def test_a_bound_holds_at_sampled_states(name):
    model = Model.from_text(WRITTEN[name]) if name in WRITTEN else standard.model(name)
    bound = model.bound()
    at = {p: sp.Rational(3 + k, 5) for k, p in enumerate(model.parameters)}
    at[bound.rate] = min(limit.xreplace(at) for limit in bound.rate_limits)
    slack = bound.constant - bound.rate * bound.total - sum(bound.total.diff(s) * f for s, f in model.rhs.items())
    assert truth(bound.condition, at)
    for k in range(60):
        state = {s: sp.Rational((k * (3 + 2 * i)) % 23, 1 + k % 7) for i, s in enumerate(model.states)}
        assert (value := slack.xreplace(at | state)) is sp.nan or value >= 0  # 0*log(0) is left out.


def test_unlimited_growth_has_no_bound():
    assert standard.model("lotka_volterra").bound() is None
    assert Model.from_text("x' = r*x*log(x/K)").bound() is None
