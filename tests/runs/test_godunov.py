"""The unsplit method against exact solutions and against Chombo."""

import exact
import numpy as np
import pytest
from harness import ROUNDING, assert_converges, to_rounding
from problems import ini, listed, radius, tube, velocities

SOD = (1, 0, 1), (0.125, 0, 0.1)


def tube_error(result, left, right, axis=0, jump=0.5, gamma=1.4):
    plot = result.last
    dx = plot.levels[0].spacing[axis]
    return plot.error("density", lambda *x: exact.mean_density(
        x[axis] - jump, dx, plot.time, left, right, gamma))


def test_exact_solver_gives_toros_star_states():
    assert exact.star_state(*SOD) == pytest.approx((0.30313, 0.92745), abs=5e-6)
    assert exact.star_state((1, 0, 1000), (1, 0, 0.01)) == pytest.approx((460.894, 19.5975), 3e-6)


@pytest.mark.parametrize("riemann", ["acoustic", "hllc"])
@pytest.mark.parametrize("dim, axis", [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
@pytest.mark.heavy
def test_sod_in_each_direction(run, dim, axis, riemann):
    result = run(tube(*SOD, 0.2, dim=dim, axis=axis), {"scheme.riemann": riemann})
    assert result.last.time == 0.2
    assert tube_error(result, *SOD, axis) < 1.0e-3


@pytest.mark.parametrize("riemann", ["acoustic", "hllc"])
@pytest.mark.parametrize("name, left, right, jump, gamma, bound, gain", [
    ("sod", *SOD, 0.5, 1.4, 1.15e-3, 3.4),
    ("lax", (0.445, 0.698, 3.528), (0.5, 0, 0.571), 0.5, 1.4, 4.8e-3, 3.4),
    ("einfeldt", (1, -2, 0.4), (1, 2, 0.4), 0.5, 1.4, 1.8e-3, 2),
    ("leblanc", (1, 0, 0.2 / 3), (1e-3, 0, 2e-10 / 3), 3, 5 / 3, 1.6e-3, 3.4)])
def test_shipped_tubes_converge_to_the_exact_solution(run, name, left, right, jump, gamma, bound,
                                                      gain, riemann):
    errors = [tube_error(run(name, {"domain.cells": n, "scheme.riemann": riemann}),
                         left, right, 0, jump, gamma) for n in (360, 1440)]
    assert errors[0] < bound
    assert errors[1] < errors[0] / gain


@pytest.mark.heavy
def test_every_scheme_option_has_an_effect_and_still_solves_sod(run):
    choices = [{}, {"scheme.reconstruction": "plm"}, {"scheme.slopes": 2},
               {"scheme.slopes": 2, "scheme.reconstruction": "plm"},
               {"scheme.limiting": "primitive"}, {"scheme.limiting": "none"},
               {"scheme.flattening": "false"}, {"scheme.artificial_viscosity": 0},
               {"scheme.riemann": "hllc"}, {"time.cfl": 0.5}, {"time.initial_cfl": 0.1}]
    results = [run("sod", keys) for keys in choices]
    assert len({result.checksum for result in results}) == len(choices)
    assert max(tube_error(result, *SOD) for result in results) < 1.3e-3


# From Chombo 3.2's answers: the sums of cos(i) times the density and the energy of cell i. The
# tolerance is what an error of 3e-13 in each cell, or 3e-14 in smooth flow, adds up to at random.
CHOMBO = [
    ("shock", 2, "plm", "characteristic", 0.00125, -42.186442239727015, -626.2239379436293),
    ("shock", 2, "ppm", "characteristic", 0.00125, -45.9380151333951, -806.0279152347881),
    ("shock", 2, "ppm", "primitive", 0.00125, -49.33051108215048, -899.0207271006878),
    ("shock", 3, "plm", "characteristic", 0.0025, 2.2332251484230614, 114.75151774626153),
    ("smooth", 2, "plm", "characteristic", 0.0125, -0.31771728609877536, -0.3930531402399424),
    ("smooth", 2, "plm", "primitive", 0.0125, -0.31912186525610764, -0.39582400684889185),
    ("smooth", 2, "ppm", "characteristic", 0.0125, -0.3191045368752148, -0.39616543296458717),
    ("smooth", 3, "ppm", "characteristic", 0.025, -0.5341467402672673, -0.4817861572765847)]


@pytest.mark.parametrize("flow, dim, reconstruction, limiting, dt, density, energy", CHOMBO)
def test_matches_chombo(run, flow, dim, reconstruction, limiting, dt, density, energy):
    phase = "(x - 0.61) + 2 * (y - 0.53)" + (" + (z - 0.42)" if dim == 3 else "")
    state = {"shock": {"density": "r < 0.25 ? 8 : 1.4", "pressure": "r < 0.25 ? 116.5 : 1"},
             "smooth": {"density": "rho", "pressure": "0.5 * (rho / 1.4)^1.4"}}[flow]
    plot = run(ini(
        domain={"lo": 0, "hi": 1, "cells": listed([32 if dim == 2 else 16] * dim)},
        define={"r": radius(dim, 0.41, 0.53, 0.62),
                "rho": f"1.4 + 0.35 * (1 + cos(2 * pi * ({phase})))"},
        initial={**state, **velocities(dim, 0.5, -0.3, 0.2)},
        boundary={"all": "periodic"},
        scheme={"reconstruction": reconstruction, "limiting": limiting, "riemann": "acoustic",
                "shock_fix": "false"},
        time={"fixed_dt": dt, "max_steps": 20 if dim == 2 else 10})).last
    weights = np.cos(np.arange(plot["density"].size))
    sums = [weights @ plot[name].ravel() for name in ("density", "energy")]
    assert sums == pytest.approx([density, energy], rel=0, abs=1e-11 if flow == "shock" else 1e-12)


def vortex():
    return ini(
        domain={"lo": -8, "hi": 8},
        define={"f": "5 / (2 * pi) * exp((1 - x^2 - y^2) / 2)", "T": "1 - 0.2 / 1.4 * f^2"},
        initial={"density": "T^2.5", "pressure": "T^3.5",
                 **velocities(2, "1 - f * y", "1 + f * x")},
        boundary={"all": "periodic"}, amr={"buffer": 0, "block": 4}, time={"end": 1})


def vortex_density(x, y):
    return (1 - 0.4 * 25 / (8 * 1.4 * np.pi**2) * np.exp(1 - x**2 - y**2)) ** 2.5


@pytest.mark.parametrize("bound, keys", [
    (1.8e-5, {}), (2e-5, {"scheme.reconstruction": "plm", "scheme.slopes": 2}),
    (1.8e-5, {"scheme.riemann": "hllc"}),
    (1.1e-5, {"amr.max_level": 1, "refine.where": "x > 0 && x < 4 && abs(y) < 4"}),
    (1.1e-5, {"amr.max_level": 1, "refine.where": "x > 0 && x < 4 && abs(y) < 4",
              "amr.subcycle": "no"}),
    (1.4e-5, {"amr.max_level": 1, "amr.ratio": 4, "refine.where": "(x - t)^2 + (y - t)^2 < 1"})])
@pytest.mark.heavy
def test_isentropic_vortex_is_second_order(run, bound, keys):
    errors = [run(vortex(), {"domain.cells": f"{n} {n}", **keys}).last.error(
        "density", lambda x, y: vortex_density(x - 1, y - 1)) for n in (96, 192)]
    assert_converges(errors, bound)


@pytest.mark.parametrize("levels", [0, 1])
@pytest.mark.heavy
def test_oblique_sound_wave_is_second_order_in_3d_on_oblong_cells(run, levels):
    k = 2 * np.pi * np.array([1, 0.5, 2 / 3])
    size = np.linalg.norm(k)
    case = ini(
        domain={"lo": 0, "hi": "1 2 1.5"},
        define={"w": f"1e-6 * sin({k[0]} * x + {k[1]} * y + {k[2]} * z)"},
        initial={"density": "1 + w", "pressure": "1 / 1.4 + w",
                 **velocities(3, *(f"{part / size} * w" for part in k))},
        boundary={"all": "periodic"}, time={"end": 0.2},
        amr={"max_level": levels, "buffer": 0, "block": 2},
        refine={"where": "x < 0.3 && y < 0.6 && z < 0.4"})
    errors = [run(case, {"domain.cells": listed([n] * 3)}).last.error(
        "density", lambda x, y, z: 1 + 1e-6 * np.sin(k[0] * x + k[1] * y + k[2] * z - size * 0.2))
        for n in (20, 40)]
    assert_converges(errors, 3.5e-9, 1.8)


def sedov_misses(plot):
    """How far the dense shell lies from Sedov's radius for unit energy, in finest cells: over the
    whole sphere, and in the worst of five directions. The shell's radius is a mean weighted by the
    square of the excess density. The peak's place would be known only to a cell."""
    density, volumes, (x, y, z) = plot.leaves("density")
    r = np.sqrt(x**2 + y**2 + z**2)
    weights = np.maximum(density - 1, 0)**2 * volumes

    def miss(cells):
        return 128 * abs(np.average(r, weights=weights * cells) - 1.033 * plot.time**0.4)
    directions = np.array([[1, 0, 0], [0, -1, 0], [0, 0, 1], [1, 1, 0], [-1, 1, 1]])
    return miss(True), max(miss(d @ [x, y, z] > 0.99 * r * np.linalg.norm(d)) for d in directions)


def assert_cubic_symmetry(field):
    """These three maps generate all 48 symmetries of a cube."""
    for image in field[::-1], field.swapaxes(0, 1), field.swapaxes(1, 2):
        assert abs(image / field - 1).max() < ROUNDING


# One per cent more energy moves the shell by 0.04 of a cell.
SEDOV_MISS = 0.06


@pytest.mark.heavy
def test_sedov_shock_is_at_the_exact_radius_and_symmetric(run):
    plot = run("sedov3d", {"time.end": 0.01}, program="euler3d").last
    mean, worst = sedov_misses(plot)
    assert len(plot.levels) == 3 and mean < SEDOV_MISS and worst < 1.25
    assert_cubic_symmetry(plot["density"])


@pytest.mark.heavy
def test_sedovs_bound_refuses_a_quarter_more_energy(run):
    keys = {"time.end": 0.01, "initial.pressure": "r < r0 ? 1.25 * 0.4 / (4/3 * pi * r0^3) : 1e-5"}
    assert sedov_misses(run("sedov3d", keys, program="euler3d").last)[0] > 10 * SEDOV_MISS


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_free_fall_is_exact(run, dim):
    gravity = [0.5, -2, 1][:dim]
    plot = run(ini(
        domain={"lo": 0, "hi": 1, "cells": listed([8] * dim)}, physics={"gravity": listed(gravity)},
        initial={"density": 2, "pressure": 3}, boundary={"all": "periodic"}, time={"end": 0.5},
        amr={"max_level": 1, "block": 2, "buffer": 0, "subcycle": "no"},
        refine={"where": "x < 0.2"})).last
    assert plot["pressure"] == to_rounding(3)
    for axis, g in zip("xyz", gravity):
        assert plot[f"momentum_{axis}"] == to_rounding(2 * g * 0.5)


def test_gravity_keeps_second_order(run):
    case = ini(domain={"lo": 0, "hi": 1}, physics={"gravity": 2},
               initial={"density": "2 + sin(2 * pi * x)", "pressure": 1, "velocity_x": 0.1},
               boundary={"all": "periodic"}, time={"end": 0.5})
    errors = [run(case, {"domain.cells": n}).last.error(
        "density", lambda x: 2 + np.sin(2 * np.pi * (x - 0.3))) for n in (64, 128)]
    assert_converges(errors, 2.1e-4)


def test_an_atmosphere_rests_on_its_floor_and_loses_no_mass(run):
    result = run(ini(domain={"lo": 0, "hi": "0.1 1", "cells": "4 128"}, physics={"gravity": "0 -1"},
                     initial={"density": "exp(-y)", "pressure": "exp(-y)"},
                     boundary={"all": "wall"}, time={"end": 2}))
    assert result.drift("mass") < ROUNDING
    assert abs(result.last["momentum_y"]).max() < 1.2e-3
