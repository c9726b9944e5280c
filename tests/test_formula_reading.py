import random

import pytest
import sympy as sp

from symbolic import InputError, Model
from symbolic.notation import latex_name
from symbolic.reading.grammar import Conventions
from symbolic.reading.meaning import Meaning, parse
from symbolic.reading.tree import to_latex, to_plain
from symbolic.reporting.typesetting import Typesetter

from .helpers import S


def read(text, latex=True, conventions=None):
    conventions = conventions or Conventions(is_name=lambda name: name == "e")
    return Meaning(latex, conventions).expression(parse(text, latex, conventions))


@pytest.mark.parametrize(
    "latex, meaning",
    [
        ("x(1-x)", "x*(1 - x)"),
        ("r_u(1-q)", "r_u*(1 - q)"),
        ("2(3)", "6"),
        ("axy - dy", "a*x*y - d*y"),
        (r"\beta SI - \gamma I", "beta*S*I - gamma*I"),
        ("qEx", "q*E*x"),
        ("exy", "e*x*y"),
        (r"\lambda N", "lambda*N"),
        (r"\pi - \mu S", "pi - mu*S"),
        (r"\Gamma - \gamma", "Gamma - gamma"),
        ("dZ", "d*Z"),
        ("x^*", "x_star"),
        ("x^{*}", "x_star"),
        ("x_*", "x_star"),
        (r"\hat{x}", "x_hat"),
        (r"\bar x", "x_bar"),
        ("{x^*}^2", "x_star**2"),
        ("x^{*2}", "x_star**2"),
        ("S^0", "S_sup0"),
        ("p'", "p_prime"),
        (r"N_c^{\infty}", "N_c_supinfty"),
        ("a^T", "a**T"),
        ("d_vv", "d_v*v"),
        ("k_{on} - k_{no}", "k_on - k_no"),
        ("a_{12}", "a_12"),
        (r"\beta_{hv}", "beta_hv"),
        (r"\frac{SI}N", "S*I/N"),
        (r"\frac12", "1/2"),
        ("x^23", "3*x**2"),
        ("0.1x", "x/10"),
        (r"2 \times 10^{-3}", "1/500"),
        (r"{a \over b + c}", "a/(b + c)"),
        (r"\sqrt[3]{x}", "x**(1/3)"),
        (r"\ln(K/x)", "log(K/x)"),
        (r"\left[ a - \bigl( b + c \bigr) \right]", "a - b - c"),
    ],
)
def test_the_reading_table(latex, meaning):
    assert read(latex) == S(meaning)


@pytest.mark.parametrize(
    "latex, meaning, warning",
    [(r"2\frac{1}{2}x", "x", "ambiguous"), ("a/bc", "a/(b*c)", r"/(b*c)"), ("e^{-x}", "exp(-x)", "exponential")],
)
def test_a_choice_of_reading_is_shown(latex, meaning, warning):
    conventions = Conventions()
    assert read(latex, conventions=conventions) == S(meaning) and warning in conventions.warnings[0]


def test_e_is_the_models_own_where_it_has_one():
    model = Model.from_latex(r"\dot x = ex - e^{x}")
    assert model.rhs[S("x")] == S("e*x - e**x") and "not read as the exponential" in model.warnings[0]
    assert Model.from_latex(r"\dot x = \frac{x^2}{e^2 + x^2}").parameters == (S("e"),)


@pytest.mark.parametrize(
    "text, column", [("x(x + 1", 2), ("a +", 3), (r"\frac{a}", 8), ("a + b)", 6), (r"a \foo b", 3)]
)
def test_a_broken_formula_is_never_shortened(text, column):
    with pytest.raises(InputError) as caught:
        read(text)
    assert caught.value.column == column


@pytest.mark.parametrize(
    "text, meaning",
    [("r·x·(1 − x/K)", "r*x*(1 - x/K)"), ("β₁*x²", "beta_1*x**2"), ("2x^2", "2*x**2"), ("1e-3*ax", "ax/1000"), ("-x**2", "-(x**2)")],
)  # fmt: skip
def test_plain_text(text, meaning):
    assert read(text, latex=False) == S(meaning)


NAMES = sp.symbols("x y I E N S e K k lambda gamma Gamma beta_hv a_12 x_star q_1")


def random_expression(generator, depth=3):
    if depth == 0 or generator.random() < 0.15:
        return generator.choice([*NAMES, *map(sp.Integer, (1, 2, 13)), sp.Rational(3, 4)])
    a, b = (random_expression(generator, depth - 1) for _ in range(2))
    options = [a + b, a - b, a * b, a * b, a ** generator.choice([2, 3]), sp.sqrt(a**2 + 1), sp.exp(-a)]
    return generator.choice(options + [a / b] * (b != 0))


def styled(e, generator):
    """LaTeX in a style that changes from part to part."""

    def bracketed(part):
        left, right = generator.choice([("(", ")"), (r"\left(", r"\right)"), ("[", "]"), (r"\bigl\{", r"\bigr\}")])
        return f"{left}{styled(part, generator)}{right}"

    if e.is_Symbol:
        return generator.choice(["x^*", "x_*", r"x^{\ast}"]) if e.name == "x_star" else latex_name(e.name)
    if e.is_Integer or e is sp.E:
        return str(e) if e.is_Integer else r"\exp(1)"
    top, bottom = sp.fraction(e) if not e.has(sp.exp) else (e, 1)
    if bottom != 1:
        shape = generator.choice([r"\frac{%s}{%s}", r"\dfrac{%s}{%s}", r"{%s \over %s}", "((%s)/(%s))"])
        return shape % (styled(top, generator), styled(bottom, generator))
    if e.is_Add:
        return " + ".join(styled(term, generator) for term in e.args)
    if e.is_Mul:
        parts = [bracketed(f) if f.is_Add or f.is_Number else styled(f, generator) for f in e.args]
        return generator.choice([" ", r" \, ", r" \cdot ", r" \times "]).join(parts)
    if isinstance(e, sp.exp):
        return rf"\exp{bracketed(e.args[0])}"
    if e.exp == sp.S.Half:
        return rf"\sqrt{{{styled(e.base, generator)}}}"
    return f"{bracketed(e.base)}^{{{styled(e.exp, generator)}}}"


@pytest.mark.parametrize("seed", range(6))
def test_a_printed_expression_reads_back(seed):
    generator = random.Random(seed)
    for _ in range(25):
        e = random_expression(generator)
        text = styled(e, generator)
        tree = parse(text)
        copies = [read(text), read(str(e), False), read(to_latex(tree)), read(to_plain(tree), False)]
        copies += [read(Typesetter(breakable=False)(e))] if not e.has(sp.E) else []
        at = {s: sp.Rational(generator.randint(5, 40), 37) for s in NAMES}
        for copy in copies:
            assert abs((copy.xreplace(at) - e.xreplace(at)).evalf(40)) <= 1e-25 * (1 + abs(e.xreplace(at))), text


PIECES = (
    r"x y a K e d t I 1 0 2.5 + - = ( ) { } [ ] ^ _ ' / * , . ; & \\ | < $ $$ % # \frac \dot \sqrt \beta \exp \log "
    r"\left( \right) \begin{cases} \end{cases} \begin{align} \end{align} \text{if} \frac{dx}{dt} \partial \over \min "
    r"\newcommand \def \pm \in \mathrm \quad \begin{pmatrix} \end{pmatrix} max( Piecewise( assume real x(t) x(0) ² ₁ β"
).split() + ["\n", " "]
SEEDS = [
    r"\begin{align} \frac{dx}{dt} &= r x ( 1 - \frac{ x }{ K } ) - \mu ( x ) y , \\ \dot y &= e^{ - x } y , \quad y ( 0 ) = 1"
    r" \\ \mu ( x ) &= \begin{cases} 0 & x < 1 \\ x & \text{otherwise} \end{cases} \end{align}",
    "x ' = r * x * ( 1 - x / K ) - f ( x ) * y \n dy/dt = max( 0 , x ^ 2 ) - y \n f ( x ) = x / 2 \n r = 1 , K > 2",
]


@pytest.mark.parametrize("seed", range(6))
def test_only_the_products_own_error_comes_out(seed):
    generator, outcomes = random.Random(seed), set()
    for _ in range(250):
        latex = generator.random() < 0.6
        words = SEEDS[not latex].split(" ")
        for _ in range(generator.randint(0, 3)):
            at = generator.randrange(len(words))
            words[at : at + generator.randint(0, 2)] = generator.choices(PIECES, k=generator.randint(0, 2))
        try:
            (Model.from_latex if latex else Model.from_text)(" ".join(words))
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
