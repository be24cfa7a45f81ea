"""Solid bodies."""

import exact
import numpy as np
import pytest
from harness import ROUNDING, assert_same_bits, to_rounding
from problems import drifting_blast, ini, listed, velocities

METHODS = ["weno", "muscl", "ctu", "split"]


@pytest.mark.parametrize("method, within", [("weno", 4.8e-3), ("muscl", 7e-4), ("ctu", 7.5e-4),
                                            ("split", 3.8e-4)])
@pytest.mark.heavy
def test_a_wedges_shock_stands_at_the_angle_of_theory(run, method, within):
    angles = np.radians(np.linspace(20, 60, 40001))
    turns = np.arctan(2 / np.tan(angles) * (9 * np.sin(angles)**2 - 1)
                      / (9 * (1.4 + np.cos(2 * angles)) + 2))
    angle = angles[np.argmin(abs(turns - np.radians(15)))]
    behind = exact.behind_shock(3 * np.sin(angle), (1.4, 0, 1))[2]
    plot = run("wedge", {"scheme.method": method, "amr.max_level": 1}).last
    x, pressure = plot.levels[0].centres()[0], plot["pressure"]
    gas = plot["level_set"] >= 0
    heights = (np.where(gas, np.clip((pressure - 1) / (behind - 1), 0, 1), 1)).sum(axis=0) * 0.025
    assert np.arctan(np.polyfit(x[0, 25:70], heights[25:70], 1)[0]) == pytest.approx(
        angle, abs=np.radians(0.01))
    assert pressure[gas & (plot["level_set"] < 0.05) & (x > 1)] == pytest.approx(behind, within)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dim", [2, 3])
def test_flow_along_a_slanted_channel_stays_uniform(run, method, dim):
    state = {"density": 1, "pressure": 1, **velocities(dim, 0.8, 0.4, 0.3)}
    plot = run(ini(domain={"lo": 0, "hi": 1, "cells": listed([20, 16, 6][:dim])},
                   initial=state, body={"level_set": "7 * (0.3 - abs(y - 0.25 - x / 2))"},
                   scheme={"method": method}, time={"max_steps": 10})).last
    gas = plot["level_set"] >= 0
    x, y, *_ = plot.levels[0].centres()
    assert gas[abs(y - 0.25 - x / 2) < 0.299].all() and not gas[abs(y - 0.25 - x / 2) > 0.301].any()
    assert abs(plot["momentum_y"][gas] - 0.4).max() < ROUNDING


@pytest.mark.parametrize("method", ["weno", "ctu"])
def test_a_body_on_cell_faces_is_a_wall(run, method):
    keys = {"scheme.method": method, "amr.max_level": 0, "time.fixed_dt": 0.002,
            "scheme.convection": "weno", "time.max_steps": 40}
    walled = run(drifting_blast(2, "wall"), keys)
    wider = run(drifting_blast(2, "wall"), {**keys, "domain.hi": "1.5 1", "domain.cells": "36 20",
                                            "body.level_set": "1 - x"})
    assert wider.last["energy"][:, :24] == to_rounding(walled.last["energy"], 2e-13)
    assert wider.history["mass"] == to_rounding(walled.history["mass"])


def test_patches_do_not_show_along_a_straight_surface(run):
    keys = {"scheme.method": "weno", "amr.max_level": 0, "time.end": 0.3, "time.fixed_dt": 0.002}
    whole, parts = (run("wedge", {**keys, "amr.max_patch": n}).last for n in (256, 8))
    gas = whole["level_set"] >= 0
    assert abs(whole["density"] - parts["density"])[gas].max() < ROUNDING


@pytest.mark.heavy
@pytest.mark.parametrize("shock_fix, most", [("false", 4.5e-3), ("true", 5.6e-3)])
def test_what_a_curved_surface_leaks_falls_with_the_cells(run, shock_fix, most):
    def leak(n):
        return run(drifting_blast(2, "wall"), {
            "domain.cells": f"{n} {n}", "amr.max_level": 0, "time.max_steps": "", "time.end": 0.3,
            "body.level_set": "hypot(x - 0.4, y - 0.45) - 0.22",
            "scheme.shock_fix": shock_fix}).drift("mass")
    assert 1e-10 < leak(128) < 0.57 * leak(32) < most


@pytest.mark.heavy
def test_a_no_slip_body_holds_poiseuille_flow(run):
    plot = run(ini(domain={"lo": 0, "hi": "0.1 1", "cells": "4 40"}, boundary={"all": "periodic"},
                   physics={"system": "navier_stokes", "viscosity": 0.1, "gravity": "0.01 0"},
                   initial={"density": 1, "pressure": 0.2}, time={"end": 4},
                   body={"level_set": "0.31 - abs(y - 0.5)", "surface": "no_slip"})).last
    y, gas = plot.levels[0].centres()[1], plot["level_set"] >= 0
    expected = 0.05 * (0.31**2 - (y - 0.5)**2)
    assert abs(plot["momentum_x"] - expected)[gas].max() < 9e-4 * expected.max()


def test_the_same_bits_with_separate_tasks_too(run):
    keys = {"body.level_set": "hypot(x - 0.95, y - 0.2) - 0.2", "boundary.all": "wall"}
    one = assert_same_bits(run, drifting_blast(2), keys)
    assert run(drifting_blast(2), {**keys, "runtime.fuse": "no"}).checksum == one.checksum


@pytest.mark.parametrize("keys, words", [
    ({"scheme.method": "wave"}, "wave cannot have a body"), ({"body.level_set": "y - t"}, "fixed"),
    ({"body.level_set": -1}, "must vary"),
    ({"body.level_set": "sqrt(x - 1)"}, "body.level_set: the level set is not a number")])
def test_refusals(run, keys, words):
    assert words in run("wedge", keys, status=2).stderr


PLATE = ini(domain={"lo": 0, "hi": "1 0.25", "cells": "128 32"}, boundary={"all": "wall"},
            define={"thick": "2 / 128", "tilt": 0.5,
                    "d": "(x - 0.5) * cos(tilt) + (y - 0.125) * sin(tilt)"},
            initial={"density": "d < 0 ? 10 : 1", "pressure": "d < 0 ? 10 : 1"},
            body={"level_set": "abs(d) - thick / 2"}, time={"end": 0.02})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cells, tilt, level", [(2, 0.5, 1), (0.9, 0, 2), (3.6, 0.785, 0)])
def test_a_plate_holds_on_the_level_that_the_run_names(run, method, cells, tilt, level):
    """The second lies between the cells' centres."""
    keys = {"scheme.method": method, "define.thick": f"{cells} / 128", "define.tilt": tilt}
    if level > 0:
        stderr = run(PLATE, {**keys, "time.max_steps": 1}).stderr
        assert f"body.level_set: the body is only {cells} cells thick at x = 0." in stderr
        assert f"level {level} would give" in stderr
    result = run(PLATE, {**keys, "amr.max_level": level, "refine.where": "abs(d) < 0.02"})
    gas = result.last.leaves("level_set")[0] > 0
    assert "warning" not in result.stderr
    assert abs(result.last.leaves("momentum_x")[0][gas]).max() < 1e-8


@pytest.mark.parametrize("level_set, thin", [
    ("hypot(x - 0.5, y - 0.125) - 0.002", True),
    ("abs(hypot(x - 0.5, y - 0.125) - 0.1) - 0.005", True),
    ("d^2 - 0.003^2", True), ("hypot(x - 0.5, y - 0.125) - 0.02", False),
    ("max(abs(y - 0.125) - 0.2 * (x - 0.3), x - 0.7)", False)],
                         ids=["wire", "shell", "no distance", "cylinder", "wedge"])
def test_thin_bodies_of_other_shapes_are_found_and_tips_are_not(run, level_set, thin):
    result = run(PLATE, {"body.level_set": level_set, "time.max_steps": 1})
    assert ("cells thick" in result.stderr) == thin
