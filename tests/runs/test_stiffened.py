"""Water as a stiffened gas, with p = (gamma - 1) rho e - gamma p_offset. Units are SI."""

import numpy as np
import pytest
from exact import mean_density
from harness import BUILD, assert_same_bits, to_rounding
from problems import MIXTURE, drifting_blast, ini, tube

GAMMA, OFFSET = 4.4, 6e8
WATER = {"physics.eos": "stiffened", "physics.gamma": GAMMA, "physics.pressure_offset": OFFSET}
POOL = ini(domain={"lo": 0, "hi": 1, "cells": 200}, initial={"density": 1000, "pressure": 1e5},
           time={"end": 3e-4})


def energy(rho, u, p):
    return (p + GAMMA * OFFSET) / (GAMMA - 1) + rho * u * u / 2


# The second ends in tension, at about -1.5e8.
TUBES = {"burst": ((1000, 0, 1e9), (1000, 0, 1e5)), "pull": ((1000, -100, 1e5), (1000, 100, 1e5))}


@pytest.mark.parametrize("name, method, solver, bound", [
    ("burst", "ctu", "acoustic", 0.58), ("burst", "ctu", "exact", 0.56),
    ("burst", "split", "hllc", 0.58), ("burst", "muscl", "roe", 0.65), ("burst", "wave", "", 0.66),
    ("burst", "weno", "", 0.81), ("burst", "remap", "", 1.1), ("pull", "ctu", "", 0.19),
    ("pull", "weno", "", 0.35)])
def test_riemann_problems(run, name, method, solver, bound):
    left, right = TUBES[name]
    result = run(tube(left, right, 1e-4), {**WATER, "scheme.method": method,
                                           "scheme.riemann": solver})
    shifted = [(rho, u, p + OFFSET) for rho, u, p in (left, right)]
    error = result.last.error("density",
                              lambda x: mean_density(x - 0.5, 1 / 400, 1e-4, *shifted, GAMMA))
    assert error < bound and result.summary["repaired_cells"] == 0


@pytest.mark.parametrize("side", ["inflow", "characteristic"])
def test_a_shock_from_a_wall_obeys_the_jump_conditions(run, side):
    """Checked in the plotted variables, so it does not rest on the likeness to an ideal gas."""
    stream = {"density": 1000, "velocity_x": 400, "pressure": 1e5}
    last = run(POOL + ini(inflow=stream), {**WATER, "initial.velocity_x": 400,
                                           "boundary.x_lo": side, "boundary.x_hi": "wall"}).last
    rho, e, p = (last[name][100:170].mean() for name in ("density", "energy", "pressure"))
    speed = -1000 * 400 / (rho - 1000)
    assert last["pressure"][:20] == to_rounding(1e5, 1e-10)
    assert last["energy"] == to_rounding(
        energy(last["density"], last["momentum_x"] / last["density"], last["pressure"]))
    assert p - 1e5 == to_rounding(1000 * 400 * (400 - speed), 1e-3)
    before = energy(1000, 400, 1e5)
    assert speed * (e - before) == to_rounding(-400 * (before + 1e5), 1e-3)


@pytest.mark.parametrize("keys", [
    {}, {"body.level_set": "hypot(x - 0.3, y - 0.3) - 0.2"},
    {"scheme.method": "wave", "mapping.x": "xi * (1 + eta)", "mapping.y": "eta"}])
def test_the_history_has_the_energy_of_the_water(run, keys):
    result = run(POOL, {**WATER, "domain.cells": "20 20", "time.max_steps": 1, **keys})
    assert result.history["energy"] == to_rounding(
        result.history["mass"] / 1000 * energy(1000, 0, 1e5))


def test_formulas_gauges_and_refinement_see_the_true_pressure(run):
    keys = {**WATER, "initial.pressure": "x < 0.5 ? 2e5 : 1e5", "amr.max_level": 1,
            "refine.gradient.pressure": 0.3, "output.gauge.a": 0.1, "time.end": 1e-5,
            "source.energy": "-1e4 * pressure / (gamma - 1)", "statistics.volume.p": "pressure",
            "statistics.volume.e": "energy"}
    result = run(POOL, keys)
    means = result.table("statistics_volume")
    assert len(result.first.levels) == 2
    assert result.table("gauges")["pressure"][-1] == to_rounding(2e5 * np.exp(-0.1), 1e-4)
    assert means["p"][0] == to_rounding(1.5e5, 1e-11)
    assert means["e"][0] == to_rounding(energy(1000, 0, 1.5e5))
    again = run(POOL, {**WATER, "initial.from": result.frames[0], "time.max_steps": 0})
    assert again.first["pressure"] == to_rounding(result.first["pressure"], 1e-11)


def test_a_programs_functions_see_the_true_state(run):
    program = BUILD / "tests" / "programs" / "water"
    result = run(POOL, {**WATER, "boundary.x_lo": "custom", "time.end": 1e-7}, program=program)
    assert result.first["pressure"] == to_rounding(2e5, 1e-11)
    assert result.last["energy"][-1] == to_rounding(energy(1000, 0, 2e5) * np.exp(1e-7), 1e-12)
    # The face has the mean of the two pressures.
    assert result.history["momentum_x"][-1] == to_rounding(-0.5e5 * 1e-7, 2e-3)


def test_water_rests_under_its_own_weight(run):
    result = run(POOL, {**WATER, "domain.hi": 100, "physics.gravity": -9.81, "time.end": 0.2,
                        "initial.pressure": "1e5 + 9810 * (100 - x)", "boundary.all": "wall"})
    assert abs(result.last["momentum_x"]).max() / 1000 < 2e-12


def test_the_same_bits_and_totals_on_an_adaptive_mesh(run):
    keys = {"physics.eos": "stiffened", "physics.pressure_offset": 2,
            "initial.pressure": "r < 0.16 ? 5 : -1"}
    result = assert_same_bits(run, drifting_blast(2), keys)
    assert result.drift("energy") < 1e-14
    assert result.history["energy"][-1] == to_rounding(result.last.integral("energy"))


@pytest.mark.parametrize("keys, cause", [
    ({"physics.eos": "stiffened"}, "pressure_offset: a stiffened gas needs this key"),
    ({"physics.pressure_offset": 1}, "this needs physics.eos = stiffened"),
    ({**WATER, "physics.system": "mhd"}, "does not work with mhd; choose from: ideal"),
    ({**MIXTURE, "define.r": "x", "physics.eos": "stiffened"}, "does not work with mixture"),
    ({**WATER, "initial.pressure": -7e8}, "-7e+08 must be above -6e+08"),
    ({**WATER, "initial.pressure": "-7e8 + 0 * x"}, "pressure = -7e+08")])
def test_what_cannot_work_is_refused(run, keys, cause):
    assert cause in run(POOL, keys, status=2).stderr
