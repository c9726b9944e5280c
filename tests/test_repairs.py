import pytest

from symbolic import Model, check, verify

from .helpers import PREDATION, ROSENZWEIG

INSIDE, PREY = ["x^*", "y^*"], ["K", "0"]


@pytest.mark.parametrize(
    "stated, words",
    [
        (r"\frac{r}{a}(1 + \frac{m}{eaK})", "Change the sign"),
        (r"\frac{r}{a}(1 - \frac{m}{aK})", "Restore the"),
        (r"\frac{r}{a}(1 - \frac{m}{eaK}) + m", "Remove the term m"),
        (r"\frac{r}{a^2}(1 - \frac{m}{eaK})", "exponent"),
        (r"\frac{r}{a}(1 - \frac{r}{eaK})", "Write m for r"),
        (r"\frac{a}{r}(1 - \frac{m}{eaK})", "Turn the fraction"),
        (r"\frac{r}{a}(-\frac{m}{eaK})", "Add the term"),
    ],
)
def test_a_slip_in_a_formula_is_named_and_the_repair_verifies(stated, words):
    model = Model.from_text(PREDATION)
    repair = check(model, "equilibrium", [r"\frac{m}{ea}", stated]).repairs[0]
    assert words in repair.description and check(model, "equilibrium", repair.keys["stated"])


def test_nothing_far_fetched_is_offered():
    verdict = check(Model.from_text(PREDATION), "equilibrium", [r"\frac{m}{ea}", "K^3 + 7er"])
    assert verdict.verdict == "refuted" and verdict.repairs == []


@pytest.mark.parametrize(
    "keys, words",
    [({}, "Add the hypothesis m > K*a*e"), (dict(if_="eaK > m"), "Reverse"), (dict(iff="eaK + r < m"), "sufficient")],
)
def test_a_slip_in_a_condition(keys, words):
    repairs = check(Model.from_text(PREDATION), "stability", "stable", at=PREY, **keys).repairs
    assert any(words in repair.description for repair in repairs)


def audit(write, equations, *claims):
    tables = "".join(f"[[claim]]\nid = '{k}'\n{claim}\n" for k, claim in enumerate(claims))
    return verify(write("a.toml", f'syntax = "plain"\n[model]\nequations = """\n{equations}\n"""\n{tables}'))


def test_an_inherited_error_is_told_from_a_new_one(write):
    findings = audit(
        write,
        PREDATION,
        "kind = 'jacobian'\nat = ['K', '0']\nstated = [['-r', '-a*K'], ['0', 'a*K - m']]",
        "kind = 'charpoly'\nat = ['K', '0']\nstated = '(lambda + r)*(lambda - a*K + m)'",
        "kind = 'eigenvalues'\nat = ['K', '0']\nstated = ['r', 'a*K - m']",
    )
    assert [v.inherited_from for v in findings] == ["", "0", ""] and [v.id for v in findings.root_causes] == ["0", "2"]


def test_one_edit_to_the_model_explains_several_claims(write):
    (cause,) = audit(
        write,
        PREDATION.replace("e*a*x*y", "a*x*y"),
        "kind = 'equilibrium'\nstated = ['m/(r*a)', 'r/a - m/(a^2*K)']",
        "kind = 'jacobian'\nat = ['K', '0']\nstated = [['-r', '-a*K'], ['0', 'r*a*K - m']]",
    ).shared_causes
    assert str(cause.message) == "In the equation for y, write a*r*x*y for a*x*y."


def test_one_value_explains_a_group_of_numbers(write):
    values = "set = { r = 1, K = 3, a = 1, b = 1, c = 2, m = 0.5 }"
    x = 0.7 / 1.3
    point = f"['{x:.5f}', '{(1 - x / 3) * (1 + x):.5f}']"
    (cause,) = audit(write, ROSENZWEIG, f"kind = 'equilibrium'\nstated = {point}\n{values}").causes
    assert cause.target == "parameters" and "m = 0.7" in str(cause.message)
