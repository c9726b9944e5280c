"""The reference cases beside the checkout. These tests are skipped where they are absent."""

import json

import numpy as np
import pytest
import sympy as sp

import symbolic
from symbolic import InputError, Model
from symbolic.reading.files import systems_in_file

from .helpers import S, assert_same_equilibria, has_rates, instances


@pytest.mark.parametrize("index", range(20))
def test_standard_equilibria(index, shared, run, write):
    case = list(json.loads((shared / "cases/equilibria.json").read_text()).values())[index]
    path = write("model.txt", "\n".join(f"{x}' = {f}" for x, f in case["rhs"].items()))
    general = run("derive", path, "--json").json
    assert general["complete"] and not general["unfinished"]
    for sample in case["samples"]:
        expected = [([e["values"][x] for x in general["states"]], e["stable"]) for e in sample["equilibria"]]
        at = {S(name): sp.Rational(value) for name, value in sample["parameters"].items()}
        assert_same_equilibria([found for entry in general["equilibria"] for found in instances(entry, at)], expected)
        fixed = run("derive", path, "--json", "--set", ",".join(f"{p}={v}" for p, v in at.items())).json
        assert_same_equilibria(
            [(list(e["values"].values()), e["stability"] == "stable") for e in fixed["equilibria"]], expected
        )


def test_typeset_systems(shared):
    for case in map(json.loads, (shared / "cases/latex_models.jsonl").read_text().splitlines()):
        assert has_rates(Model.from_latex(case["latex"]), **case["rhs"]), case["id"]


REFUSED = {"154": "Delays", "650": "Events", "683": "Explicit time"}


@pytest.mark.parametrize("index", range(14))
def test_sbml_rates_agree_with_roadrunner(index, shared):
    roadrunner = pytest.importorskip("roadrunner")
    path = sorted((shared / "cases/sbml").glob("*.xml"))[index]
    if path.stem[-3:] in REFUSED:
        with pytest.raises(InputError, match=REFUSED[path.stem[-3:]]):
            symbolic.load(path)
        return
    model, peer = symbolic.load(path), roadrunner.RoadRunner(str(path))
    species = set(peer.model.getFloatingSpeciesIds())
    names = [f"[{x}]" if x.name in species else x.name for x in model.states]
    for state in np.random.default_rng(0).uniform(0.5, 5, (3, len(names))):
        for name, value in zip(names, state):
            peer[name] = value
        ours = [float(f.xreplace(dict(zip(model.states, map(sp.Float, state))))) for f in model.rhs.values()]
        ruled = dict(zip(peer.getRateRuleIds(), peer.getRatesOfChange()))
        theirs = [ruled[x.name] if x.name in ruled else peer[f"{name}'"] for x, name in zip(model.states, names)]
        np.testing.assert_allclose(ours, theirs, rtol=1e-8)


@pytest.mark.parametrize(
    "name, least", [("singh_bhatti", 2), ("verma", 2), ("yusrianto", 5), ("jha_ghorai", 3), ("pokhrel_lamsal", 2)]
)
def test_the_papers_systems_are_found_and_drafted(name, least, shared, run):
    path = shared / f"papers/{name}.md"
    assert sum(not system.problem for system in systems_in_file(path)) >= least
    assert run("init", path, "--out", "draft.toml").code == 0
    outcome = run("verify", "draft.toml", "--json", "--no-repairs")
    assert outcome.code in (0, 3) and {c["verdict"] for c in outcome.json["claims"]} <= {"verified", "undecided"}
