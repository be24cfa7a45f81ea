"""What a run prints and writes."""

import numpy as np
import pytest
import yt
from harness import Plot
from problems import drifting_blast

yt.set_log_level("error")


@pytest.mark.parametrize("dim, ranks", [(1, 0), (2, 0), (3, 0), (3, 3)])
def test_yt_reads_the_right_mass_and_coordinates(run, dim, ranks):
    keys = {"domain.lo": -0.5, "domain.hi": 1.5, "domain.cells": " ".join(["16"] * dim),
            "boundary.x_lo": "wall", "boundary.x_hi": "wall", "time.max_steps": 2}
    result = run(drifting_blast(dim), keys, ranks=ranks)
    data = yt.load(str(result.frames[-1]))
    cells = data.all_data()
    mass = (cells["chombo", "density"] * cells["index", "cell_volume"]).d
    assert data.index.max_level == 2 and data.current_time.d == result.summary["time"]
    assert list(data.domain_left_edge.d[:dim]) == [-0.5] * dim
    assert list(data.domain_right_edge.d[:dim]) == [1.5] * dim
    assert list(data.periodicity[:dim]) == [False, True, True][:dim]
    assert mass.sum() == pytest.approx(result.history["mass"][0], rel=1e-12)

    start = yt.load(str(result.frames[0])).all_data()
    r = np.sqrt(sum((start["index", a].d - c)**2 for a, c in zip("xyz"[:dim], (0.8, 0.75, 0.3))))
    assert (start["chombo", "density"].d == np.where(r < 0.16, 3, 1)).all()


@pytest.mark.parametrize("keys, cause", [
    ({"amr.max_level": 2, "amr.ratio": "2 4", "refine.where": 0}, "ratio"),
    ({"domain.cells": "8 4"}, "square"), ({"domain.lo": 0.0123}, "origin")])
def test_the_run_says_when_yt_would_misread(run, keys, cause):
    stderr = run("sod", keys).stderr
    assert "yt" in stderr and cause in stderr


def test_frames_fall_on_exact_multiples_and_the_end(run):
    result = run("sod", {"output.plot_interval": 0.03})
    assert [Plot(frame).time for frame in result.frames] == [*(k * 0.03 for k in range(7)), 0.2]
    assert result.first.names == ["density", "momentum_x", "energy", "pressure"]
    assert result.first["pressure"][[0, -1]] == pytest.approx([1, 0.1])
    again = run("sod", {"output.plot_interval": 0.1}, out=result.out)
    assert [Plot(frame).time for frame in again.frames] == [0, 0.1, 0.2]
    assert run("sod", {"output.plot_interval": 0.1, "output.plot": "no"}).checksum == again.checksum


def test_history_has_a_row_for_each_step(run):
    result = run("sod")
    history = result.history
    assert list(history) == ["step", "time", "dt", "cells", "mass", "momentum_x", "energy"]
    assert list(history["step"]) == list(range(result.summary["steps"] + 1))
    assert np.diff(history["time"]) == pytest.approx(history["dt"][1:])
    # The pressures at the two ends push the gas.
    assert history["momentum_x"] == pytest.approx(0.9 * history["time"], abs=1e-13)
    assert history["mass"] == pytest.approx(0.5625, rel=1e-13)


def test_samples_average_the_conserved_variables(run):
    plot = run("sod",
               {"domain.cells": 1, "initial.samples": 4, "initial.velocity_x": "left ? 2 : 0",
                "time.max_steps": 0}).last
    assert [plot[name][0] for name in plot.names[:3]] == pytest.approx([0.5625, 1, 2.375])


def test_checkpoints_come_at_their_steps_and_the_last(run):
    result = run("sod", {"output.checkpoint_steps": 4, "time.max_steps": 10, "output.plot": "no"})
    assert [path.name[11:17] for path in result.checkpoints] == ["000004", "000008", "000010"]
    assert not result.frames


def test_the_console_has_a_banner_progress_and_a_table(run):
    result = run(drifting_blast(1), workers=2, env={"STARPU_SCHED": "prio"})
    for words in ("workers 2", "scheduler prio", result.summary["simd"], "updates/s", "left",
                  "ghost_fill", "average_down", result.checksum):
        assert words in result.stdout
    quiet = run("sod", args=["--quiet"])
    assert quiet.stdout == quiet.stderr == ""
