"""Lagrange plus remap, and its two Lagrangian baselines."""

import subprocess
import sys

import exact
import numpy as np
import pytest
from harness import (BUILD, ROUNDING, SOURCE, TIMEOUT, assert_converges, assert_same_bits,
                     environment, to_rounding, two_errors)
from problems import drifting_blast, ini, tube, velocities
from test_godunov import SOD, tube_error, vortex, vortex_density

REMAP = {"scheme.method": "remap", "amr.max_level": 0}
VARIANTS = [{}, {"scheme.energy": "total"}, {"scheme.limiter": "minmod"},
            {"scheme.viscosity": "standard"}, {"scheme.remap": "split"}]
BASELINES = ["lagrange", "lagrange_godunov"]
LEBLANC = (1, 0, 0.2 / 3), (1e-3, 0, 2e-10 / 3)

# The blast waves' mean density in each hundredth from x = 0.55 to 0.9, by Athena++ on 9,600 cells.
BLAST = [0.1857, 0.1862, 0.1866, 0.1878, 1.2673, 2.0114, 2.0626, 2.1148, 2.1679, 3.1347, 5.1885,
         4.9767, 4.6310, 4.3408, 4.2461, 4.0997, 3.9032, 3.6689, 3.4042, 3.2262, 3.3198, 4.9618,
         6.4289, 6.2397, 4.8339, 0.8589, 0.8519, 0.8499, 0.8526, 0.8728, 0.8950, 0.6490, 0.3087,
         0.3087, 0.3087]


def blast_error(plot):
    """Masses to the left of each hundredth are found from the nodes, which may have moved."""
    density = plot["density"]
    nodes = (np.append(plot["node_lo"], plot["node_hi"][-1]) if "node_lo" in plot.names
             else np.linspace(0, 1, len(density) + 1))
    mass = np.append(0, np.cumsum(density * np.diff(nodes)))
    means = 100 * np.diff(np.interp(np.arange(55, 91) / 100, nodes, mass))
    return abs(means - BLAST).sum() / 100


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_conservation(run, variant, dim, boundary):
    result = run(drifting_blast(dim, boundary), {**REMAP, **variant, "time.max_steps": 40})
    for name in ["mass", *(f"momentum_{axis}" for axis in "xy"[:dim] if boundary == "periodic")]:
        assert result.drift(name) < ROUNDING
    in_2d = {"periodic": 1.5e-4, "wall": 2e-3}[boundary]
    assert result.drift("energy") < (ROUNDING if dim == 1 else in_2d)


def test_the_error_in_2d_energy_falls_as_the_step_squared(run):
    # The forces do not quite do the work that the cells are charged for.
    long, short = (run(drifting_blast(2, "wall"), {**REMAP, "time.cfl": cfl, "time.max_steps": "",
                                                   "time.end": 0.4}).drift("energy")
                   for cfl in (0.7, 0.35))
    assert 3.9 * short < long < 2e-3


@pytest.mark.parametrize("degrees", [0, 17, 45, 90, 200])
@pytest.mark.parametrize("form", ["unsplit", "split"])
def test_uniform_flow_stays_uniform_and_carries_a_contact_evenly(run, degrees, form):
    u, v = 3 * np.cos(np.radians(degrees)), 3 * np.sin(np.radians(degrees))
    state = {"density": 2, "pressure": 1, **velocities(2, u, v)}
    case = ini(domain={"lo": 0, "hi": 1, "cells": "20 13"}, initial=state, inflow=state,
               boundary={"x_lo": "inflow", "y_hi": "inflow"}, time={"max_steps": 30})
    plot = run(case, {**REMAP, "scheme.remap": form}).last
    for name, value in zip(["density", "momentum_x", "momentum_y", "pressure"],
                           [2, 2 * u, 2 * v, 1]):
        assert plot[name] == pytest.approx(value, abs=2e-13)
    # With no pressure to speak of, the nodes' masses must keep pace with the cells'.
    plot = run(case, {**REMAP, "scheme.remap": form, "initial.pressure": 1e-9,
                      "inflow.pressure": 1e-9, "initial.density": "2 + 9 * (x < y)"}).last
    assert plot["momentum_x"] / plot["density"] == pytest.approx(u, abs=3e-10)


@pytest.mark.parametrize("dim, axis", [(1, 0), (2, 0), (2, 1)])
def test_sod_in_each_direction(run, dim, axis):
    assert tube_error(run(tube(*SOD, 0.2, dim=dim, axis=axis), REMAP), *SOD, axis) < 1.8e-3


@pytest.mark.parametrize("form", ["unsplit", "split"])
def test_a_vortex_converges_at_second_order(run, form):
    assert_converges(two_errors(run, vortex(), {**REMAP, "scheme.remap": form}, 2, 64, "density",
                                lambda x, y: vortex_density(x - 1, y - 1)), 1.8e-4)


@pytest.mark.heavy
def test_the_blast_waves_are_as_accurate_as_with_split(run):
    def error(method, cells):
        result = run("blast_waves", {"scheme.method": method, "domain.cells": cells})
        return blast_error(result.last)
    assert error("remap", 1200) < min(0.019, 1.2 * error("split", 1200), error("remap", 400) / 3.1)


def test_leblancs_tube_is_nearly_as_accurate_as_with_split(run):
    def error(method, cells):
        result = run("leblanc", {"scheme.method": method, "domain.cells": cells})
        return tube_error(result, *LEBLANC, 0, 3, 5 / 3)
    coarse, fine = error("remap", 180), error("remap", 1440)
    assert coarse < min(2.4e-3, 1.4 * error("split", 180))
    assert fine < min(3.2e-4, 1.15 * error("split", 1440), coarse / 6.5)


def test_remapping_total_energy_overshoots_early_and_more_at_short_steps(run):
    # No shock compresses this gas more than six times.
    def overshoot(energy, cfl):
        return run("blast_waves", {**REMAP, "scheme.energy": energy, "time.cfl": cfl,
                                   "time.end": 0.005}).last["density"].max() - 6
    assert overshoot("total", 0.2) > overshoot("total", 0.7) > 2.1 * overshoot("separate", 0.7)
    assert overshoot("total", 0.7) > 2.4


def test_the_standard_viscosity_widens_a_weak_shock_and_minmod_a_contact(run):
    def steepest(left, right, variant):
        plot = run(tube(left, right, 0.3, jump=0.2), {**REMAP, **variant}).last
        return abs(np.diff(plot["density"])).max()
    shock, contact = (exact.behind_shock(1.1, (1, 0, 1)), (1, 0, 1)), ((2, 1, 1), (1, 1, 1))
    assert steepest(*shock, VARIANTS[3]) < 0.53 * steepest(*shock, {})
    assert steepest(*contact, VARIANTS[2]) < 0.7 * steepest(*contact, {})


@pytest.mark.parametrize("method, miss, bound", [("lagrange", 1.1e-4, 1.6e-3),
                                                 ("lagrange_godunov", 7.5e-6, 1.4e-3)])
def test_the_baselines_nodes_follow_the_gas(run, method, miss, bound):
    result = run("sod", {"scheme.method": method, "boundary.all": "wall"})
    plot, (_, contact) = result.last, exact.star_state(*SOD)
    lo, hi = plot["node_lo"], plot["node_hi"]
    assert lo[1:] == pytest.approx(hi[:-1], abs=3e-15)
    assert (lo[0], hi[-1]) == pytest.approx((0, 1), abs=3e-15)
    assert lo[200] == pytest.approx(0.5 + 0.2 * contact, abs=miss)
    assert plot["density"] * (hi - lo) == to_rounding(result.first["density"] / 400, 5e-13)
    expected = exact.density(((lo + hi) / 2 - 0.5) / 0.2, *SOD)
    assert (abs(plot["density"] - expected) * (hi - lo)).sum() < bound
    assert result.drift("energy") < ROUNDING and "node_lo" in result.stderr


@pytest.mark.parametrize("method", BASELINES)
@pytest.mark.heavy
def test_the_baselines_solve_the_blast_waves(run, method):
    result = run("blast_waves", {"scheme.method": method})
    assert blast_error(result.last) < 3.9e-3 and result.drift("energy") < ROUNDING


@pytest.mark.parametrize("dim, axis, way", [(1, 0, 1), (1, 0, -1), (2, 0, -1), (2, 1, 1)])
def test_a_shock_leaves_through_an_outflow_side(run, dim, axis, way):
    rho, u, p = exact.behind_shock(1.2, (1, 0, 1))
    states = [(rho, way * u, p), (1, 0, 1)][::way]
    plot = run(tube(*states, 0.6, cells=100, dim=dim, axis=axis), REMAP).last
    assert abs(plot["pressure"] - p).max() < 0.025 * (p - 1)


def test_gravity_and_sources_act_on_the_nodes(run):
    plot = run(ini(domain={"lo": 0, "hi": 1, "cells": "6 6"}, boundary={"all": "periodic"},
                   physics={"gravity": "1 -2"}, initial={"density": 2, "pressure": 1},
                   source={"energy": 1}, time={"end": 0.5}), REMAP).last
    for name, value in ("momentum_x", 1), ("momentum_y", -2), ("pressure", 1.2):
        assert plot[name] == to_rounding(value)


@pytest.mark.parametrize("case, keys", [
    *(("double_mach_uniform", {"domain.cells": "175 50", "time.end": 0.04, **variant})
      for variant in (VARIANTS[0], VARIANTS[4])),
    ("refraction", {"domain.cells": "56 36"}), ("leblanc", {}),
    *(("blast_waves", {"scheme.method": method, "time.end": 0.003}) for method in BASELINES)])
def test_patches_and_tiles_change_nothing(run, case, keys):
    whole, parts = (run(case, {**REMAP, **keys, "amr.max_patch": n}).last for n in (4096, 13))
    assert all((whole[name] == parts[name]).all() for name in whole.names)


@pytest.mark.parametrize("dim, keys", [
    (2, {}), (2, {"scheme.remap": "split"}), (1, {"scheme.method": "lagrange"})])
def test_the_same_bits_across_workers_ranks_vectors_and_a_restart(run, dim, keys):
    assert_same_bits(run, drifting_blast(dim, "wall"), {**REMAP, **keys})


@pytest.mark.parametrize("case, method, words", [
    ("double_mach", "remap", "remap runs on one level, as its staggered grid"),
    ("blast3d", "remap", "its forces are those of 1D and 2D"),
    ("refraction", "lagrange", "tangle")])
def test_levels_and_3d_are_refused_with_the_reason(run, case, method, words):
    assert words in run(case, {"scheme.method": method}, status=2).stderr


@pytest.mark.heavy
def test_the_comparison_draws_its_figures(tmp_path):
    printed = subprocess.run(
        [sys.executable, "-B", SOURCE / "bench" / "compare.py", "--coarsen", "4", "--out", tmp_path,
         "--program", BUILD / "apps" / "tamarack"], env=environment(), capture_output=True,
        text=True, timeout=TIMEOUT, check=True).stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        f"figure_{number}.png" for number in range(3, 10)]
    assert "LeBlanc" in printed and "nan" not in printed
