import math

import numpy as np
import pytest

from symbolic import InputError, Model

from .helpers import ROSENZWEIG, S

LOGISTIC = Model.from_text("x' = x*(1 - x)")


def test_the_logistic_curve():
    run = LOGISTIC.simulate({"x": 0.1}, 30)
    np.testing.assert_allclose(run["x"], 1 / (1 + 9 * np.exp(-run.times)), rtol=1e-7)
    assert run.behaviour == "converges"


def test_runge_kutta_is_of_fourth_order():
    coarse, fine = (LOGISTIC.simulate({"x": 0.1}, 8, step=h).error for h in (0.2, 0.1))
    assert coarse / fine == pytest.approx(16, rel=0.1)


def test_peaks_and_period_of_a_harmonic_oscillator():
    run = Model.from_text("x' = y\ny' = -x\nreal x, y").simulate({"x": 0, "y": 2}, 50)
    assert run.peaks[S("x")][0] == pytest.approx((math.pi / 2, 2))
    assert run.period(S("x")) == pytest.approx(2 * math.pi)


def test_blow_up_stops_the_run():
    run = Model.from_text("x' = x^2").simulate({"x": 1}, 5)
    assert run.stop == "blow-up" and run.end == pytest.approx(1, abs=1e-4)


def test_extinction_stops_the_run():
    run = Model.from_text("x' = -x - 1").simulate({"x": 1}, 5)
    assert (run.stop, run.lost) == ("extinction", S("x")) and run.end == pytest.approx(math.log(2))


def test_a_switch_is_located():
    run = Model.from_text("x' = 1 - max(0, x - 2)").simulate({"x": 0}, 10)
    assert run.switches == pytest.approx([2])


@pytest.mark.parametrize("K, behaviour", [(2, "converges"), (4, "oscillates")])
def test_both_sides_of_a_hopf_point(K, behaviour):
    model = Model.from_text(ROSENZWEIG).subs(r=1, a=1, b=1, c=2, m=1, K=K)
    assert model.simulate(until=600).behaviour == behaviour


def test_a_missing_value_is_named():
    with pytest.raises(InputError, match="value for K"):
        Model.from_text("x' = x*(1 - x/K)").simulate()
