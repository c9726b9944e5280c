import random
from itertools import combinations

import numpy as np
import pytest
import sympy as sp

from benchmarks import standard
from symbolic import InputError, Model

from .helpers import PREDATION, ROSENZWEIG, S, assert_same_equilibria, eigenvalues, instances, same, truth


def points(model):
    return [tuple(e.point.values()) for e in model.equilibria()]


def values(model):
    return np.array([list(e.values.values()) for e in model.equilibria()])


def test_the_public_interface():
    x, y, r, K, a, e, m = sp.symbols("x y r K a e m")
    model = Model({x: r * x * (1 - x / K) - a * x * y, y: e * a * x * y - m * y})
    assert (model.jacobian() - sp.Matrix(list(model.rhs.values())).jacobian([x, y])).expand().is_zero_matrix
    origin, prey, both = model.equilibria()
    assert (origin.stable, prey.exists, both.stable) == (sp.false, sp.true, sp.true)
    assert prey.stable == (m > K * a * e) and both.exists == (K * a * e > m)
    assert prey.charpoly == (prey.variable + r) * (prey.variable - K * a * e + m)
    assert set(prey.eigenvalues) == {-r, K * a * e - m}
    assert same(both.jacobian[0, 0], -r * m / (K * a * e))
    assert len(both.routh_hurwitz) == 2 and set(both.descartes[0].negative) == {0, 2}
    assert both.exists.subs({K: 3, a: 1, e: 1, m: 1}) is sp.true


def test_the_callers_own_symbols_come_back_and_the_origin_is_listed():
    x, y, a, b, c, d = sp.symbols("x y a b c d", positive=True)
    assert points(Model({x: a * x - b * x * y, y: c * x * y - d * y})) == [(0, 0), (d / c, a / b)]


def test_the_jacobian_is_shortened_by_the_equilibrium_relations():
    interior = Model.from_text(ROSENZWEIG).equilibria()[-1]
    assert interior.short_jacobian[1, 1] == 0 and interior.short_jacobian[0, 1] == S("-a*m/c")


@pytest.mark.parametrize(
    "name, exists, stable",
    [
        ("rosenzweig_macarthur", "K*a*(e - h*m) > m", "e + h*m > K*a*h*(e - h*m)"),
        ("seirs", "Lambda*beta*sigma > mu*(mu + sigma)*(alpha + gamma + mu)", "True"),
        ("host_vector", "Lambda_h*Lambda_v*beta_h*beta_v > mu_h*mu_v**2*(gamma + mu_h)", "True"),
        ("latent_stages_12", "Lambda*beta*sigma**12 > mu*(gamma + mu)*(mu + sigma)**12", "True"),
        ("leslie_gower", "True", "True"),
    ],
)
def test_conditions_read_as_in_a_textbook(name, exists, stable):
    last = standard.model(name).equilibria()[-1]
    assert (last.exists, last.stable) == (S(exists), S(stable))


def test_a_root_of_degree_seven_beside_a_pole():
    model = Model.from_text("M' = 1.05 - 1/(1 + A^5) - M\nA' = M - A/2 - M*A/(2 + A)")
    np.testing.assert_allclose(values(model), [[0.0500079, 0.0954596]], atol=1e-7)


def test_a_cubic_stays_implicit_with_descartes_cases():
    outbreak = standard.model("budworm").equilibria()[-1]
    assert sp.degree(outbreak.equations[0], outbreak.unknowns[0]) == 3
    assert [set(case.positive) for case in outbreak.root_cases] == [{1, 3}]


def test_standard_incidence_is_solved_for_the_infectious():
    text = (
        "S' = A - b*S*W/(S + I) - m*S\nI' = b*S*W/(S + I) - g*I\nU' = B - c*U*I/(S + I) - n*U\nW' = c*U*I/(S + I) - n*W"
    )
    model = Model.from_text(text)
    assert {e.root.unknown.name for e in model.equilibria()[1:]} <= {"I_star", "W_star"}
    fixed = model.subs(A=1, b=2, m=0.1, g=0.5, B=3, c=1, n=1)
    assert values(fixed)[-1] == pytest.approx(list(fixed.simulate(until=400).final.values()))


def test_a_ratio_dependent_origin_is_singular():
    model = Model.from_text("x' = x*(1 - x) - a*x*y/(x + y)\ny' = -c*y + b*x*y/(x + y)")
    assert (0, 0) not in points(model)
    assert [(tuple(s.point.values()), s.tends_to_zero) for s in model.singular()] == [((0, 0), True)]


def test_a_family_with_a_conserved_total():
    model = Model.from_text("S' = -beta*S*I/N\nI' = beta*S*I/N - gamma*I\nR' = gamma*I")
    (family,) = model.equilibria()
    assert family.dimension == 2 and family.point[S("I")] == 0 and model.conserved() == [S("S + I + R")]
    assert same(model.next_generation("I").value, "beta*S/(gamma*N)")


def test_stability_within_a_level_set():
    model = Model.from_text("S' = -beta*S*I + gamma*I\nI' = beta*S*I - gamma*I")
    endemic = next(e for e in model.equilibria() if e.point[S("I")] != 0)
    assert (endemic.stable, endemic.stable_in_level_set) == (sp.false, sp.true)
    assert len(model.reduced().states) == 1


def test_a_generic_answer_states_its_assumptions_and_is_solved_afresh():
    x, y, z, m = sp.symbols("x y z m")
    rhs = {x: (1 - m) * x + y + z, y: (1 - m) * y + z + x, z: (1 - m) * z + x + y}
    model = Model(rhs, real=[x, y, z, m])
    assert points(model) == [(0, 0, 0)]
    assert [v for v in range(-2, 6) if not truth(sp.And(*model.equilibria().assumptions), {m: v})] == [0, 3]
    (line,) = model.subs(m=3).equilibria()
    assert line.dimension == 1 and len(set(line.point.values())) == 1


def test_ivlev_has_a_logarithm():
    model = Model.from_text("x' = x*(1 - x) - y*(1 - exp(-a*x))\ny' = y*(c*(1 - exp(-a*x)) - d)")
    assert model.equilibria().complete and same(points(model)[-1][0], "log(c/(c - d))/a")
    np.testing.assert_allclose(values(model.subs(a=2, c=0.5, d=0.3))[-1], [0.458145, 0.413747], atol=1e-6)


def test_gompertz_has_zero_only_as_a_limit():
    model = Model.from_text("x' = r*x*log(K/x)")
    assert points(model) == [(S("K"),)] and model.equilibria()[0].stable is sp.true
    assert [(tuple(s.point.values()), s.tends_to_zero) for s in model.singular()] == [((0,), True)]


def test_herd_defence_has_no_jacobian_at_the_origin():
    origin, _, both = Model.from_text("x' = x*(1 - x) - sqrt(x)*y\ny' = c*sqrt(x)*y - m*y").equilibria()
    assert origin.jacobian is None and same(both.point[S("x")], "m**2/c**2")
    assert [truth(both.stable, {S("m"): sp.Rational(k, 100), S("c"): 1}) for k in (57, 58)] == [False, True]


def test_a_symbolic_exponent():
    model = Model.from_text("x' = r*x*(1 - x/K) - y*x^n/(a^n + x^n)\ny' = y*(c*x^n/(a^n + x^n) - d)")
    at = {S(k): sp.S(v) for k, v in dict(r=1, K=5, a=1, n=3, c=3, d=2).items()}
    assert float(points(model)[-1][0].subs(at)) == pytest.approx(2 ** (1 / 3))


def test_an_implicit_transcendental_root_is_certified():
    model = Model.from_text("x' = exp(-x) - x")
    assert model.equilibria().complete and values(model)[0, 0] == pytest.approx(0.5671432904097838)


def test_completeness_is_not_claimed_without_proof():
    found = Model.from_text("x' = exp(-x*y) - x*exp(y)\ny' = exp(-x - y) - y*exp(x)").equilibria()
    assert len(found) == 1 and not found.complete and found.unfinished


def test_types_with_every_parameter_set():
    model = Model.from_text(PREDATION).subs(r=1, a=1, e=1, m=1)
    assert [e.type for e in model.subs(K=10).equilibria()] == ["saddle", "saddle", "stable focus"]
    assert [e.type for e in model.subs(K=1).equilibria()] == ["saddle", "non-hyperbolic"]
    assert standard.model("lotka_volterra").subs(a=1, b=1, c=1, d=1).equilibria()[-1].stability == "centre"


def test_a_hopf_point_is_no_centre():
    model = Model.from_text(ROSENZWEIG).subs(r=1, a=1, b=1, c=2, m=1, K=3)
    assert model.equilibria()[-1].stability == "non-hyperbolic"


def test_the_variable_of_the_polynomial_avoids_a_parameter_named_lambda():
    (only,) = Model.from_text("x' = lambda - d*x").equilibria()
    assert only.variable.name != "lambda" and only.charpoly == only.variable + S("d")


def test_assumptions_shorten_conditions():
    assert Model.from_text(PREDATION + "\nassume e*a*K < m").equilibria()[-1].stable is sp.true


@pytest.mark.parametrize(
    "rhs, words",
    [
        ({}, "state"),
        ({"x": 1}, "ymbol"),
        ({sp.Symbol("x"): "x + 1"}, "from_text"),
        ({sp.Symbol("x"): sp.nan}, "divides by zero"),
    ],
)
def test_a_bad_declaration_says_what_is_wrong(rhs, words):
    with pytest.raises(InputError, match=words):
        Model(rhs)


def random_community(generator):
    """Lotka-Volterra rates, whose equilibria linear algebra gives one face at a time."""
    states, names = sp.symbols(f"x:{generator.choice([2, 3, 3])}"), iter(sp.symbols("p:20"))

    def coefficient(*signs):
        sign = generator.choice(signs)
        return sign and sign * (next(names) if generator.random() < 0.6 else sp.Rational(generator.randint(1, 97), 23))

    growth = sp.Matrix([coefficient(1, 1, -1) for _ in states])
    links = sp.Matrix(len(states), len(states), lambda i, j: coefficient(-1) if i == j else coefficient(0, 1, -1, -1))
    return {x: x * f for x, f in zip(states, growth + links * sp.Matrix(states))}, growth, links


def generic(generator, model):
    return {p: sp.Rational(generator.randint(30, 3000), 997) for p in model.parameters}


@pytest.mark.parametrize("seed", range(12))
def test_symbolic_conditions_agree_with_numpy_on_random_communities(seed):
    generator = random.Random(seed)
    rhs, growth, links = random_community(generator)
    model, n = Model(rhs), len(rhs)
    for at in (generic(generator, model) for _ in range(8)):
        r, A = (np.array(m.xreplace(at), dtype=float) for m in (growth, links))
        expected = []
        for present in (list(c) for k in range(n + 1) for c in combinations(range(n), k)):
            point = np.zeros(n)
            point[present] = np.linalg.solve(A[np.ix_(present, present)], -r[present, 0])
            if all(point[present] > 0):
                spectrum = eigenvalues({x: f.xreplace(at) for x, f in rhs.items()}, point)
                expected.append((list(point), bool(max(spectrum.real) < 0)))
        found = [
            ([float(v.xreplace(at)) for v in e.point.values()], truth(e.stable, at))
            for e in model.equilibria()
            if truth(e.exists, at)
        ]
        assert_same_equilibria(found, expected)


@pytest.mark.parametrize("seed", range(12))
def test_symbolic_conditions_agree_with_numpy_on_random_predators(seed, run, write):
    generator = random.Random(seed)
    growth = generator.choice(["r*x*(1 - x/K)", "r*x*(1 - x/K)*(x - A)", "r - s*x", "r*x*(1 - x/K) - H"])
    response = generator.choice(["x", "x/(b + x)", "x^2/(b + x^2)", "x/(b + x^2)", "x/(b + x + y)"])
    loss = generator.choice(["m*y", "m*y + w*y^2", "m*y + h", "m*y - i"])
    text = f"x' = {growth} - y*{response}\ny' = c*y*{response} - ({loss})"
    model, data = Model.from_text(text), run("derive", write("m.txt", text), "--json").json
    assert data["complete"]
    for at in (generic(generator, model) for _ in range(6)):
        numeric = model.subs(at)
        expected = [(list(p), bool(max(eigenvalues(numeric.rhs, p).real) < 0)) for p in values(numeric)]
        for point, _ in expected:
            assert max(abs(f.subs(zip(model.states, point))) for f in numeric.rhs.values()) < 1e-8
        assert_same_equilibria([found for entry in data["equilibria"] for found in instances(entry, at)], expected)


def test_an_unspecified_growth_rate_does_not_repeat_the_origin():
    u, v, d = sp.symbols("u v d")
    f, g = sp.Function("f"), sp.Function("g")
    origin, prey_only, _ = Model({u: u * f(u) - v * g(u), v: v * (g(u) - d)}).equilibria()
    assert origin.point == {u: 0, v: 0} and prey_only.exists == (u > 0)


def test_a_share_stays_as_the_model_writes_it():
    model = Model.from_text(
        "S' = A - (1 - p)*b*S*I/(k + I) - m*S; I' = (1 - p)*b*S*I/(k + I) - (m + g)*I\nassume p < 1"
    )
    endemic = model.equilibria()[-1]
    assert "p - 1" not in str([endemic.point, endemic.short_jacobian, model.equilibria()[0].charpoly])
    assert all(same(rate.xreplace(endemic.point), 0) for rate in model.rhs.values())
