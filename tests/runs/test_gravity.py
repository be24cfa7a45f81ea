"""Atmospheres at rest, waves in them, total energy in a potential, and the sides that suit them."""

import numpy as np
import pytest
from harness import ROUNDING, assert_converges, assert_same_bits, to_rounding, two_errors
from problems import ini, listed

METHODS = ["ctu", "split", "muscl", "wave", "weno"]
ISOTHERMAL = ini(domain={"lo": 0, "hi": "2 4", "cells": "32 64"}, physics={"gravity": "0 -1"},
                 define={"phi": "y", "warmth": "1.5 - phi / 3.5"},
                 initial={"density": "exp(-phi)", "pressure": "exp(-phi)"},
                 boundary={"all": "periodic", "y_lo": "wall", "y_hi": "wall"}, time={"end": 10})
ADIABATIC = {"initial.density": "warmth^2.5", "initial.pressure": "warmth^3.5"}
BOX = {"boundary.all": "wall"}
STAR = {"physics.gravity": 0, "physics.potential": "phi",
        "define.phi": "-2 / sqrt(0.3 + (x - 1)^2 + (y - 2)^2)", **BOX}
PATCH = {"amr.max_level": 1, "refine.where": "abs(x - 1) < 0.3 && abs(y - 2) < 0.5"}
MAPPED = {"scheme.method": "wave", "mapping.x": "xi + 0.1 * sin(pi * xi) * sin(eta)",
          "mapping.y": "eta + 0.1 * sin(pi * xi) * sin(pi * eta / 4)"}


def mach(plot):
    momentum2 = sum(plot.leaves(name)[0] ** 2 for name in plot.names if "momentum" in name)
    return np.sqrt(momentum2 / (1.4 * plot.leaves("density")[0] * plot.leaves("pressure")[0])).max()


def warming(result):
    first, last = (plot["pressure"] / plot["density"] for plot in (result.first, result.last))
    return abs(last / first - 1).max()


@pytest.mark.parametrize("method", [*METHODS, "remap"])
@pytest.mark.parametrize("keys", [
    {}, {"domain.hi": "8 16"}, ADIABATIC, STAR, {"boundary.y_hi": "hydrostatic"},
    {"boundary.y_hi": "diode", "boundary.y_lo": "hydrostatic", **ADIABATIC},
    {"physics.gravity": "0.6 -0.8", "define.phi": "0.8 * y - 0.6 * x", **BOX}],
    ids=["walls", "deep", "adiabatic", "star", "open top", "open", "tilted"])
def test_an_atmosphere_stays_at_rest_to_rounding(run, method, keys):
    result = run(ISOTHERMAL, {"scheme.method": method, "time.end": 3, **keys})
    assert mach(result.last) < 2e-12 and warming(result) < 2e-12 and "warning" not in result.stderr


@pytest.mark.parametrize("keys", [
    MAPPED, {"scheme.riemann": "hllc", "runtime.fuse": "false"},
    {"scheme.method": "muscl", "scheme.order": 1},
    {"physics.system": "mhd", "initial.b_x": 0.5},
    {"physics.system": "mhd", "initial.b_y": 0.5, "boundary.y_lo": "line_tied",
     "boundary.y_hi": "hydrostatic"},
    {"boundary.y_hi": "inflow", "inflow.density": "exp(-y)", "inflow.pressure": "exp(-y)"},
    *({"scheme.method": method, "domain.hi": "2 4 2", "domain.cells": "8 16 8", **STAR,
       "define.phi": "-2 / sqrt(1 + (x - 1)^2 + (y - 2)^2 + z^2)"} for method in METHODS)], ids=str)
def test_so_it_does_on_other_grids_and_with_other_physics(run, keys):
    assert mach(run(ISOTHERMAL, {"time.end": 3, **keys}).last) < 1e-13


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("keys", [
    PATCH, {**PATCH, **ADIABATIC, "boundary.y_hi": "hydrostatic"},
    {"amr.max_level": 2, "refine.where": "abs(x - 1) < 0.2 && abs(y - 2) > 1.8"}],
    ids=["patch", "adiabatic", "at the walls"])
def test_it_stays_at_rest_across_level_boundaries(run, method, keys):
    result = run(ISOTHERMAL, {"scheme.method": method, **keys})
    assert len(result.last.levels) == keys["amr.max_level"] + 1
    assert mach(result.last) < 7e-5 and warming(result) < 8e-5


@pytest.mark.parametrize("method", ["ctu", "muscl", "weno"])
@pytest.mark.heavy
def test_it_rests_on_a_hill(run, method):
    result = run(ISOTHERMAL, {"scheme.method": method,
                              "body.level_set": "hypot(x - 1, y + 0.2) - 0.8"})
    plot = result.last
    speed = np.hypot(plot["momentum_x"], plot["momentum_y"]) / plot["density"]
    assert speed[plot["level_set"] > 0].max() < (8e-4 if method == "weno" else 4e-4)


def pulse_momentum(z, t, depth=12):
    """In an isothermal atmosphere, u exp(-z / 2) is a sum of sines, each with the frequency
    c sqrt(k^2 + 1/4)."""
    k = np.pi * np.arange(1, 200) / depth
    amplitude = 2 / depth * np.sqrt(np.pi) * np.exp(-k**2 / 4) * np.sin(4 * k)
    waves = amplitude * np.cos(np.sqrt(1.4 * (k**2 + 0.25)) * t) * np.sin(np.outer(z, k))
    return 1e-7 * np.exp(-z / 2) * waves.sum(axis=1)


@pytest.mark.parametrize("method, bound", [
    ("ctu", 1e-11), ("split", 1.1e-11), ("muscl", 7.5e-12), ("wave", 1.5e-12), ("weno", 1.8e-12),
    ("remap", 1.6e-11), ("lagrange", 1.6e-11), ("lagrange_godunov", 7e-12)])
@pytest.mark.heavy
def test_a_small_pulse_on_a_deep_atmosphere_converges_at_second_order(run, method, bound):
    """The staggered methods are of first order at their usual step, with gravity or without."""
    step = {"cfl": 0.2} if method in ("remap", "lagrange") else {}
    case = ini(domain={"lo": 0, "hi": 12}, physics={"gravity": -1}, scheme={"method": method},
               initial={"density": "exp(-x)", "pressure": "exp(-x)",
                        "velocity_x": "1e-7 * exp(x / 2 - (x - 4)^2)"},
               boundary={"all": "wall"}, time={"end": 5, **step})
    errors = two_errors(run, case, {}, 1, 128, "momentum_x", lambda z: pulse_momentum(z, 5))
    assert_converges(errors, bound)


@pytest.mark.heavy
@pytest.mark.parametrize("method, bound", [
    ("ctu", 6.5e-3), ("muscl", 5.5e-3), ("wave", 4.5e-3), ("weno", 9e-3)])
def test_a_cold_disc_is_held_up_by_its_rotation_alone(run, method, bound):
    state = {"density": 1, "pressure": 0.02, "velocity_x": "-w * y", "velocity_y": "w * x"}
    plot = run(ini(domain={"lo": -2, "hi": 2, "cells": "64 64"}, boundary={"all": "inflow"},
                   define={"r2": "x^2 + y^2 + 0.09", "w": "r2^-0.75"}, initial=state, inflow=state,
                   physics={"potential": "-1 / sqrt(r2)"}, scheme={"method": method},
                   time={"end": 2})).last
    assert abs(plot["density"] - 1).mean() < bound


def total_energy(plot, phi):
    density, volumes, centres = plot.leaves("density")
    return plot.integral("energy") + (density * phi(*centres) * volumes).sum()


BLAST = {**STAR, "define.phi": "y + 0.5 * cos(pi * x)", "boundary.all": "periodic", "time.end": 0.5,
         "initial.pressure": "exp(-phi) * (hypot(x - 1.8, y - 1.5) < 0.25 ? 30 : 1)"}


def blast_potential(x, y):
    return y + 0.5 * np.cos(np.pi * x)


@pytest.mark.parametrize("keys", [*({"scheme.method": method} for method in METHODS),
                                  {"physics.system": "mhd", "initial.b_x": 0.1}], ids=str)
def test_total_energy_is_conserved_in_a_potential(run, keys):
    """The mesh follows the blast, and has stood still for some steps by the end."""
    moving = {"amr.max_level": 2, "refine.where": "hypot(x - 1.8, y - 1.3 - 2 * min(t, 0.3)) < 0.3"}
    for levels in ({}, moving):
        result = run(ISOTHERMAL, {**BLAST, **keys, **levels})
        assert total_energy(result.last, blast_potential) == to_rounding(
            total_energy(result.first, blast_potential), 2 * ROUNDING)
        assert result.drift("energy") > 1e-3 and result.drift("mass") < ROUNDING


def test_a_potential_changes_no_bit_with_the_machine(run):
    assert_same_bits(run, ISOTHERMAL, {**BLAST, "time.end": 0.1, "amr.max_level": 2,
                                       "amr.max_patch": 16,
                                       "refine.gradient.density": 0.2, "boundary.y_hi": "diode"})


@pytest.mark.parametrize("more", [{}, {"physics.potential": "y^2 / 10"}], ids=str)
def test_separate_tasks_give_the_same_bits_in_gravity(run, more):
    keys = {"initial.pressure": BLAST["initial.pressure"], "time.end": 0.2, **PATCH, **more}
    apart = run(ISOTHERMAL, {**keys, "runtime.fuse": "false"})
    assert "riemann" in apart.summary["tasks"] and apart.checksum == run(ISOTHERMAL, keys).checksum


@pytest.mark.parametrize("method", [*METHODS, "remap"])
def test_a_potential_may_change_in_time(run, method):
    """An acceleration of 2 t."""
    plot = run(ini(domain={"lo": 0, "hi": 1, "cells": 16}, physics={"potential": "-2 * t * x"},
                   initial={"density": 2, "pressure": 1}, scheme={"method": method},
                   time={"end": 1})).last
    assert plot["momentum_x"] == pytest.approx(2, rel=1e-3)
    assert plot["pressure"] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("potential, cause", [
    ("log(y - 1)", "is not finite at x = "), ("x", "differs on two periodic sides"),
    ("level", "cannot use level")])
def test_a_potential_that_cannot_be_is_refused(run, potential, cause):
    result = run(ISOTHERMAL, {"physics.potential": potential}, status=2)
    assert "physics.potential" in result.stderr and cause in result.stderr


def test_gas_that_gravity_draws_in_is_warned_of_once(run):
    result = run(ISOTHERMAL, {"boundary.y_hi": "outflow", "time.end": 2})
    assert result.stderr.count("warning: gravity draws gas in through an outflow side") == 1
    assert "y = 3.96875" in result.stderr and "hydrostatic" in result.stderr
    falling = run(ISOTHERMAL, {"boundary.y_lo": "outflow", "time.end": 2})
    assert "warning" not in falling.stderr


@pytest.mark.parametrize("keys", [*({"scheme.method": method} for method in METHODS), MAPPED,
                                  {"physics.system": "mhd", "initial.b_y": 0.3}], ids=str)
def test_a_diode_lets_gas_out_and_none_in(run, keys):
    """A stream leaves at the top as if nothing were there. At the bottom it comes to rest, and a
    little of it overshoots."""
    result = run(ISOTHERMAL, {
        "physics.gravity": 0, "define.phi": 0, "initial.velocity_y": 0.5,
        "domain.cells": listed([8, 64]),
        "boundary.y_lo": "diode", "boundary.y_hi": "diode", "time.end": 1, **keys})
    mass = result.history["mass"]
    time = result.history["time"]
    lost = np.diff(mass[0] - mass) / np.diff(time) / (2 * 0.5)
    assert lost.min() > 1 - 1e-10 and mass[0] - mass[-1] < 1.02


@pytest.mark.heavy
def test_the_shipped_atmosphere_rests_without_its_bubble(run):
    assert mach(run("atmosphere", {"define.amplitude": 0}).last) < 3e-4
