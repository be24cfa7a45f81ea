"""The harness itself: its norms see every cell, and a cell that is not finite fails them."""

import h5py
import numpy as np
import pytest
from harness import Plot, Result
from problems import ini

TWO_LEVELS = ini(domain={"lo": 0, "hi": 2, "cells": 16}, initial={"density": 3, "pressure": 1},
                 time={"max_steps": 0}, amr={"max_level": 1, "block": 4, "buffer": 0},
                 refine={"where": "x > 1.5"})


def with_first_density(run, level, value):
    """A plot of density 3, but for the first cell of a level, which no finer cell covers."""
    path = run(TWO_LEVELS).frames[0]
    with h5py.File(path, "r+") as file:
        file[f"level_{level}/data:datatype=0"][0] = value
    return path


@pytest.mark.parametrize("level, width", [(0, 1 / 8), (1, 1 / 16)])
def test_the_norms_weigh_one_wrong_cell_by_its_volume(run, level, width):
    plot = Plot(with_first_density(run, level, 2))
    assert plot.error("density", lambda x: 3) == width / 2
    assert plot.integral("density") == 6 - width


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_plot_with_a_cell_that_is_not_finite_is_refused(run, level, value):
    path = with_first_density(run, level, value)
    with pytest.raises(AssertionError, match="not finite"):
        Plot(path).error("density", lambda x: 3)


def test_an_exact_solution_that_is_not_finite_is_refused(run):
    plot = run(TWO_LEVELS).last
    with pytest.raises(AssertionError, match="not finite"):
        plot.error("density", lambda x: np.where(x < 1, 3, np.nan))


def test_a_total_that_is_not_finite_has_no_drift(tmp_path):
    (tmp_path / "history.csv").write_text("mass,energy\n2,1\n3,nan\n2,1\n")
    assert Result(tmp_path).drift("mass") == 0.5
    with pytest.raises(AssertionError, match="not finite"):
        Result(tmp_path).drift("energy")
