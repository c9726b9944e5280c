import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp

from symbolic import Budget, InputError, Model, OutOfBudget, budget, check
from symbolic.algebra import remote

from .helpers import ROSENZWEIG

# Fourteen coupled quartics: far beyond what nlsat finishes.
ENDLESS = "\n".join(
    [f"(declare-const v{i} Real)" for i in range(14)]
    + [
        "(assert (= (+ (* v{0} v{0} v{1} v{5}) (* v{2} v{3} v{7})) {n}))".format(*[*range(i, 14), *range(i)], n=i + 2)
        for i in range(14)
    ]
)


def ratio_dependent_web(n=6):
    def eaten(i, j):
        return f"a_{i}{j}*x_{i}*x_{j}/(x_{j} + h_{i}{j}*x_{i})"

    return "\n".join(
        f"x_{i}' = x_{i}*(r_{i} - s_{i}*x_{i})"
        + "".join(f" - {eaten(i, j)}" for j in range(i + 1, n))
        + "".join(f" + e_{j}{i}*{eaten(j, i)}" for j in range(i))
        for i in range(n)
    )


def test_a_large_web_stops_with_what_it_has(run, write):
    outcome = run("derive", write("web.txt", ratio_dependent_web()), "--json", "--seconds", "3", "--terms", "3000")
    data = outcome.json
    assert len(data["parameters"]) > 50 and data["complete"] is False
    assert any(entry.get("equations") for entry in data["unfinished"])


def test_a_small_budget_leaves_a_claim_undecided():
    model = Model.from_text(ROSENZWEIG)
    model.budget = Budget(seconds=1e-9)
    verdict = check(model, "stability", "stable", at=["x^*", "y^*"])
    assert verdict.verdict == "undecided" and "time" in verdict.explanation


def test_a_stuck_call_is_stopped_and_the_next_one_works():
    with budget.step(Budget(seconds=0.5)), pytest.raises(OutOfBudget):
        remote.call("satisfy", ENDLESS, 0)
    assert remote.call("satisfy", "(declare-const v0 Real)(assert (< (* v0 v0) 0))", 0)[0] == "unsat"


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_ctrl_c_leaves_no_process():
    script = (
        "import sys; from symbolic.algebra import remote; remote.call('satisfy', '', 0);"
        "print(*(w.pid for w in remote._workers.values()), flush=True); remote.call('satisfy', sys.argv[1], 0)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, ENDLESS], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        worker = int(child.stdout.readline())
        assert Path(f"/proc/{worker}").exists()
        os.kill(child.pid, signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate()[1]
    assert not Path(f"/proc/{worker}").exists()


def test_limits_are_refused_by_name():
    x = sp.Symbol("x")
    with pytest.raises(InputError, match="200"):
        Model({s: -s for s in sp.symbols("x:201")})
    with pytest.raises(InputError, match="degree|exponent"):
        Model({x: 1 - x**5000})


def test_a_budget_must_be_positive():
    with pytest.raises(InputError, match="seconds"):
        Budget(seconds=0)


def test_a_statement_too_large_to_expand_is_still_sampled():
    model = Model.from_text("x' = a - b*x + c*d*e*f*g*h*x")
    big = "(a + b + c + d + e + f + g + h + 1)^{40}"
    wrong, right = (check(model, "relation", f"{big} + a {side}") for side in ("< 9^{40}", "> b"))
    assert wrong.verdict == "refuted" and sum(wrong.witness.get(p, 1) for p in model.parameters) >= 8
    assert right.verdict == "undecided" and "sampled points" in right.explanation
