import codecs
import json
import tomllib

import pytest

from symbolic import InputError, Model, load

from .helpers import S, has_rates

RATES = dict(x="r*x - a*x*y", y="b*x*y - m*y")
BODY = r"\dot x &= rx - axy \\ \dot y &= bxy - my"


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        r"\frac{dx}{dt} = rx - axy, \qquad \frac{dy}{dt} = bxy - my.",
        r"$$x'(t) = rx(t) - ax(t)y(t)$$ and $$y'(t) = bx(t)y(t) - my(t)$$",
        r"\[ \frac{\mathrm{d}x}{\mathrm{d}\tau} = rx - axy \] \[ \frac{\mathrm d y}{\mathrm d \tau} = bxy - my \]",
        r"\begin{eqnarray} \dv{x}{t} &=& rx \nonumber \\ && - axy \label{a} \\ \dv{y}{t} &=& bxy - my \tag{2} \end{eqnarray}",
        r"\begin{equation} \begin{cases} \partial_t x = rx - axy, & x(0) = 1 \\ \partial_t y = bxy - my, & y(0) > 0 \end{cases} \end{equation}",
        r"\[ \left\{ \begin{array}{l} {dx \over dt} = rx - axy, \\[2mm] {dy \over dt} = bxy - my \end{array} \right. \]",
        r"\newcommand{\D}[1]{\frac{d#1}{dt}} \def\eat{axy} \begin{align*} \D{x} &= rx - \eat \\ \D y &= bxy - my \end{align*}",
        "\\begin{gather} \\frac{d}{dt} x = rx - axy % \\dot z = 1\n \\\\ \\frac{d}{dt} y = bxy - my \\end{gather}",
        r"\begin{align} \dot x &= rx - f(x)y \\ \dot y &= bxy - my \end{align} where $f(x) = ax$.",
        r"\begin{align} \dot x &= rx - axy \\ \dot y &= \frac{b}{a}(rx - \dot x) - my \end{align}",
    ],
)  # fmt: skip
def test_ways_to_typeset_one_system(text):
    assert has_rates(Model.from_latex(text), **RATES)


SIR = r"\begin{align} \dot S &= -\beta SI/N \\ \dot I &= \beta SI/N - \gamma I \end{align}"


def test_a_total_is_substituted_or_warned_of():
    assert has_rates(
        Model.from_latex(SIR + " with $N = S + I$."), S="-beta*S*I/(S + I)", I="beta*S*I/(S + I) - gamma*I"
    )
    assert "N is never defined" in Model.from_latex(SIR).warnings[0]


def test_a_range_in_the_next_sentence_is_assumed_and_a_case_is_not():
    model = Model.from_latex(SIR + r" where $0 < \beta < 1$ and $\gamma \in (0, 2]$. If $N > 5$, it spreads.")
    assert set(map(str, model.assumptions)) == {"0 < beta", "beta < 1", "gamma > 0", "gamma <= 2"}


DISPLAY = f"$$\n\\begin{{aligned}} {BODY} \\end{{aligned}}\n$$\n"
DOCUMENTS = {
    "paper.tex": f"\\documentclass{{article}}\n\\begin{{document}}\nCafé.\n{DISPLAY}\\end{{document}}\n",
    "paper.md": f"# Café\n\n```\n$$\\dot z = 1$$\n```\n\n{DISPLAY}",
    "paper.Rmd": f"---\ntitle: Café\n---\n```{{r}}\nframe$x\n```\n{DISPLAY}",
    "paper.qmd": f"It costs $5.\n\n{DISPLAY}",
    "paper.ipynb": json.dumps({"cells": [{"cell_type": "markdown", "source": DISPLAY.splitlines(True)}]}, indent=1),
    "model.txt": "# Café\nx' = r*x - a*x*y\ndy/dt = b*x*y - m*y\n",
    "model.py": "# Café\nfrom sympy import *\nx, y, r, a, b, m = symbols('x y r a b m')\nmodel = {x: r*x - a*x*y, y: b*x*y - m*y}\n",
    "audit.toml": f"title = 'Café'\n[model]\nequations = '''\n{BODY}\n'''\n",
}  # fmt: skip
SAVED = {
    "clean": lambda text: text.encode(),
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_every_format_however_it_was_saved(name, write):
    for saved in SAVED.values():
        assert has_rates(load(write(name, saved(DOCUMENTS[name]))), **RATES)


def test_an_uncertain_encoding_is_not_guessed_in_silence(write):
    with pytest.warns(UnicodeWarning, match="line 1, column 3.*UTF-8"):
        load(write("m.txt", "# Модель\nx' = 1 - x".encode("cp1251")))
    assert has_rates(load(write("m.txt", "x' = β - μ*x # caf".encode() + b"\xe9")), x="beta - mu*x")


def test_input_is_followed_only_inside_the_folder(write):
    write("secret.tex", r"$$\dot z = 1 - z$$")
    write("paper/parts/model.tex", DISPLAY)
    model = load(write("paper/main.tex", r"\input{parts/model} \input{../secret}"))
    assert has_rates(model, **RATES) and "outside" in model.warnings[0]
    with pytest.raises(InputError, match="includes itself"):
        load(write("loop.tex", r"\input{loop}"))


def test_several_systems_are_listed(write):
    path = write("two.md", DISPLAY + "# Next\n\n$$\\dot x = x - x^2 \\tag{7}$$")
    with pytest.raises(InputError, match=r"(?s)2 systems.*--system.*\(7\): x' = "):
        load(path)
    assert has_rates(load(path, 1), **RATES) and has_rates(load(path, "7"), x="x - x**2")


def test_plain_text_with_values_and_ranges(write):
    path = write(
        "m.txt", "dS/dt = Λ − β·S·I  # births\n  - μ*S\nI' = β*S*I - μ₁*I; Λ = 2, β = 0.5\nassume μ < μ₁\nS(0) = 3"
    )
    model = load(path, values=False)
    assert has_rates(model, S="Lambda - beta*S*I - mu*S", I="beta*S*I - mu_1*I") and model.initial == {S("S"): 3}
    assert len(model.assumptions) == 1 and load(path).parameters == (S("mu"), S("mu_1"))


@pytest.mark.parametrize(
    "text, words",
    [
        (r"\dot x = rx(t)(1 - x(t - \tau))", "Delays"),
        (r"\partial_t u = D\nabla^2 u + u", "Diffusion"),
        (r"\frac{\partial u}{\partial t} = D\frac{\partial^2 u}{\partial x^2} + u", "Diffusion"),
        (r"dx = rx\,dt + \sigma x\,dW", "Noise"),
        (r"{}^C D^\alpha x = rx", "Fractional"),
        (r"\ddot x = -x", "Higher"),
        (r"\frac{d^2x}{dt^2} = -x", "Higher"),
        (r"x_{n+1} = rx_n(1 - x_n)", "Maps"),
        (r"\dot x = rx \\ x(nT^+) = x(nT)/2", "Events"),
        (r"\dot x = (r + \sin t)x", "Explicit time"),
        (r"\dot x = rx(1 - x", "never closed"),
        (r"\dot x = x \\ \dot x = -x", "two equations"),
        (r"\def\a{\a\a} $$\dot x = \a$$", "recursive"),
        (r"\dot x = 9^{9^{9^{9}}}", "tower"),
        (r"\dot x = " + "(" * 300 + "x" + ")" * 300, "nested"),
        ("x' = x(t - 1)", "Delays"),
        ("x' = 9^9^9^9", "tower"),
        ("x' = __import__('os').getcwd()", "not expected"),
        ("x' = r*x\nr = 0,5", "decimal comma"),
        ("x' = r*x\nthe rest is prose", "no equation for a rate"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_not_ours_is_refused_by_name_with_its_place(text, words):
    with pytest.raises(InputError, match=words) as caught:
        (Model.from_text if text.startswith("x'") else Model.from_latex)(text)
    assert caught.value.line and caught.value.column


def sbml(rule="", extra=""):
    def math(content):
        return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{content}</math>'

    def apply(operator, *names):
        return f"<apply>{operator}{''.join(f'<ci>{name}</ci>' for name in names)}</apply>"

    species = 'compartment="pond" hasOnlySubstanceUnits="false" constant="false" initialConcentration="2"'
    reference = 'constant="true" stoichiometry'
    product = f"<lambda><bvar><ci>u</ci></bvar><bvar><ci>v</ci></bvar>{apply('<times/>', 'u', 'v')}</lambda>"
    return f"""<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model id="m">
<listOfFunctionDefinitions><functionDefinition id="f">{math(product)}</functionDefinition></listOfFunctionDefinitions>
<listOfCompartments><compartment id="pond" size="4" constant="true"/></listOfCompartments>
<listOfSpecies><species id="food" {species} boundaryCondition="true"/>
<species id="x" {species} boundaryCondition="false"/></listOfSpecies>
<listOfParameters><parameter id="meal" constant="false"/><parameter id="z" value="1" constant="false"/></listOfParameters>
<listOfRules><assignmentRule variable="meal">{math(apply("<ci>f</ci>", "food", "x"))}</assignmentRule>
<rateRule variable="z">{math(rule or apply("<minus/>", "x", "z"))}</rateRule></listOfRules>
<listOfReactions><reaction id="eat" reversible="false">
<listOfReactants><speciesReference species="food" {reference}="1"/></listOfReactants>
<listOfProducts><speciesReference species="x" {reference}="3"/></listOfProducts>
<kineticLaw>{math(apply("<times/>", "k", "meal"))}
<listOfLocalParameters><localParameter id="k" value="0.1"/></listOfLocalParameters></kineticLaw>
</reaction></listOfReactions>{extra}</model></sbml>"""


def test_sbml(write):
    path = write("m.xml", sbml())
    assert has_rates(load(path, values=False), x="3*k_eat*food*x/pond", z="x - z")
    assert has_rates(load(path), x="3*x/20", z="x - z") and load(path).initial == {S("x"): 2, S("z"): 1}


def test_sbml_agrees_with_roadrunner(write):
    peer = pytest.importorskip("roadrunner").RoadRunner(sbml())
    assert peer["[x]'"] == pytest.approx(float(load(write("m.xml", sbml())).rhs[S("x")].subs(S("x"), 2)))


@pytest.mark.parametrize(
    "text, words",
    [
        (sbml('<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'), "Explicit time"),
        (sbml(extra='<listOfEvents><event useValuesFromTriggerTime="true"/></listOfEvents>'), "Events"),
        (sbml()[:-40], "not valid SBML"),
    ],
    ids=["time", "events", "cut short"],
)
def test_sbml_that_is_refused(text, words, write):
    with pytest.raises(InputError, match=words):
        load(write("m.xml", text))


WATER = r"""
\begin{align} \dot S &= A - \beta SB - \mu S \\ \dot I &= \beta SB - (\mu + \gamma)I \\ \dot B &= \xi I - dB \end{align}
with $S(0) = 90$, $I(0) = 1$ and $B(0) = 0.5$. Then $R_0 = \frac{\beta A \xi}{\mu d(\mu + \gamma)}$, and at the endemic point
\[ B^* = \frac{\xi I^*}{d}, \quad S^* = \frac{d(\mu + \gamma)}{\beta\xi}. \]
We take $A = 10^{2}$, $\beta = 2 \times 10^{-3}$, $\mu = \frac{1}{70}$, $\gamma = 1/14$, $\xi = 3$, $d = 0.3$.
"""


def test_values_and_initial_conditions_are_taken_from_the_prose(write):
    model = load(write("water.tex", WATER))
    assert model.initial == {S("S"): 90, S("I"): 1, S("B"): S("1/2")}
    assert [model.values[S(p)] for p in ("A", "beta", "mu", "gamma")] == [100, S("1/500"), S("1/70"), S("1/14")]


def test_init_drafts_carriers_a_point_in_one_coordinate_and_a_figure(run, write, tmp_path):
    run("init", write("water.tex", WATER))
    draft = tomllib.loads((tmp_path / "water.toml").read_text(encoding="utf-8"))
    assert [(claim["kind"], claim.get("infected")) for claim in draft["claim"]] == [
        ("r0", ["I", "B"]),
        ("equilibrium", None),
    ]
    assert draft["figure"] == [{"model": "1", "set": "set1", "initial": {"S": "90", "I": "1", "B": "1/2"}}]
    assert run("verify", "water.toml").code == 0


def test_a_carrier_that_is_left_out_of_the_infected_is_named(run, write):
    outcome = run("derive", write("water.tex", WATER), "--infected", "I")
    assert outcome.code == 2 and "List I,B as infected" in outcome.err
