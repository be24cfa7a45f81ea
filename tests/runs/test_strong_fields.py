"""MHD at a low plasma beta, Powell's terms, and sides that a field threads."""

import exact
import numpy as np
import pytest
from harness import ROUNDING, assert_converges, assert_same_bits
from problems import ini, tube, velocities
from test_godunov import SOD
from test_mhd import METHODS, alfven_error

BLAST = ini(domain={"lo": -0.5, "hi": 0.5, "cells": "64 64"}, physics={"system": "mhd"},
            define={"b": "100 / sqrt(4 * pi)", "angle": 0},
            initial={"density": 1, "pressure": "hypot(x, y) < 0.1 ? 1000 : 0.1",
                     "b_x": "b * cos(angle)", "b_y": "b * sin(angle)"}, time={"end": 0.01})
LEVELS = {"amr.max_level": 2, "refine.gradient.pressure": 0.3, "domain.cells": "32 32"}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("keys", [{}, {"define.angle": 0.785}, {"define.angle": 0.3, **LEVELS}],
                         ids=str)
def test_a_blast_at_a_beta_of_1e_4_keeps_its_pressure(run, method, keys):
    """Nothing cools the gas outside below its first adiabat."""
    result = run(BLAST, {"scheme.method": method, **keys})
    summary, plot = result.summary, result.last
    assert summary["floored_cells"] == 0 and summary["retries"] == 0 and summary["steps"] < 65
    entropy = plot.leaves("pressure")[0] / plot.leaves("density")[0] ** 1.4
    assert entropy.min() > 0.098


@pytest.mark.parametrize("keys", [{}, LEVELS], ids=["one level", "three"])
def test_the_run_reports_the_energy_that_it_gave_up(run, keys):
    result = run(BLAST, {"boundary.all": "periodic", "define.angle": 0.3, **keys})
    energy = result.history["energy"]
    assert result.summary["low_beta_energy"] == pytest.approx(energy[-1] - energy[0], rel=1e-9)
    assert 0 < result.drift("energy") < 0.01 and result.drift("mass") < ROUNDING
    assert f"total energy has changed by {energy[-1] - energy[0]:.3g} so far" in result.stderr


def test_a_flow_that_needs_none_of_it_is_left_alone(run):
    keys = {"define.b": 2, "boundary.all": "periodic", **LEVELS}
    result = run(BLAST, keys)
    assert result.checksum == run(BLAST, {**keys, "physics.low_beta": 0}).checksum
    assert result.summary["low_beta_cells"] == 0 and "beta" not in result.stderr


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.heavy
def test_a_shock_along_a_strong_field_is_that_of_a_gas(run, method):
    result = run(tube(*SOD, 0.2, cells=200),
                 {"physics.system": "mhd", "initial.b_x": 40, "scheme.method": method})
    x, pressure = result.last.levels[0].centres()[0], result.last["pressure"]
    assert pressure[(x > 0.55) & (x < 0.82)] == pytest.approx(exact.star_state(*SOD)[0], rel=0.04)
    assert result.summary["low_beta_energy"] == 0
    behind = (x > 0.74) & (x < 0.82)
    expected = exact.density((x[behind] - 0.5) / 0.2, *SOD)
    assert result.last["density"][behind] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("keys", [
    {}, {"amr.max_level": 1, "refine.where": "hypot(x - 0.5, y - 0.5) < 0.2"},
    {"amr.max_level": 2, "refine.where": "hypot(x - 0.2 - t, y - 0.5) < 0.15"}],
    ids=["one level", "two", "three that move"])
def test_an_alfven_wave_leaves_a_faint_pressure_as_it_is(run, method, keys):
    case = ini(domain={"lo": 0, "hi": 1, "cells": "32 32"}, physics={"system": "mhd"},
               boundary={"all": "periodic"},
               define={"phase": "2 * pi * (x + y)", "s": "0.1 * sin(phase) * sqrt(0.5)",
                       "c": "0.1 * cos(phase)"},
               initial={"density": 1, "pressure": 5e-5, "b_x": "sqrt(0.5) - s",
                        "b_y": "sqrt(0.5) + s", "b_z": "c",
                        **velocities(3, "s", "-s", "-c")}, scheme={"method": method},
               time={"end": 0.7})
    error = abs(run(case, keys).last.leaves("pressure")[0] / 5e-5 - 1)
    assert error.mean() < (0.03 if method == "ctu" else 0.06)
    assert error.max() < (0.45 if keys else 0.03)


def test_the_fallback_changes_no_bit_with_the_machine(run):
    keys = {"define.angle": 0.3, **LEVELS, "time.max_steps": 8, "amr.max_patch": 16}
    fused = assert_same_bits(run, BLAST, keys)
    assert fused.checksum == run(BLAST, {**keys, "runtime.fuse": "no"}).checksum


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("flow, levels", [((2, 1), 1), ((20, 20), 0), ((1, 0), 0)], ids=str)
@pytest.mark.heavy
def test_with_powells_terms_a_loop_gains_no_field_across_its_plane(run, method, flow, levels):
    plot = run("field_loop", {"physics.cleaning": "powell", "scheme.method": method,
                              "amr.max_level": levels,
                              "initial.velocity_x": flow[0], "initial.velocity_y": flow[1],
                              "initial.velocity_z": 1,
                              "time.end": 2 / flow[0]}).last
    assert abs(plot.leaves("b_z")[0]).max() < 2e-4 * 1e-3
    assert 0.9e-3 < np.hypot(plot["b_x"], plot["b_y"]).max() < 1.35e-3


@pytest.mark.heavy
@pytest.mark.parametrize("method, bound, order", [
    ("ctu", 2.3e-4, 1.9), ("split", 1.3e-4, 1.4), ("muscl", 1.2e-4, 1.9)])
def test_with_powells_terms_an_alfven_wave_converges(run, method, bound, order):
    keys = {"scheme.method": method, "physics.cleaning": "powell"}
    assert_converges([alfven_error(run, n, keys) for n in (24, 48)], bound, order)


THREADED = ini(domain={"lo": 0, "hi": 1, "cells": "32 32"}, physics={"system": "mhd"},
               initial={"density": 1, "pressure": 0.1, "b_y": 1},
               boundary={"all": "periodic", "y_lo": "line_tied", "y_hi": "line_tied"},
               time={"end": 1})


def test_a_field_that_threads_a_wall_is_warned_of(run):
    walls = {"boundary.y_lo": "wall", "time.max_steps": 0}
    stderr = run(THREADED, walls).stderr
    assert "warning: the first magnetic field threads a wall" in stderr and "y = 0.015625" in stderr
    assert "line_tied" in stderr
    tangent = {"initial.b_x": "cos(2 * pi * x) * cos(pi * y)",
               "initial.b_y": "2 * sin(2 * pi * x) * sin(pi * y)"}
    assert "warning" not in run(THREADED, {**walls, **tangent}).stderr


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.heavy
def test_line_tied_sides_leave_a_field_alone_and_reflect_its_waves(run, method):
    keys = {"scheme.method": method, "amr.max_level": 1, "refine.where": "abs(x - 0.5) < 0.1"}
    still = run(THREADED, {**keys, "initial.b_x": 0.5})
    assert all(abs(still.last[name] - still.first[name]).max() < ROUNDING
               for name in still.last.names)
    assert "warning" not in still.stderr
    # Half the period of a string that is held at both ends.
    string = run(THREADED, {**keys, "initial.velocity_z": "1e-4 * sin(pi * y)"}).last
    error = string.error("momentum_z", lambda x, y: -1e-4 * np.sin(np.pi * y))
    assert error < (6e-8 if method == "split" else 6e-9)


@pytest.mark.parametrize("method", METHODS)
def test_line_tied_sides_hold_the_gas(run, method):
    result = run(THREADED, {"scheme.method": method, "initial.b_x": 0.5,
                            "initial.pressure": "hypot(x - 0.5, y - 0.3) < 0.15 ? 5 : 0.1"})
    assert result.drift("mass") < ROUNDING and result.drift("energy") < ROUNDING
