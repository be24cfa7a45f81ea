"""What formulas can use beside the coordinates: tables, noise, and the case's constants."""

import h5py
import numpy as np
import pytest
from harness import assert_same_bits, to_rounding
from problems import MIXTURE, drifting_blast, ini

ROWS = np.array([[0, 1], [0.25, 3], [0.3, 2.5], [1, 0.5]])
STILL = ini(domain={"lo": 0, "hi": 1, "cells": 50}, initial={"density": 1, "pressure": 1},
            time={"max_steps": 0})


def save(path, rows=ROWS, encoding="utf-8"):
    path.parent.mkdir(exist_ok=True)
    path.write_text("x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in rows), encoding=encoding)
    return path


def centres(result):
    return result.first.levels[0].centres()[0]


@pytest.mark.parametrize("rows, encoding", [(ROWS, "utf-8"), (ROWS[::-1], "utf-16"),
                                            (ROWS[[0, 1, 1, 2, 3]], "utf-8-sig")])
def test_a_table_beside_the_case_is_a_function(run, rows, encoding):
    save(run.directory / "in" / "r\u2013\u03c0.csv", rows, encoding)
    case = run.directory / "in" / "case.ini"
    case.write_text(STILL + ini(table={"Density": "r\u2013\u03c0.csv"},
                                define={"p": "2 * Density(0.25)"}), encoding="utf-8")
    result = run(case, {"initial.density": "density(x)", "initial.pressure": "p"})
    assert result.first["density"] == to_rounding(np.interp(centres(result), *ROWS.T))
    assert result.first["pressure"] == to_rounding(6)
    assert run(result.out / "case.ini").checksum == result.checksum


def test_gas_cools_along_a_tabulated_curve(run):
    """dp/dt = -p down to p = 0.5, and then -(3 p - 1)."""
    curve = save(run.directory / "cooling.csv", [(0.3, -0.1), (0.5, 0.5), (1, 1)])
    result = run(STILL, {"table.loss": curve, "source.energy": "-loss(pressure) / (gamma - 1)",
                         "time.max_steps": "", "time.end": 1})
    exact = (1 + 0.5 * np.exp(-3 * (1 - np.log(2)))) / 3
    assert result.last["pressure"] == pytest.approx(exact, rel=2e-5)


@pytest.mark.parametrize("key, formula, argument", [
    ("initial.density", "f(2 * x)", "f(1.02)"),
    ("initial.density", "f(2 * x) > 2 ? 1 : 2", "f(1.02)"),
    ("initial.density", "max(1, f(2 * x)) + min(f(x), 1)", "f(1.02)"),
    ("initial.density", "1 + (x < 0.7 && f(f(2 * x) / 3)^0 > 1)", "f(1.02)"),
    ("initial.density", "2 + sign(f(2 * x)) * (x > 2 || f(2 * x) > 0)", "f(1.02)"),
    ("refine.where", "f(2 * x) > 9", "f(1.02)"),
    ("source.energy", "f(pressure + 1)", "f(2)"),
    ("physics.potential", "f(2 * x)", "f(1.02)"),
    ("statistics.volume.m", "f(2 * x)", "")])
def test_a_value_outside_a_table_ends_the_run_with_the_cause(run, key, formula, argument):
    keys = {"table.f": save(run.directory / "f.csv"), key: formula, "time.max_steps": 2,
            "amr.max_level": int(key == "refine.where")}
    errors = run(STILL, keys, status=None)
    assert errors.status != 0 and f"{key}: {argument}" in errors.stderr
    assert "the table f runs from 0 to 1" in errors.stderr


def test_a_table_need_not_reach_where_it_is_not_used(run):
    result = run(STILL, {"table.f": save(run.directory / "f.csv"), "define.g": "f(2 * x)",
                         "initial.density": "x < 0.5 ? g : 7",
                         "initial.pressure": "1 + (x < 0.5 && g > 2) + (x > 0.5 || g > 2)"})
    x = centres(result)
    g = np.interp(2 * x, *ROWS.T)
    assert result.first["density"] == to_rounding(np.where(x < 0.5, g, 7))
    assert result.first["pressure"] == to_rounding(np.where(x < 0.5, 1 + 2 * (g > 2), 2))


@pytest.mark.parametrize("rows, keys, cause", [
    ([(0, 1), (2, 1), (1, 1)], {}, "f.csv: line 4: 1 follows 2"),
    ([(0, 1), (1, 1), (1, 2)], {}, "lines 3 and 4 give two values at 1"),
    ([(0, 1)], {}, "at least two different rows"),
    (ROWS, {"table.f": "none.csv"}, "cannot read"),
    (ROWS, {"table.Sin": "f.csv"}, "already a function"),
    (ROWS, {"time.end": "f(2)"}, "f(2) is out of range"),
    (ROWS, {"initial.density": "f"}, "needs an argument"),
    (ROWS, {"initial.density": "f(x, y)"}, "takes one argument")])
def test_a_faulty_table_is_refused_once(run, rows, keys, cause):
    save(run.directory / "f.csv", rows)
    result = run(STILL, {"table.f": "f.csv", "initial.pressure": "f(x)", **keys}, status=2)
    assert cause in result.stderr and result.stderr.count("\n") == 1 and not result.out.exists()


def test_a_table_over_the_size_limit_is_refused(run):
    (run.directory / "f.csv").write_text("0 1\n" * (2**22 + 1))
    assert "limit of 16777216 bytes" in run(STILL, {"table.f": "f.csv"}, status=2).stderr


def test_a_checkpoint_holds_its_tables(run):
    paths = [save(run.directory / "a.csv"), save(run.directory / "b.csv", ROWS * [1, 0.1])]
    case = run.directory / "heated.ini"
    case.write_text(drifting_blast(2) + ini(table={"a": "a.csv", "b": "b.csv"},
                                            source={"energy": "a(x) * b(y)"}))
    whole = assert_same_bits(run, case, {})
    restart = ["--restart", whole.checkpoints[0]]
    save(paths[0], ROWS * [1, 2])
    assert run(None, args=restart).checksum == whole.checksum
    assert "table.a cannot change at a restart" in run(case, args=restart, status=2).stderr
    for path in paths:
        path.unlink()
    assert run(None, args=restart).checksum == run(case, args=restart).checksum == whole.checksum
    with h5py.File(whole.checkpoints[0], "r+") as file:
        file["tables"][2] += 1
    assert "damaged" in run(None, args=restart, status=2).stderr


def noise(run, keys=None, **options):
    case = ini(domain={"lo": 0, "hi": 1, "cells": "32 32 32"}, time={"max_steps": 0},
               initial={"density": 1, "pressure": 1, "velocity_x": "random(1)",
                        "velocity_y": "random(2)", "velocity_z": "random(1 + t + level)"})
    plot = run(case, keys, **options).first
    return [plot[f"momentum_{axis}"] for axis in "xyz"]


def test_noise_is_uniform_and_uncorrelated(run):
    """The bounds are 3.3 standard deviations, and the 0.1% point of Kolmogorov's distribution."""
    a, b, again = noise(run)
    assert (a == again).all() and 0 <= a.min() and a.max() < 1
    assert abs(np.sort(a.ravel()) - (np.arange(a.size) + 0.5) / a.size).max() < 1.95 / a.size**0.5
    for other in (b, a.T[::-1], *(np.roll(a, 1, axis) for axis in range(3))):
        assert abs(np.corrcoef(a.ravel(), other.ravel())[0, 1]) < 3.3 / a.size**0.5


def test_noise_depends_only_on_the_seed_and_the_point(run):
    wider = {"domain.lo": "-1 0 0", "domain.cells": "64 32 32", "amr.max_patch": 8}
    assert (noise(run, wider, ranks=3)[0][:, :, 32:] == noise(run)[0]).all()


def test_a_definition_may_still_be_called_random(run):
    result = run(STILL, {"define.random": 3, "initial.density": "random + random(random)"})
    assert 3 <= result.first["density"].min() < 3.2 and 3.8 < result.first["density"].max() < 4


@pytest.mark.parametrize("keys, expected", [
    ({}, 1.4), ({"physics.gamma": "5/3"}, 5 / 3), ({"physics.system": "mhd"}, 1.4),
    ({"define.g": 1.2, "define.c": "2 * gamma", "physics.gamma": "g", "initial.density": "c"}, 2.4),
    ({"define.Gamma": 7}, 7),
    ({"physics.system": "navier_stokes", "physics.gas_constant": 2, "physics.viscosity": 0.1,
      "physics.conductivity": "viscosity * gamma * gas_constant / (gamma - 1) / 0.7",
      "initial.density": "conductivity"}, 1)])
def test_formulas_know_the_constants_of_the_case(run, keys, expected):
    result = run(STILL, {"initial.density": "gamma", **keys})
    assert result.first["density"] == to_rounding(expected)
    assert run(result.out / "case.ini").checksum == result.checksum


@pytest.mark.parametrize("keys, name", [
    ({"initial.density": "viscosity"}, "viscosity"),
    ({"physics.gamma": "gamma"}, "gamma"),
    ({**MIXTURE, "define.r": "x", "initial.density": "gamma"}, "gamma")])
def test_a_constant_that_the_case_lacks_is_refused(run, keys, name):
    assert f"unknown name '{name}'" in run(STILL, keys, status=2).stderr
