"""Strong shocks that lie along the grid: scheme.shock_fix."""

import h5py
import numpy as np
import pytest
from harness import assert_same_bits
from problems import drifting_blast, ini, listed, tube

METHODS = ["ctu", "split", "muscl", "wave", "weno"]
REFINED = {"amr.max_level": 1, "refine.gradient.density": 0.1}
PLAIN = {"scheme.shock_fix": "false"}


def quirk(dim=2, axis=0):
    """A Mach 6 shock that drifts along one axis, with every second row of one layer disturbed."""
    along, across = "xyz"[axis], [a for a in "xyz"[:dim] if a != "xyz"[axis]]
    odd = " + ".join(f"floor({a} * 128)" for a in across)
    return ini(
        domain={"lo": 0, "hi": listed(1 if d == axis else 1 / 16 for d in range(dim)),
                "cells": listed(128 if d == axis else 8 for d in range(dim))},
        define={"i": f"floor({along} * 128)", "kick": f"i == 50 && mod({odd}, 2) == 0"},
        physics={"gamma": "5/3"}, time={"end": 0.4},
        initial={"density": "i <= 50 ? 3.692 - 0.135 * kick : 1",
                 f"velocity_{along}": "i <= 50 ? -0.625 + 0.219 * kick : -5",
                 "pressure": "i <= 50 ? 26.85 - 1.31 * kick : 0.6"},
        boundary={f"{a}_{side}": "periodic" for a in across for side in ("lo", "hi")})


def decoupling(result, axis=0):
    """The largest difference in entropy within a layer along the shock. The exact one is zero."""
    entropy = result.last["pressure"] / result.last["density"]**(5 / 3)
    return np.ptp(np.moveaxis(entropy, -1 - axis, 0).reshape(128, -1), axis=1).max()


@pytest.mark.parametrize("keys", [
    *({"scheme.method": method, **mesh} for method in METHODS for mesh in ({}, REFINED)),
    {"scheme.method": "remap"}, {"scheme.riemann": "roe"},
    {"physics.system": "mixture", "physics.species": "a"},
    *({"physics.system": "mhd", "initial.b_x": 0.5, "scheme.method": method}
      for method in METHODS[:3]),
    {"scheme.method": "wave", "mapping.x": "xi", "mapping.y": "eta / 2"}], ids=str)
def test_rows_along_a_shock_stay_together(run, keys):
    assert decoupling(run(quirk(), keys)) < 0.05


@pytest.mark.parametrize("method", METHODS)
def test_also_in_a_fast_flow_along_it(run, method):
    assert decoupling(run(quirk(), {"scheme.method": method, "initial.velocity_y": 3})) < 0.05


@pytest.mark.parametrize("method", METHODS)
def test_they_part_without_the_fix(run, method):
    assert decoupling(run(quirk(), {"scheme.method": method, **PLAIN})) > 0.2


@pytest.mark.heavy
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("axis", [1, 2])
def test_and_stay_together_in_three_dimensions(run, method, axis):
    assert decoupling(run(quirk(3, axis), {"scheme.method": method}), axis) < 0.05


@pytest.mark.heavy
@pytest.mark.parametrize("method", ["ctu", "split", "muscl", "weno"])
@pytest.mark.parametrize("mesh", [{}, {**REFINED, "domain.cells": "40 96"}], ids=str)
def test_a_cylinder_has_the_pitot_pressure_at_its_nose(run, method, mesh):
    finest = run("cylinder", {"scheme.method": method, **mesh}).last.levels[-1]
    pressure = np.where(finest.dense("level_set") > 0, finest.dense("pressure"), 0)
    gamma, mach = 1.4, 10
    pitot = ((gamma + 1)**2 * mach**2 / (4 * gamma * mach**2 - 2 * (gamma - 1)))**(
        gamma / (gamma - 1)) * (1 - gamma + 2 * gamma * mach**2) / (gamma + 1)
    assert pressure[96, 31] == pytest.approx(pitot, rel=0.03) and pressure[96, 32] == 0
    assert (pressure == pressure[::-1]).all()


@pytest.mark.heavy
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mesh", [{}, {**REFINED, "domain.cells": "64 64"}], ids=str)
def test_the_density_on_both_sides_of_nohs_shock(run, method, mesh):
    density, _, (x, y) = run("noh", {"scheme.method": method, **mesh}).last.leaves("density")
    r = np.hypot(x, y)
    assert density[abs(r - 0.375) < 0.225] == pytest.approx(16, rel=0.05)
    inflow = abs(density / (1 + 2 / r) - 1)[r > 0.72]
    assert inflow.mean() < (4e-3 if mesh else 8e-4 if method == "muscl" else 1e-4)


@pytest.mark.parametrize("method, bound", zip(METHODS, [0.03, 0.03, 0.12, 0.13, 0.005]))
def test_cold_gas_that_expands_stays_smooth(run, method, bound):
    """With no pressure every particle keeps its velocity, so the exact density follows the map."""
    flow = {"density": "exp(-4 * ((x / s)^2 + (y / s)^2)) / s^2", "pressure": 1e-7,
            "velocity_x": "x / s", "velocity_y": "y / s"}
    case = ini(domain={"lo": 0.1, "hi": 1, "cells": "48 48"}, define={"s": "1 + t"},
               initial=flow, inflow=flow, boundary={"all": "inflow"}, time={"end": 1})
    density, _, (x, y) = run(case, {"scheme.method": method}).last.leaves("density")
    assert density == pytest.approx(np.exp(-x**2 - y**2) / 4, rel=bound)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", [
    tube((1, 10, 1), (1, -10, 1), 0.05, cells=100),
    tube((1, 0, 1000), (1, 0, 0.01), 0.012, cells=100, dim=2),
    ini(domain={"lo": 0, "hi": 1, "cells": "32 32"}, boundary={"all": "periodic"},
        define={"band": "abs(y - 0.5) < 0.25"}, time={"end": 0.3},
        initial={"density": "band ? 10 : 1", "velocity_x": "band - 0.5", "pressure": 2.5,
                 "velocity_y": "0.1 * sin(2 * pi * x)"})], ids=["1d", "planar", "shear"])
def test_other_flows_keep_their_bits(run, method, case):
    keys = {"scheme.method": method}
    assert run(case, keys).checksum == run(case, {**keys, **PLAIN}).checksum


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dim", [2, 3])
def test_a_strong_blast_is_conserved_across_levels_and_sees_no_cut(run, method, dim):
    keys = {"scheme.method": method, "initial.pressure": "r < 0.16 ? 100 : 1",
            "amr.max_level": 1, "refine.only_where": "x > 0.7", "time.max_steps": 5}
    result = assert_same_bits(run, drifting_blast(dim), keys)
    assert max(result.drift("mass"), result.drift("energy")) < 1e-14
    assert result.checksum != run(drifting_blast(dim), {**keys, **PLAIN}).checksum
    assert result.checksum == run(drifting_blast(dim), {**keys, "amr.max_patch": 64}).checksum


def test_a_checkpoint_without_the_key_goes_on_without_the_fix(run):
    whole = run(quirk(), {**PLAIN, "output.checkpoint_steps": 150})
    with h5py.File(whole.checkpoints[0]) as file:
        assert b"shock_fix = false" in bytes(file["case"][:])
    for case in (None, quirk()):
        assert run(case, args=["--restart", whole.checkpoints[0]]).checksum == whole.checksum
    refused = run(None, {"scheme.shock_fix": "true"}, args=["--restart", whole.checkpoints[0]],
                  status=2)
    assert "scheme.shock_fix cannot change" in refused.stderr
