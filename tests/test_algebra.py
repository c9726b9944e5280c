import random

import numpy as np
import pytest
import sympy as sp

from symbolic.algebra import descartes, hurwitz, matrices, reals
from symbolic.algebra.conditions import shortened
from symbolic.algebra.kernels import normal_form
from symbolic.algebra.region import Region
from symbolic.algebra.signs import ANY, POSITIVE, mask_of

from .helpers import S, truth

z, a, b, c = sp.symbols("z a b c")


@pytest.mark.parametrize(
    "coefficients, right, axis",
    [
        ([1, 1, -6, 0, 1, 1, -6], 3, 0),
        ([1, 3, 30, 30, 200], 0, 2),
        ([1, 1, 2, 2, 3], 2, 0),
        ([1, 1, 3, 3, 3, 2, 1], 2, 2),
        ([-1, -2, -1], 0, 0),
        ([1, 0, 2, 0, 1], 0, 4),
        ([1, 0, 0], 0, 2),
    ],
)
def test_routh_table_with_zero_pivots_and_rows(coefficients, right, axis):
    table = hurwitz.routh_table(coefficients, reals.sign)
    assert (table.right, table.axis) == (right, axis)


@pytest.mark.parametrize("seed", range(4))
def test_root_location_of_polynomials_built_from_their_roots(seed):
    generator = random.Random(seed)
    for _ in range(40):
        roots = [complex(generator.randint(-3, 1), generator.randint(0, 2)) for _ in range(generator.randint(1, 4))]
        roots += [root.conjugate() for root in roots if root.imag]
        terms = [sp.Integer(round(k)) for k in np.poly(roots).real]
        table = hurwitz.routh_table(terms, reals.sign)
        assert (table.right, table.axis) == (sum(r.real > 0 for r in roots), sum(r.real == 0 for r in roots))
        assert all(q > 0 for q in hurwitz.criteria(terms)) == all(r.real < 0 for r in roots)
        assert sum(r.real > 0 and not r.imag for r in roots) in descartes.allowed([*map(mask_of, terms)])


def test_descartes_says_two_or_none():
    (case,) = descartes.sign_cases([sp.S.One, a, b], lambda _: POSITIVE)
    assert (set(case.positive), set(case.negative)) == ({0}, {0, 2})


def test_characteristic_factors_agree_with_sympy():
    generator = random.Random(1)
    for _ in range(10):
        matrix = sp.Matrix(3, 3, lambda i, j: generator.choice([0, 1, a, -b, a / (1 + c), 2 * c]))
        product = sp.Mul(*(sp.Poly(f, z).as_expr() for f in matrices.characteristic_factors(matrix)))
        assert sp.cancel(product - (z * sp.eye(3) - matrix).det()) == 0


def test_real_roots_are_exact():
    low, high = reals.real_roots(z**2 - 2, z)
    assert reals.sign(low + high) == 0
    assert reals.sign(high - sp.Rational(14142135623730950488016887242096980785696, 10**40)) == 1


@pytest.mark.parametrize(
    "left, right, equal",
    [
        ("r/K", "r/k", False),
        ("Lambda", "lambda", False),
        ("2**-99", "2**-98", False),
        ("sqrt(1/n)", "1/sqrt(n)", True),
        ("exp(a + b)", "exp(a)*exp(b)", True),
        ("log(a/b)", "log(a) - log(b)", True),
        ("sqrt((a - b)**2)", "a - b", False),
    ],
)
def test_comparing_formulas(left, right, equal):
    left, right = S(left), S(right)
    region = Region(dict.fromkeys((left - right).free_symbols, POSITIVE))
    assert region.prove(sp.Eq(left, right, evaluate=False)).holds is equal


def test_a_root_of_a_square_keeps_its_sign_open():
    assert normal_form(sp.sqrt(a**2) - a, {a: ANY}) != 0


def test_z3_proves_what_signs_cannot():
    decision = Region({a: ANY, b: ANY}).prove(a**4 * b**2 + a**2 * b**4 + 1 >= 3 * a**2 * b**2)
    assert decision.holds and decision.method == "z3" and "(check-sat)" in decision.problems[0]


def test_a_counterexample_in_a_thin_set_is_found():
    statement = (1000 * a - 1234) ** 2 * 10**6 > 1
    decision = Region({a: POSITIVE}).prove(statement)
    assert decision.holds is False and not truth(statement, decision.witness)


@pytest.mark.parametrize("seed", range(3))
def test_decisions_and_shortening_agree_with_sampling(seed):
    generator = random.Random(seed)

    def polynomial():
        return sum(
            generator.choice([-2, -1, 1, 1, 3]) * sp.Mul(*generator.choices([1, a, b, c], k=2)) for _ in range(3)
        )

    for _ in range(12):
        given, first, second = (polynomial() > 0 for _ in range(3))
        region, statement = Region(dict.fromkeys([a, b, c], POSITIVE), [given]), first | second
        decision, short = region.prove(statement), shortened(first & second, region)
        assert decision.holds is not None
        assert decision.holds or (truth(given, decision.witness) and not truth(statement, decision.witness))
        for _ in range(25):
            point = {s: sp.Rational(generator.randint(1, 40), generator.randint(1, 12)) for s in (a, b, c)}
            if truth(given, point):
                assert truth(short, point) == truth(first & second, point)
                assert truth(statement, point) or not decision.holds
