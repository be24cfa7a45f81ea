"""Ideal MHD."""

import numpy as np
import pytest
from harness import ROUNDING, WIDTHS, assert_converges, coarsen
from problems import drifting_blast, ini, tube, velocities
from test_godunov import SOD, tube_error

METHODS = ["ctu", "split", "muscl"]
FIELD = {"physics.system": "mhd", "initial.b_x": 0.8, "initial.b_y": -0.5, "initial.b_z": 1}

# Mean densities from Athena++ at high resolution: in 40 intervals of Brio and Wu's tube, and in the
# lower half of 8 by 8 squares of Orszag and Tang's vortex. Cell by cell, Athena++'s own PLM is
# 3.1e-3 and 6.2e-2 away. Means over blocks hide some error, so no bound is over half of that.
BRIO_WU = [1.0000, 1.0000, 1.0000, 1.0000, 1.0000, 1.0000, 1.0000, 1.0000, 1.0000, 1.0000, 1.0000,
           1.0000, 0.9985, 0.9389, 0.8511, 0.7675, 0.6926, 0.6764, 0.6974, 0.7099, 0.6968, 0.6967,
           0.4159, 0.2353, 0.2354, 0.2017, 0.1170, 0.1170, 0.1170, 0.1170, 0.1170, 0.1170, 0.1170,
           0.1184, 0.1235, 0.1250, 0.1250, 0.1250, 0.1250, 0.1250]
VORTEX = [2.837, 2.909, 2.311, 4.070, 3.040, 3.507, 3.336, 2.828, 2.879, 2.491, 2.154, 2.308,
          3.183, 3.722, 1.834, 2.234, 3.151, 3.101, 2.351, 2.355, 3.692, 2.677, 1.522, 1.937,
          2.161, 2.715, 3.207, 3.679, 3.934, 2.511, 2.458, 1.795]


@pytest.mark.parametrize("method, bound", [("ctu", 1.4e-3), ("split", 1.5e-3), ("muscl", 1.55e-3)])
def test_brio_wu(run, method, bound):
    density = run("brio_wu", {"scheme.method": method}).last["density"]
    assert abs(coarsen(density, 10) - BRIO_WU).mean() < bound


@pytest.mark.heavy
@pytest.mark.parametrize("method, bound", [("ctu", 2.6e-2), ("split", 2.3e-2), ("muscl", 1.6e-2)])
def test_orszag_tang(run, method, bound):
    plot = run("orszag_tang", {"scheme.method": method, "domain.cells": "128 128",
                               "amr.max_level": 0}).last
    assert abs(coarsen(plot["density"], 16)[:4].ravel() - VORTEX).mean() < bound


@pytest.mark.parametrize("riemann, bound", [("hlld", 9.3e-4), ("hll", 1.05e-3),
                                            ("rusanov", 1.5e-3)])
def test_without_a_field_it_is_a_gas(run, riemann, bound):
    keys = {"physics.system": "mhd", "scheme.riemann": riemann}
    assert tube_error(run(tube(*SOD, 0.2, dim=2, axis=1), keys), *SOD, 1) < bound


@pytest.mark.parametrize("jump", [
    {"density": "x < 0.5 ? 1 : 5", "b_y": 1},
    {"density": 1, "velocity_x": 1, "b_y": "x < 0.5", "b_z": "x > 0.5", "velocity_y": "x < 0.5",
     "velocity_z": "x > 0.5"}], ids=["contact", "rotation"])
def test_hlld_holds_a_resting_discontinuity_and_hll_does_not(run, jump):
    def change(riemann):
        result = run(ini(domain={"lo": 0, "hi": 1, "cells": 20}, physics={"system": "mhd"},
                         initial={"pressure": 1, "b_x": 1, **jump}, time={"max_steps": 10},
                         scheme={"method": "muscl", "riemann": riemann}))
        return max(abs(result.last[n] - result.first[n]).max() for n in ("density", "b_y"))
    assert change("hlld") < ROUNDING and change("hll") > 0.25


def alfven_error(run, cells, keys):
    """A circularly polarised wave along (1, 2, 2) / 3, in a flow that crosses it."""
    along, first, second = np.array([[1, 2, 2], [2, 1, -2], [-2, 2, -1]]) / 3
    ring = [f"0.1 * ({a} * sin(phase) + {b} * cos(phase))" for a, b in zip(first, second)]
    plot = run(ini(domain={"lo": 0, "hi": "3 1.5 1.5", "cells": f"{2 * cells} {cells} {cells}"},
                   define={"phase": "2 * pi * (x + 2 * y + 2 * z) / 3"},
                   physics={"system": "mhd", "gamma": "5/3"}, boundary={"all": "periodic"},
                   initial={"density": 1, "pressure": 0.1,
                            **velocities(3, *(f"{0.5 * a} - {r}" for a, r in zip(first, ring))),
                            **{f"b_{n}": f"{a} + {r}" for n, a, r in zip("xyz", along, ring)}},
                   time={"end": 0.25}, amr={"buffer": 0, "block": cells // 2}), keys).last

    def exact(x, y, z):
        phase = 2 * np.pi * ((x + 2 * y + 2 * z) / 3 - 0.25)
        return along[2] + 0.1 * (first[2] * np.sin(phase) + second[2] * np.cos(phase))
    return plot.error("b_z", exact)


@pytest.mark.heavy
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("keys, bounds", [
    ({}, (4.5e-4, 2.4e-4, 2.4e-4)),
    ({"physics.cleaning": "eglm", "scheme.riemann": "hll", "scheme.reconstruction": "plm"},
     (5e-4, 2.6e-4, 2.5e-4)),
    ({"amr.max_level": 1, "refine.where": "hypot(x - 0.75, y - 0.75) < 0.2"},
     (4.1e-4, 2.3e-4, 2.2e-4))],
    ids=["plain", "eglm", "levels"])
def test_an_oblique_alfven_wave_is_second_order_in_3d(run, method, keys, bounds):
    errors = [alfven_error(run, n, {"scheme.method": method, **keys}) for n in (24, 48)]
    assert_converges(errors, bounds[METHODS.index(method)], 1.8 if method == "ctu" else 1.9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("riemann", ["hlld", "hll"])
def test_noise_does_not_grow_at_the_default_step(run, method, riemann):
    result = run(ini(domain={"lo": 0, "hi": 1, "cells": "6 6 6"}, boundary={"all": "periodic"},
                     initial={"density": 1,
                              "pressure": "1 + 1e-6 * sin(9700 * x^2 + 2110 * y^2 + 5300 * z^2)"},
                     scheme={"method": method, "riemann": riemann, "limiter": "none",
                             "limiting": "none"},
                     time={"max_steps": 600}), FIELD)
    assert result.last["pressure"].std() < 0.04 * result.first["pressure"].std()


@pytest.mark.heavy
@pytest.mark.parametrize("method, bound", [("ctu", 2.5e-3), ("muscl", 3.4e-3)])
def test_cleaning_bounds_div_b_while_levels_move(run, method, bound):
    keys = {"scheme.method": method, "domain.cells": "32 32", "amr.max_level": 2, "amr.block": 4,
            "refine.gradient.density": 0.15, "time.end": 2.5}
    glm, eglm = (run("orszag_tang", {**keys, "physics.cleaning": name}).history
                 for name in ("glm", "eglm"))
    assert len(set(glm["cells"])) > 10
    for cleaned in (glm["div_b"], eglm["div_b"]):
        assert cleaned[0] < ROUNDING and cleaned.max() < bound
        assert cleaned[-10:].max() < cleaned[:-20].max()
    assert np.ptp(glm["energy"]) < ROUNDING * glm["energy"][0]
    assert 0.004 < np.ptp(eglm["energy"]) / eglm["energy"][0] < 0.008


@pytest.mark.parametrize("method", ["ctu", "muscl"])
def test_div_b_of_a_moving_loop_falls_with_cleaning_and_grows_without(run, method):
    keys = {"scheme.method": method, "domain.cells": "32 16", "amr.max_level": 1, "amr.block": 4,
            "amr.buffer": 1, "time.end": 1}
    glm, none = (run("field_loop", {**keys, "physics.cleaning": name}).history
                 for name in ("glm", "none"))
    assert len(set(glm["cells"])) > 2
    assert glm["div_b"][-1] < 0.25 * glm["div_b"][0]
    assert none["div_b"][-1] > 2400 * glm["div_b"][-1]


MONOPOLE = ini(domain={"lo": 0, "hi": 1, "cells": 128}, physics={"system": "mhd", "gamma": 2},
               initial={"density": 1, "pressure": 0.5, "b_x": "1e-3 * sin(2 * pi * x)"},
               boundary={"all": "periodic"}, time={"end": 1})


@pytest.mark.parametrize("method, damping, within", [
    ("ctu", 0, 7.5e-4), ("split", 0, 4e-3), ("muscl", 0, 4e-4),
    ("ctu", 0.01, 3e-3), ("split", 0.01, 1.8e-3), ("muscl", 0.01, 2.4e-3)])
def test_an_error_in_div_b_obeys_the_telegraph_equation(run, method, damping, within):
    result = run(MONOPOLE, {"scheme.method": method, "physics.damping": damping})
    rate = 128 * damping / 2
    turn = np.sqrt(4 * np.pi**2 - rate**2)
    left = np.exp(-rate) * (np.cos(turn) + rate / turn * np.sin(turn))
    assert result.last["b_x"].max() == pytest.approx(1e-3 * left, rel=within)
    assert result.history["div_b"][0] == pytest.approx(4e-3 / 128, rel=4e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dim, boundary", [(1, "periodic"), (2, "periodic"), (3, "periodic"),
                                           (2, "wall")])
def test_conservation_across_levels(run, method, dim, boundary):
    inside = {"initial.b_x": 0, "initial.b_y": 0} if boundary == "wall" else {}
    result = run(drifting_blast(dim, boundary), {**FIELD, **inside, "scheme.method": method})
    for name in ["mass", "energy", "b_z"] + ["momentum_x", "b_x", "b_y"] * (not inside):
        assert result.drift(name) < ROUNDING


@pytest.mark.parametrize("dim, method", [(2, "ctu"), (3, "muscl")])
@pytest.mark.heavy
def test_the_same_bits_across_workers_ranks_vectors_and_a_restart(run, dim, method):
    case, keys = drifting_blast(dim), {**FIELD, "scheme.method": method,
                                       "output.checkpoint_steps": 3}
    one = run(case, keys, workers=1)
    for other in (run(case, {**keys, "runtime.simd": WIDTHS[0], "runtime.fuse": "no"}, workers=4),
                  run(case, keys, ranks=3),
                  run(None, args=["--restart", one.checkpoints[0]], ranks=2)):
        assert other.checksum == one.checksum
        assert (other.history["div_b"] == one.history["div_b"]).all()


@pytest.mark.parametrize("case, keys", [
    ("rotor", {"amr.max_level": 1}),
    ("mhd_blast3d", {"domain.cells": "24 24 24", "output.plot": "yes"}),
    ("orszag_tang_multiresolution",
     {"amr.max_level": 1, "time.end": 1})], ids=lambda v: str(v)[:12])
@pytest.mark.heavy
def test_shipped_cases_stay_physical(run, case, keys):
    result = run(case, keys)
    assert result.summary["floored_cells"] == 0 and result.last.leaves("pressure")[0].min() > 0
