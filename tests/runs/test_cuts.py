"""The work is cut for the machine and the mesh for the problem, so no result sees the cuts."""

import re

import h5py
import numpy as np
import pytest
from harness import Plot
from problems import MIXTURE, WENO, drifting_blast, ini, listed
from test_robustness import crossing

TABLES = {"statistics.plane_x.rho": "density", "statistics.shell.p": "pressure",
          "statistics.volume.e": "energy", "output.gauge.a": "0.4 0.6"}
LARGE = {"domain.cells": "61 50", "amr.block": 8, "amr.max_patch": "", "runtime.bundle": ""}

PROBLEMS = {
    "tables": (drifting_blast(2), {**LARGE, **TABLES}),
    "3d": (drifting_blast(3), {**LARGE, "domain.cells": "44 17 12", "time.max_steps": 2}),
    "small_blocks": (drifting_blast(2), {**LARGE, "amr.block": 2, "amr.efficiency": 1}),
    "div_b": (drifting_blast(2), {**LARGE, "physics.system": "mhd", "initial.b_x": "1 + x * y"}),
    "species": (drifting_blast(2), {**LARGE, **WENO, **MIXTURE, "time.max_steps": 4}),
    "repairs": (crossing("mach_100_contrast", 2), {"scheme.method": "wave",
                                                   "domain.cells": "50 44"})}


def for_cores(run, cores):
    return ["--predict", run.directory / "prediction", "--predict-cores", cores]


def patches(result):
    return sum(level["patches"] for level in result.summary["levels"])


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_same_bits_however_the_work_is_cut(run, name):
    case, keys = PROBLEMS[name]
    whole = run(case, keys, workers=1)
    for cut in (run(case, {**keys, "amr.max_patch": 8}, ranks=3),
                run(case, keys, args=for_cores(run, 500))):
        assert cut.checksum == whole.checksum and patches(cut) > patches(whole)
        for table in whole.out.glob("*.csv"):
            assert (cut.out / table.name).read_text() == table.read_text()
    assert name != "repairs" or whole.summary["repaired_cells"] > 0 < whole.summary["retries"]


BODIES = {
    "wedge": ("wedge", {"time.max_steps": 24}),
    "disc": (drifting_blast(2), {**LARGE, "domain.cells": "150 130", "scheme.method": "split",
                                 "body.level_set": "sqrt((x - 0.7)^2 + (y - 0.4)^2) - 0.11"}),
    "thin_ring": (drifting_blast(2), {**LARGE, **WENO, "domain.cells": "150 130", "body.level_set":
                                      "abs(sqrt((x - 0.6)^2 + (y - 0.5)^2) - 0.3) - 0.04"}),
    "ball": (drifting_blast(3), {**LARGE, "domain.cells": "108 36 36", "domain.hi": "3 1 1",
                                 "amr.max_level": 0, "body.level_set":
                                 "sqrt((x - 0.75)^2 + (y - 0.4)^2 + (z - 0.4)^2) - 0.2"})}


@pytest.mark.parametrize("name", BODIES)
def test_a_body_does_not_see_the_cuts(run, name):
    case, keys = BODIES[name]
    keys = {"time.max_steps": 6, **keys, "output.checkpoint_steps": 3}
    whole = run(case, keys, workers=1)
    for cut in (run(case, {**keys, "amr.max_patch": 8}, ranks=2),
                run(None, {"amr.max_patch": 16}, args=["--restart", whole.checkpoints[0]])):
        assert cut.checksum == whole.checksum and patches(cut) > patches(whole)
    assert run(case, keys, args=for_cores(run, 500)).checksum == whole.checksum


@pytest.mark.parametrize("before, after", [(8, 64), (64, 8)])
def test_a_restart_may_change_the_patches(run, before, after):
    case, keys = PROBLEMS["repairs"]
    first = run(case, {**keys, "amr.max_patch": before, "output.checkpoint_steps": 3})
    again = run(None, {"amr.max_patch": after}, args=["--restart", first.checkpoints[0]], ranks=2)
    assert again.checksum == first.checksum
    assert (again.out / "history.csv").read_text() == (first.out / "history.csv").read_text()
    longest = max(max(data["density"].shape) for level in again.last.levels
                  for _, data in level.patches)
    assert after / 2 < longest <= after


def test_a_repair_reaches_across_bricks_before_the_step_is_shortened(run):
    """Within bricks alone, this flow takes hundreds of steps and ends in floors."""
    case, keys = PROBLEMS["repairs"]
    result = run(case, keys)
    assert result.summary["tasks"]["repair"]["count"] > 0
    assert result.summary["floored_cells"] == 0 and result.summary["steps"] < 45
    assert max(result.drift("mass"), result.drift("energy")) < 1e-14


def asymmetry(result, image):
    """The largest change of density under a symmetry, which the mesh must have exactly."""
    worst = 0
    for plot in map(Plot, result.frames):
        assert len(plot.levels) == 3
        for level in plot.levels:
            density = level.dense("density")
            assert (np.isnan(density) == np.isnan(image(density))).all()
            worst = max(worst, np.nanmax(abs(density - image(density))))
    assert np.isnan(result.last.levels[-1].dense("density")).any()
    return worst


@pytest.mark.parametrize("cells", [32, 35, 75])
def test_an_implosion_stays_symmetric_about_its_diagonal(run, cells):
    case = ini(domain={"lo": 0, "hi": 0.3, "cells": f"{cells} {cells}"}, boundary={"all": "wall"},
               initial={"density": "x + y < 0.1501 ? 0.125 : 1",
                        "pressure": "x + y < 0.1501 ? 0.14 : 1"},
               time={"end": 0.5 if cells < 50 else 0.1}, amr={"max_level": 2},
               refine={"gradient.density": 0.05}, output={"plot_interval": 0.1})
    assert asymmetry(run(case), np.transpose) < 1e-11


@pytest.mark.parametrize("cells, sides", [([301], "wall"), ([37, 50], "wall"),
                                          ([150, 23], "periodic"), ([21, 21, 21], "outflow")])
def test_a_blast_keeps_its_mirrors_on_any_number_of_cells(run, cells, sides):
    r = "sqrt(" + " + ".join(f"{axis}^2" for axis in "xyz"[:len(cells)]) + ")"
    case = ini(domain={"lo": -1, "hi": 1, "cells": listed(cells)}, boundary={"all": sides},
               initial={"density": f"{r} < 0.27 ? 2 : 1", "pressure": f"{r} < 0.27 ? 9 : 1"},
               time={"max_steps": 30 if len(cells) < 3 else 3}, amr={"max_level": 2},
               refine={"gradient.density": 0.1})
    result = run(case, ranks=2)
    for axis in range(len(cells)):
        assert asymmetry(result, lambda array, axis=axis: np.flip(array, axis)) < 1e-12


def test_shares_follow_the_cost_of_cells(run):
    """Only the left half evaluates the long formula, and that alone would fill both ranks."""
    costly = "+".join(f"sinh(tan(cos({k}*density)))" for k in range(1, 141))
    case = ini(domain={"lo": 0, "hi": 1, "cells": 4096}, initial={"density": 1, "pressure": 1},
               source={"energy": f"x < 0.5 ? 1e-9 * ({costly}) : 0"}, time={"max_steps": 40},
               amr={"max_patch": 64}, runtime={"bundle": 256})
    result = run(case, ranks=2)
    shares = []
    for frame in (result.frames[0], result.frames[-1]):
        with h5py.File(frame) as file:
            shares.append((file["level_0/Processors"][:] == 0).mean())
    assert shares[0] == 0.5 and 0.2 < shares[1] < 0.35
    assert result.checksum == run(case).checksum and result.summary["imbalance"] >= 1


def test_coarse_data_crosses_once_for_all_substeps(run):
    """Twice the substeps take twice the fine level's own halos, and no more coarse ones."""
    case = ini(domain={"lo": 0, "hi": 1, "cells": 64}, initial={"density": 1, "pressure": 1},
               time={"max_steps": 1}, refine={"where": "x > 0.6 && x < 0.9"},
               amr={"max_level": 1, "max_patch": 16, "block": 16})
    packs = [run(case, {"amr.ratio": ratio}, ranks=2).summary["tasks"]["pack"]["count"]
             for ratio in (4, 8)]
    assert packs[1] - packs[0] == 2 * (8 - 4)


@pytest.mark.parametrize("ranks, cores", [(0, 12), (3, 64)])
def test_a_prediction_for_a_number_of_cores(run, ranks, cores):
    result = run(drifting_blast(2), LARGE, args=for_cores(run, cores), ranks=ranks)
    text = (run.directory / "prediction").read_text()
    row = float(re.search(rf"^ +{cores} +([\d.]+)", text, re.MULTILINE)[1])
    assert result.summary["prediction"] == {"cores": cores, "seconds": pytest.approx(row, abs=1e-4)}
    assert "prediction" not in run(drifting_blast(1)).summary


@pytest.mark.parametrize("args, ranks, cause", [
    (["--predict-cores", "8"], 0, "needs --predict"),
    (["--predict", "p", "--predict-cores", "0"], 0, "'0' is not a whole number"),
    (["--predict", "p", "--predict-cores", "8.5"], 0, "'8.5' is not a whole number"),
    (["--predict", "p", "--predict-cores", "2"], 3, "too few for 3 ranks")])
def test_a_bad_number_of_cores_is_refused(run, args, ranks, cause):
    result = run("sod", args=args, ranks=ranks, status=2)
    assert cause in result.stderr and not result.out.exists()


@pytest.mark.heavy
def test_a_level_of_many_patches_is_assembled_in_tasks_with_the_same_bits(run):
    keys = {"domain.cells": "160 160", "amr.max_level": 1, "amr.block": 4, "time.max_steps": 5,
            "refine.where": "x < 0.9 - 3 * t"}
    plain = run("quadrants", keys)
    for ranks in (0, 3):
        cut = run("quadrants", {**keys, "amr.max_patch": 4}, ranks=ranks)
        assert "regrid_assemble" in cut.summary["tasks"] and cut.checksum == plain.checksum
