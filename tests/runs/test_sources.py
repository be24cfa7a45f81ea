"""Source terms by splitting."""

import re

import numpy as np
import pytest
from harness import order
from problems import drifting_blast, ini

METHODS = ["ctu", "wave"]
GROWTH = ini(domain={"lo": 0, "hi": 1, "cells": 64}, physics={"system": "advection"},
             medium={"velocity_x": 1}, initial={"q": 1}, source={"q": "q"},
             boundary={"all": "periodic"}, amr={"max_level": 1, "buffer": 0},
             refine={"where": "abs(x - 0.5) < 0.12"}, time={"end": 0.5})


@pytest.mark.parametrize("splitting", ["godunov", "strang"])
@pytest.mark.parametrize("ratio, speed", [(2, 1), (4, -1)])
def test_noise_at_a_level_boundary_falls_as_the_step_squared(run, splitting, ratio, speed):
    keys = {"source.splitting": splitting, "amr.ratio": ratio, "medium.velocity_x": speed}
    plots = [run(GROWTH, {**keys, "domain.cells": n}).last for n in (64, 128, 256)]
    noise = np.array([np.ptp(plot.leaves("q")[0]) for plot in plots])
    assert (np.log2(noise[:-1] / noise[1:]) > 1.85).all()
    assert plots[-1]["q"] == pytest.approx(np.exp(0.5), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_treats_level_boundaries_so(run, method):
    case = ini(domain={"lo": 0, "hi": 1}, scheme={"method": method}, boundary={"all": "periodic"},
               initial={"density": 1, "pressure": 1, "velocity_x": 1}, time={"end": 0.2},
               source={name: name for name in ("density", "momentum_x", "energy")},
               amr={"max_level": 1, "buffer": 0}, refine={"where": "abs(x - 0.5) < 0.12"})
    noise = [np.ptp(run(case, {"domain.cells": n}).last.leaves("density")[0]) for n in (64, 128)]
    assert np.log2(noise[0] / noise[1]) > 1.8


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("splitting, least, most", [("godunov", 0.8, 1.3), ("strang", 1.85, 3)])
def test_the_order_of_each_splitting(run, method, splitting, least, most):
    # Mass is added in step with the flow, so that velocity and pressure stay as they are.
    state = {"density": "2 + sin(2 * pi * x) * cos(2 * t)", "pressure": 1, "velocity_x": 1}
    case = ini(domain={"lo": 0, "hi": 1}, scheme={"method": method}, initial=state,
               define={"s": "2 * pi * cos(2*pi*x) * cos(2*t) - 2 * sin(2*pi*x) * sin(2*t)"},
               source={"density": "s", "momentum_x": "s * velocity_x", "energy": "s / 2",
                       "splitting": splitting}, boundary={"all": "periodic"}, time={"end": 0.4},
               amr={"max_level": 1}, refine={"where": "x < 0.2"})
    assert least < order(run, case, {}, 1, 128, "density",
                         lambda x: 2 + np.sin(2 * np.pi * x) * np.cos(0.8)) < most


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("splitting", ["godunov", "strang"])
@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_variables_without_a_source_stay_conserved(run, method, splitting, boundary):
    result = run(drifting_blast(2, boundary), {
        "scheme.method": method, "source.splitting": splitting, "physics.gravity": "0 -1",
        "source.momentum_x": "-x * momentum_x", "source.energy": "-pressure"})
    assert result.drift("mass") < 1e-12 < result.drift("energy")


def test_free_fall_is_exact(run):
    plot = run("sod", {"scheme.method": "wave", "define.left": 1, "physics.gravity": -3}).last
    assert plot["momentum_x"] == pytest.approx(-0.6) and plot["pressure"] == pytest.approx(1)


def test_a_source_in_c_adds_to_the_cases(run):
    plot = run(GROWTH, {"medium.velocity_x": 0, "time.fixed_dt": 0.01},
               program="../tests/programs/decay").last
    assert plot.error("q", lambda x: np.exp((1 - 2 * x) * 0.5)) < 1e-5


@pytest.mark.parametrize("keys", [
    {}, {"source.splitting": "strang"}, {"scheme.method": "weno"}, {"scheme.method": "wave"},
    {"scheme.method": "remap"}, {"physics.system": "mhd"},
    {"amr.max_level": 2, "refine.gradient.density": 0.1}], ids=str)
def test_a_source_that_is_not_a_number_ends_the_run_with_its_key_place_and_time(run, keys):
    result = run("sod", {"domain.cells": 64, "source.energy": "-0.01 * sqrt(pressure - 0.2)",
                         **keys}, status=1)
    assert "source.energy: step 1, " in result.stderr and "not finite" in result.stderr
    x, t = map(float, re.search(r"at x = (\S+), t = (\S+) on level", result.stderr).groups())
    assert 0.5 < x < 0.6 and t < 1e-4 and result.summary["floored_cells"] == 0


def test_the_source_is_not_blamed_for_a_pressure_that_runs_out(run):
    """This cooling takes all of the pressure in a finite time."""
    result = run("sod", {"domain.cells": 8, "source.energy": "-50 * sqrt(pressure)"})
    assert 0 < result.last["pressure"].min() and result.last["pressure"].max() < 1e-7


def test_a_source_that_fails_late_is_approached_and_named(run):
    result = run("sod", {"source.momentum_x": "t < 0.1 ? 0 : 1 / (x > 0.9)"}, status=1, ranks=2)
    assert "source.momentum_x: " in result.stderr
    assert result.summary["time"] == pytest.approx(0.1, abs=1e-3)


@pytest.mark.parametrize("keys", [
    {"body.level_set": "x - 0.2"}, {"body.level_set": "x - 0.2", "source.splitting": "strang"},
    {"amr.max_level": 1, "refine.where": "x < 0.2", "source.density": "level || x > 0.1 ? 0 : 1/0"}
], ids=["body", "strang", "finer level"])
def test_a_source_need_not_be_finite_in_covered_cells(run, keys):
    keys = {"source.density": "0 * sqrt(x - 0.15)", **keys}
    plain = run("sod", {**keys, "source.density": 0})
    assert run("sod", keys).checksum == plain.checksum


@pytest.mark.parametrize("keys, key", [
    ({"amr.max_level": 1, "refine.where": "sqrt(0.1 - t)"}, "refine.where"),
    ({"amr.max_level": 1, "refine.where": 1, "refine.only_where": "sqrt(0.1 - t)"},
     "refine.only_where"),
    ({"boundary.x_lo": "inflow", "inflow.density": 1, "inflow.pressure": "t < 0.1"},
     "inflow.pressure")])
def test_any_formula_that_fails_during_the_run_is_named(run, keys, key):
    assert f"--set: {key}: step " in run("sod", keys, status=1).stderr
