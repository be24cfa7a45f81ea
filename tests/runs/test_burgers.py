"""Burgers' equation, the least system that keeps the kernels' contracts."""

import numpy as np
import pytest
from harness import ROUNDING, assert_converges, assert_same_bits
from problems import ini, listed

METHODS = ["ctu", "wave", "split", "muscl"]


def burgers(dim, cells, u, end):
    return ini(domain={"lo": 0, "hi": 1, "cells": listed([cells] * dim)},
               physics={"system": "burgers"}, initial={"u": u}, boundary={"all": "periodic"},
               time={"end": end})


def steepened(t):
    """Along characteristics u = u0(s - dim u t), with s the sum of the coordinates."""
    def exact(*x):
        u = np.zeros_like(x[0])
        for _ in range(100):
            u = 0.3 + 0.5 * np.sin(2 * np.pi * (sum(x) - len(x) * u * t))
        return u
    return exact


# Bounds on the finer grid's error, by dimension.
SMOOTH = {"ctu": [4.5e-5, 8e-5, 4.7e-4], "wave": [1.4e-4, 1.5e-4, 7e-4],
          "split": [4.5e-5, 4.5e-5, 1.7e-4], "muscl": [4.5e-5, 4.5e-5, 1.8e-4]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dim, cells", [(1, 64), (2, 64),
                                        pytest.param(3, 32, marks=pytest.mark.heavy)])
def test_a_smooth_wave_steepens_at_second_order(run, method, dim, cells):
    s, end = " + ".join("xyz"[:dim]), 0.15 / dim
    case = burgers(dim, cells, f"0.3 + 0.5 * sin(2 * pi * ({s}))", end)
    unlimited = "scheme.limiting" if method in ("ctu", "split") else "scheme.limiter"
    keys = {"scheme.method": method, unlimited: "none"}
    # The steps are so few that, left to the run, they would not halve with the cells.
    errors = [run(case, {**keys, "domain.cells": listed([n] * dim), "time.fixed_dt": 0.8 / n})
              .last.error("u", steepened(end)) for n in (cells, 2 * cells)]
    assert_converges(errors, SMOOTH[method][dim - 1], least_order=1.85)


def fan_and_shock(x):
    """At t = 0.2, from u = 1 between 0.3 and 0.6 and -0.5 elsewhere."""
    return np.where(x < 0.65, np.clip((x - 0.3) / 0.2, -0.5, 1), -0.5)


@pytest.mark.parametrize("method", METHODS)
def test_a_transonic_fan_and_a_shock_on_several_levels(run, method):
    result = run(burgers(1, 100, "0.3 < x < 0.6 ? 1 : -0.5", 0.2),
                 {"scheme.method": method, "amr.max_level": 3, "refine.jump.u": 0.005})
    assert len(result.last.levels) == 4 and result.drift("u", 1) < ROUNDING
    assert result.last.error("u", fan_and_shock) < (7.5e-4 if method == "wave" else 4.3e-4)


def test_oblique_shocks_make_no_new_extrema_by_default(run):
    case = burgers(2, 32, "x < 0.5 ? (y < 0.5 ? 0.5 : -0.2) : (y < 0.5 ? 0.8 : -1)", 0.5)
    u, _, _ = run(case, {"boundary.all": "outflow", "amr.max_level": 2,
                         "refine.jump.u": 0.02}).last.leaves("u")
    assert abs(u.min() + 1) < 1e-5 and abs(u.max() - 0.8) < 1e-5


def test_the_same_bits(run):
    assert_same_bits(run, burgers(2, 32, "hypot(x - 0.4, y - 0.4) < 0.2", 0.2),
                     {"amr.max_level": 2, "refine.jump.u": 0.05})


def test_keys_for_gases_are_noted_or_refused(run):
    case = burgers(2, 8, "x", 0.01)
    assert "flattening is ignored by burgers" in run(case, {"scheme.flattening": "yes"}).stderr
    assert "cannot have a body" in run(case, {"body.level_set": "x - y"}, status=2).stderr
