"""Extreme flows, redone steps, and runs that cannot go on."""

import re

import numpy as np
import pytest
from harness import ROUNDING, Plot
from problems import drifting_blast, ini, listed, radius, velocities

# Density, pressure, velocity and end time.
FLOWS = {
    "vacuum": (1, 0.4, ("x < 0.5 ? -10 : 10", "y < 0.5 ? -5 : 5", 0), 0.04),
    "mach_100_collision": (1.4, 1, ("x < 0.4 ? 100 : -100", 30, 0), 0.005),
    "contrast": ("r < 0.15 ? 1e6 : 1", 1, (1, 0.7, 0.3), 0.3),
    "mach_100_contrast": ("r < 0.15 ? 1e6 : 1.4", 1, (100, 70, 30), 0.005),
    "expansion": ("r < 0.15 ? 1 : 1e-8", "r < 0.15 ? 1 : 1e-10", (0, 0, 0), 0.1)}


def crossing(flow, dim, unit=1.0):
    """The flow, passing through the edges of a fixed refined region."""
    density, pressure, velocity, end = FLOWS[flow]
    return ini(domain={"lo": 0, "hi": 1, "cells": listed([[128], [32, 32], [16, 12, 12]][dim - 1])},
               define={"r": radius(dim, 0.2, 0.5, 0.5)},
               initial={"density": f"{unit} * ({density})", "pressure": f"{unit} * ({pressure})",
                        **velocities(dim, *velocity)},
               boundary={"all": "periodic"}, time={"end": end},
               amr={"max_level": 2 if dim < 3 else 1, "block": 4, "buffer": 0},
               refine={"where": "abs(x - 0.55) < 0.15 && y < 0.7"})


@pytest.mark.parametrize("dim, riemann, unit", [
    (1, "acoustic", 1), (2, "acoustic", 1e-24), (2, "hllc", 1e24), (3, "acoustic", 1)])
@pytest.mark.parametrize("flow", FLOWS)
def test_extreme_flows_stay_physical_and_conservative(run, flow, dim, riemann, unit):
    result = run(crossing(flow, dim, unit), {"scheme.riemann": riemann})
    assert result.summary["floored_cells"] == 0
    assert max(result.drift("mass"), result.drift("energy")) < 1e-12
    momentum_scale = (result.history["mass"][0] * result.history["energy"][0]) ** 0.5
    assert result.drift("momentum_x", momentum_scale) < 1e-12
    for name in ("density", "pressure"):
        assert result.last.leaves(name)[0].min() > 0


def test_units_of_mass_change_nothing(run):
    plain, tiny = (run(crossing("mach_100_contrast", 2, unit)) for unit in (1.0, 2.0**-80))
    assert plain.summary["repaired_cells"] > 0
    assert (tiny.last["energy"] == 2.0**-80 * plain.last["energy"]).all()


@pytest.mark.heavy
def test_repairs_and_retries_give_the_same_bits_on_any_workers_and_ranks(run):
    case, keys = crossing("contrast", 2), {"runtime.bundle": 300, "amr.max_patch": 16}
    one = run(case, keys, workers=1)
    assert one.summary["retries"] > 0 and one.summary["repaired_cells"] > 0
    assert run(case, keys, workers=4).checksum == run(case, keys, ranks=3).checksum == one.checksum


JET = ini(domain={"lo": 0, "hi": 1, "cells": 100}, initial={"density": 1.4, "pressure": 1},
          inflow={"density": 1.4, "pressure": 1, "velocity_x": "t < 0.05 ? 0 : 50"},
          boundary={"x_lo": "inflow"}, time={"end": 0.06})


def test_a_step_that_breaks_the_cfl_limit_is_redone(run):
    result = run(JET)
    history = result.history
    assert result.summary["retries"] > 0
    assert history["dt"][1:][history["time"][:-1] >= 0.05].max() * 51 / 0.01 <= 1
    assert result.summary["cell_updates"] == 100 * result.summary["steps"]


def test_a_fixed_step_that_is_too_long_fails_and_keeps_the_last_good_state(run):
    result = run(JET, {"time.fixed_dt": 0.004}, status=1)
    for words in ("step 14", "t = 0.052", "x = ", "time.fixed_dt"):
        assert words in result.stderr
    assert result.summary["status"] == "failed" and result.summary["steps"] == 13
    assert result.last.time == pytest.approx(0.052)
    assert result.last["density"] == pytest.approx(1.4)
    mended = run(None, {"time.fixed_dt": ""}, args=["--restart", result.out], out=result.out)
    assert Plot(mended.frames[-1]).time == 0.06


@pytest.mark.parametrize("ranks", [0, 3])
@pytest.mark.parametrize("pressure, cause", [("t < 0.02 ? 1 : -1", "not positive"),
                                             ("sqrt(0.02 - t)", "not finite")])
def test_inflow_that_turns_unphysical_says_where_when_and_why(run, ranks, pressure, cause):
    result = run(JET, {"inflow.pressure": pressure, "amr.max_patch": 16}, status=1, ranks=ranks)
    assert result.stderr.count("error:") == 1
    for words in ("inflow", cause, "x = -0.0", "t = 0.02"):
        assert words in result.stderr
    assert result.last["pressure"].min() > 0


def test_floors_are_the_last_resort_and_are_counted(run):
    result = run(crossing("mach_100_collision", 2), {
        "scheme.method": "wave", "scheme.shock_fix": "false", "domain.cells": "64 64",
        "time.max_steps": 90})
    assert result.summary["retries"] >= 8 and result.summary["floored_cells"] > 0
    assert "warning: floors have been needed" in result.stderr
    assert "floor values" in result.stderr and result.last.leaves("pressure")[0].min() > 0
    # Floors add energy in one step. Every other step is conservative.
    energy = result.history["energy"]
    assert (abs(np.diff(energy)) > ROUNDING * energy[0]).sum() == 1
    assert result.last.time == 0.005 and result.drift("energy") < 1e-5


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_mesh_that_outgrows_memory_stops_at_a_checkpoint(run, ranks):
    keys = {"amr.max_level": 3, "refine.gradient.density": "", "refine.where": "t > 0.02",
            "time.max_steps": 8}
    result = run(drifting_blast(2), {**keys, "runtime.memory": 0.063}, ranks=ranks, status=1)
    assert "the next mesh has 4.08e+04 cells" in result.stderr and "0.063 GB" in result.stderr
    assert 0 < result.summary["steps"] < 8
    onward = run(None, args=["--restart", result.out])
    assert onward.checksum == run(drifting_blast(2), keys).checksum


@pytest.mark.parametrize("keys, words", [
    ({"runtime.memory": 0.01}, "domain.cells: level 0 alone"),
    ({"amr.ratio": 64, "refine.where": 1, "amr.max_patch": 2048, "runtime.memory": 0.1},
     "the first mesh has")])
def test_a_case_that_cannot_fit_is_refused_with_the_estimate(run, keys, words):
    result = run(drifting_blast(2), keys, status=2)
    assert words in result.stderr and "needs about" in result.stderr and not result.out.exists()


def test_many_repairs_are_warned_of_with_their_place_and_a_cure(run):
    """The gas that falls in is all but cold."""
    keys = {"domain.cells": "32 32", "scheme.method": "wave", "time.end": 0.5,
            "scheme.shock_fix": "false"}
    result = run("noh", keys)
    early, final = (int(count) for count in re.findall(r"neighbours (\d+) times", result.stderr))
    assert 100 < early < 200 < final <= result.summary["repaired_cells"]
    assert re.search(r"first at x = \S+ y = \S+ t = \S+ on level 0, and all within x from",
                     result.stderr)
    assert "a higher density and pressure" in result.stderr
    assert run("noh", {**keys, "initial.pressure": 0.01, "inflow.pressure": 0.01}).stderr == ""
