"""initial.from: a plot file as the start of another run."""

import subprocess

import numpy as np
import pytest
from harness import BUILD, TIMEOUT, assert_same_bits, to_rounding
from problems import MIXTURE, drifting_blast, ini, listed

AT_ONCE = {"time.max_steps": 0}


def bare(cells, lo=0, hi=1, **sections):
    return ini(domain={"lo": lo, "hi": hi, "cells": listed(cells)}, time={"max_steps": 0},
               **sections)


@pytest.mark.parametrize("dim, keys, ending", [
    (1, {}, ".hdf"), (2, {}, ".hdf5"), (2, {}, ".hdf"), (3, {}, ".hdf"), (2, MIXTURE, ".hdf5"),
    (2, {"physics.system": "mhd", "initial.b_x": 1}, ".hdf5")])
def test_cells_that_coincide_keep_their_bits(run, dim, keys, ending):
    old = run(drifting_blast(dim), {**keys, "output.format": "both", "time.max_steps": 3})
    new = run(drifting_blast(dim),
              {**keys, **AT_ONCE, "initial.from": old.frames[-1].with_suffix(ending)})
    assert "takes the place of the formulas for density" in new.stderr
    assert len(new.first.levels) == 3
    for name in old.last.names:
        before, after = (plot.levels[-1].dense(name) for plot in (old.last, new.first))
        both = ~np.isnan(before + after)
        assert both.sum() > 0.7 * (~np.isnan(after)).sum() and (before[both] == after[both]).all()


@pytest.mark.parametrize("cells, levels", [("7 5", 0), ("37 61", 1), ("192 160", 1)])
def test_totals_and_bounds_carry_over_to_any_mesh(run, cells, levels):
    old = run(drifting_blast(2), {"initial.pressure": "r < 0.16 ? 5 : 1e-6"})
    new = run(drifting_blast(2), {**AT_ONCE, "initial.from": old.frames[-1], "domain.cells": cells,
                                  "amr.max_level": levels, "refine.where": "1"})
    for total in ("mass", "momentum_x", "energy"):
        assert new.history[total][0] == to_rounding(old.history[total][-1], 1e-13)
    before, after = (plot.leaves("density")[0] for plot in (old.last, new.first))
    assert before.min() <= after.min() and after.max() <= before.max()
    assert new.summary["repaired_cells"] == new.summary["floored_cells"] == 0


def test_a_smooth_state_carries_over_at_second_order(run):
    errors = []
    for n in (32, 64):
        wave = {"density": "2 + sin(2 * pi * x) * cos(2 * pi * y)", "pressure": 1}
        old = run(bare([n, n], -0.25, 1.25, initial=wave))
        new = run(bare([5 * n // 2, 3 * n // 2], initial={"from": old.frames[0]}))
        errors.append(new.first.error(
            "density", lambda x, y: 2 + np.sin(2 * np.pi * x) * np.cos(2 * np.pi * y)))
    assert np.log2(errors[0] / errors[1]) > 1.9 and errors[1] < 1.4e-3


def test_formulas_give_what_the_file_lacks(run):
    """A 1D gas starts part of a 2D plasma, with another gamma."""
    old = run(bare([20], initial={"density": "2 + x", "velocity_x": 3, "pressure": 5}))
    new = run(bare([16, 4], 0, 1.6, physics={"system": "mhd", "gamma": 2},
                   initial={"from": old.frames[0], "density": 1, "pressure": 1, "b_y": "1 + x",
                            "velocity_y": "y"})).first
    x, y = new.levels[0].centres()
    density = np.where(x < 1, 2 + x, 1)
    for name, exact in {"density": density, "momentum_x": 3 * density * (x < 1), "b_y": 1 + x,
                        "momentum_y": density * y}.items():
        assert new[name] == to_rounding(exact)
    assert new["pressure"] == to_rounding(np.where(x < 1, 5, 1))


def test_a_cell_at_the_edge_of_the_file_has_its_share_of_both(run):
    old = run(bare([8], initial={"density": 3, "pressure": 1}))
    new = run(bare([2], 0, 1.6, initial={"from": old.frames[0], "density": 1, "pressure": 1}))
    assert new.first["density"] == to_rounding([3, 1.5])


def test_the_same_bits_and_a_restart_without_the_file(run):
    frame = run(drifting_blast(2)).frames[-1]
    keys = {"initial.from": frame, "domain.cells": "31 26", "time.max_steps": 5}
    whole = assert_same_bits(run, drifting_blast(2), keys)
    frame.unlink()
    restart = ["--restart", whole.checkpoints[0]]
    assert run(None, args=restart).checksum == whole.checksum
    assert run(drifting_blast(2), keys, args=restart).checksum == whole.checksum


def test_a_file_that_does_not_suit_is_refused(run):
    old = run(bare([4, 4], initial={"density": 1, "pressure": 1}), {"output.checkpoint_steps": 1,
                                                                    "time.max_steps": 1})
    frame, before = old.frames[0], old.frames[0].read_bytes()
    for case, keys, cause in [
            (bare([4]), {}, "is in 2D, and cannot start a 1D case"),
            (bare([4, 4], 2, 3), {}, "lies outside the domain, with x from 0 to 1"),
            (bare([4, 4], 0, 2), {}, "initial.density: this key is needed"),
            (bare([4, 4]), {"physics.system": "burgers"}, "has no variable 'u'"),
            (bare([4, 4]), {"initial.from": old.checkpoints[0]}, "is not a plot file"),
            (bare([4, 4]), {"initial.from": "none.hdf5"}, "cannot read"),
            (bare([4, 4]), {"output.dir": old.out}, "the run would replace")]:
        assert cause in run(case, {"initial.from": frame, **keys}, status=2).stderr
    assert frame.read_bytes() == before


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_both_formats_hold_the_same(run, dim):
    frame = run(drifting_blast(dim), {"output.format": "both", **AT_ONCE}).frames[0]
    done = subprocess.run([BUILD / "apps" / "tamarack-plot", "diff", frame,
                           frame.with_suffix(".hdf")], timeout=TIMEOUT, check=False)
    assert done.returncode == 0
