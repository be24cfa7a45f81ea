"""Conservation and the mesh, through subcycles and regrids."""

import random

import numpy as np
import pytest
from harness import Plot, coarsen
from problems import drifting_blast, ini, listed

VARIANTS = [{}, {"amr.subcycle": "false"}, {"amr.ratio": "4 2"}, {"amr.regrid_interval": "3 1"},
            {"amr.block": 2, "amr.efficiency": 1}]


@pytest.mark.parametrize("dim, keys", [
    *((dim, keys) for dim in (1, 2) for keys in VARIANTS), (3, {}), (3, VARIANTS[1]),
    (3, {"amr.ratio": 4, "amr.max_level": 1}), (2, {"amr.ratio": "2 6"}),
    (2, {"domain.cells": "25 19", "amr.block": 8}), (1, {"amr.max_level": 7, "time.max_steps": 6})])
def test_mass_momentum_and_energy_are_kept(run, dim, keys):
    result = run(drifting_blast(dim), keys)
    assert len(set(result.history["cells"])) > 1
    names = result.first.names[:-1]
    for name, column in zip(names, ["mass", *names[1:]]):
        assert result.drift(column) < 1e-12
        assert result.last.integral(name) == pytest.approx(result.first.integral(name), rel=1e-12)
        assert result.history[column][-1] == pytest.approx(result.last.integral(name), rel=1e-12)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_walls_keep_mass_and_energy(run, dim):
    result = run(drifting_blast(dim, "wall"))
    assert max(result.drift("mass"), result.drift("energy")) < 1e-12


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_totals_drift_without_reflux(run, dim):
    result = run(drifting_blast(dim), {"amr.reflux": "false"})
    assert min(result.drift("mass"), result.drift("energy")) > 1e-8


def test_levels_nest_across_seams_and_agree_where_they_overlap(run):
    result = run(drifting_blast(2), {"amr.max_level": 3, "output.plot_interval": 0.02})
    assert len(result.frames) > 3
    for plot in map(Plot, result.frames):
        for coarse, fine in zip(plot.levels, plot.levels[1:]):
            means, parents = coarsen(fine.dense("energy"), 2), coarse.dense("energy")
            covered = ~np.isnan(means)
            assert parents[covered] == pytest.approx(means[covered], rel=1e-13)
            for shift in [(3, 3), (3, -3), (-3, 3), (-3, -3)]:
                assert not np.isnan(parents[np.roll(covered, shift, (0, 1))]).any()


def test_a_fully_refined_run_equals_the_fine_uniform_one(run):
    keys = {"scheme.reconstruction": "plm", "time.max_steps": "", "time.end": 0.04}
    fine = run(drifting_blast(2), {**keys, "amr.max_level": 0, "domain.cells": "48 40",
                                   "time.fixed_dt": 0.002}).last
    both = run(drifting_blast(2), {**keys, "amr.max_level": 1, "refine.where": 1,
                                   "time.fixed_dt": 0.004}).last
    assert both.levels[1].dense("density") == pytest.approx(fine["density"], rel=1e-12)


def test_the_shock_stays_on_the_finest_level(run):
    result = run("sod", {"domain.cells": 50, "amr.max_level": 4, "refine.jump.pressure": 0.002,
                         "output.plot_interval": 0.02})
    for plot in map(Plot, result.frames):
        shock = int((0.5 + 1.75216 * plot.time) * 800)
        assert not np.isnan(plot.levels[4].dense("density")[shock - 2:shock + 3]).any()
    assert result.history["cells"].max() < 800


STILL = ini(domain={"lo": 0, "hi": 1, "cells": 64}, time={"max_steps": 0},
            initial={"density": "x < 0.25 ? 1 : 3", "pressure": 1,
                     "velocity_x": "x < 0.75 ? 0 : 1"},
            amr={"max_level": 1, "block": 2, "buffer": 0})


@pytest.mark.parametrize("keys, tagged", [
    ({"refine.gradient.density": 0.49}, [15, 16]),
    ({"refine.gradient.density": 0.51}, []),
    ({"refine.jump.density": 0.99}, [15, 16]),
    ({"refine.jump.density": 1.01}, []),
    ({"refine.jump.velocity_x": 0.49}, [47, 48]),
    ({"refine.jump.momentum_x": 1.49}, [47, 48]),
    ({"refine.gradient.velocity_x": 0.9}, [47, 48]),
    ({"refine.jump.density": 0.5, "refine.jump.energy": 0.5}, [15, 16, 47, 48]),
    ({"refine.jump.density": 0.5, "refine.jump.energy": 0.5, "refine.only_where": "x > 0.5"},
     [47, 48]),
    ({"refine.where": "abs(x - 0.1) < 0.008"}, [6]),
    ({"refine.where": "level > 0"}, []),
    ({"refine.jump.density": 0.5, "amr.buffer": 3}, range(12, 20))])
def test_exactly_the_tagged_cells_and_their_buffer_are_refined(run, keys, tagged):
    levels = run(STILL, keys).last.levels
    refined = np.flatnonzero(~np.isnan(coarsen(levels[1].dense("density"),
                                               2))) if levels[1:] else []
    assert set(refined) == {cell + shift for cell in tagged for shift in (-1, 0, 1)}


@pytest.mark.parametrize("dim, keys", [
    (1, {"amr.max_level": 3}), (1, {"amr.max_level": 6}), (1, {"amr.ratio": 4}),
    (1, {"amr.regrid_interval": 1}), (2, {"amr.max_level": 3, "amr.regrid_interval": "3 1 2"})])
def test_a_fine_regrid_keeps_the_tags_of_coarser_levels(run, dim, keys):
    case = ini(domain={"lo": 0, "hi": 1, "cells": ["256", "256 2"][dim - 1]},
               initial={"density": 1, "pressure": 1}, time={"max_steps": 6}, amr={"max_level": 2},
               refine={"where": "abs(x - 0.5) < (level == 0 ? 0.3 : 0.01)"})
    result = run(case, keys, ranks=2 * (dim - 1))
    assert len(set(result.history["cells"])) == 1
    level = result.last.levels[1]
    assert not np.isnan(level.dense("density")[abs(level.centres()[0] - 0.5) < 0.3]).any()


@pytest.mark.parametrize("seed", range(12))
def test_a_moving_region_stays_refined_on_any_hierarchy(run, seed):
    """With --enable-debug this also takes the invariants through many kinds of regrid."""
    chance, dim = random.Random(seed), 1 + seed % 2
    levels = chance.randint(2, [5, 3][dim - 1])
    ratios = [chance.choice([2, 2, 4]) if level < 2 else 2 for level in range(levels)]
    case = ini(domain={"lo": 0, "hi": 1, "cells": ["32", "16 4"][dim - 1]},
               initial={"density": 1, "pressure": 1}, time={"max_steps": 6},
               scheme={"method": chance.choice(["ctu", "split", "weno"])},
               amr={"max_level": levels, "ratio": listed(ratios), "block": chance.choice([2, 8]),
                    "regrid_interval": listed(chance.choice([1, 2]) for _ in ratios),
                    "subcycle": chance.random() < 0.8},
               refine={"where": "abs(x - 0.4 - 0.3 * t) < 0.3 / 3^level"})
    plot = run(case).last
    for level, (coarse, fine) in enumerate(zip(plot.levels, plot.levels[1:])):
        wanted = abs(coarse.centres()[0] - 0.4 - 0.3 * plot.time) < 0.3 / 3**level
        assert not np.isnan(coarsen(fine.dense("density"), coarse.ratio)[wanted]).any()
    assert len(plot.levels) == levels + 1


def test_levels_appear_and_vanish(run):
    result = run(drifting_blast(2), {
        "refine.gradient.density": "", "refine.where": "t > 0.03 && t < 0.1 && r < 0.2",
        "time.max_steps": "", "time.end": 0.16, "output.plot_interval": 0.08})
    assert [len(Plot(frame).levels) for frame in result.frames] == [1, 3, 1]
    assert result.drift("mass") < 1e-12


@pytest.mark.parametrize("subcycle, updates", [("true", 64 + 2 * 128 + 8 * 512), ("false", 704)])
def test_cell_updates_count_each_levels_steps(run, subcycle, updates):
    summary = run(STILL, {"amr.max_level": 2, "amr.ratio": "2 4", "refine.where": 1,
                          "amr.subcycle": subcycle, "time.max_steps": 3}).summary
    assert summary["cell_updates"] == 3 * updates


def test_patches_respect_block_and_max_patch(run):
    for level in run(drifting_blast(2), {"amr.max_patch": "12 8"}).last.levels:
        for first, data in level.patches:
            shape = np.array(data["density"].shape[::-1])
            assert (shape <= [12, 8]).all() and not (shape % 4).any() and not (first % 4).any()
