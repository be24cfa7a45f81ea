"""Acoustics and advection in varying media, and mapped grids."""

import numpy as np
import pytest
from harness import ROUNDING, WIDTHS, assert_converges, finite, to_rounding, two_errors
from problems import ini, listed, velocities
from test_godunov import vortex, vortex_density
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOHDF import vtkHDFReader

SQUARE = {"amr.max_level": 1, "amr.buffer": 0, "amr.block": 4,
          "refine.where": "abs(x - 0.4) < 0.2 && y < 0.45 && z < 0.45"}


@pytest.mark.parametrize("density, modulus, within", [
    (4, 1, (0.0027, 0.015)), (0.25, 1, (0.0072, 0.0052)), (2, 8, (0.0072, 0.0052))])
def test_reflection_and_transmission_at_normal_incidence(run, density, modulus, within):
    plot = run(ini(domain={"lo": -1, "hi": 1.5, "cells": 250}, physics={"system": "acoustics"},
                   define={"pulse": "exp(-((x + 0.4) / 0.08)^2)"},
                   medium={"density": f"x < 0.003 ? 1 : {density}",
                           "bulk_modulus": f"x < 0.003 ? 1 : {modulus}"},
                   initial={"pressure": "pulse", "velocity_x": "pulse"}, time={"end": 0.8},
                   amr={"max_level": 2}, refine={"richardson": 1e-6})).last
    p, _, (x,) = plot.leaves("pressure")
    z = (density * modulus) ** 0.5
    assert max(p[x < 0], key=abs) == pytest.approx((z - 1) / (z + 1), rel=within[0])
    assert p[x > 0].max() == pytest.approx(2 * z / (z + 1), rel=within[1])


@pytest.mark.heavy
@pytest.mark.parametrize("degrees, within", [(25, (0.0072, 0.0076)), (40, (0.018, 0.01))])
def test_reflection_and_transmission_at_oblique_incidence(run, degrees, within):
    # A packet of waves of length one, periodic along the interface, enters a slower medium.
    sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    result = run(ini(
        domain={"lo": "-16 0", "hi": f"8 {1 / sine}", "cells": "576 24"},
        define={"wave": f"exp(-((x + 7) / 2.5)^2) * cos(2 * pi * ({cosine} * x + {sine} * y))"},
        physics={"system": "acoustics"}, medium={"density": "x < 0 ? 1 : 4", "bulk_modulus": 1},
        initial={"pressure": "wave", **velocities(2, f"{cosine} * wave", f"{sine} * wave")},
        boundary={"y_lo": "periodic", "y_hi": "periodic"}, scheme={"limiter": "none"},
        time={"end": 14 / cosine}, amr={"max_level": 2}, refine={"where": "level < 1 || x > -1"}))

    def energy(plot, side):
        p, volumes, (x, _) = plot.leaves("pressure")
        return (p**2 * volumes)[x * side > 0].sum()
    incident = energy(result.first, -1)
    z1, z2 = 1 / cosine, 2 / np.sqrt(1 - (sine / 2) ** 2)
    assert (energy(result.last, -1) / incident) ** 0.5 == pytest.approx(
        (z2 - z1) / (z2 + z1), rel=within[0])
    assert (energy(result.last, 1) / incident * z2 / z1) ** 0.5 == pytest.approx(
        2 * z2 / (z2 + z1), rel=within[1])


def test_acoustics_is_second_order_across_levels_in_a_smooth_medium(run):
    # With unit impedance nothing reflects, and a wave's phase is its travel time.
    case = ini(domain={"lo": 0, "hi": 1}, physics={"system": "acoustics"},
               define={"slowness": "1 + 0.5 * sin(2 * pi * x)",
                       "wave": "sin(2 * pi * x - cos(2 * pi * x) / 2)"},
               medium={"density": "slowness", "bulk_modulus": "1 / slowness"},
               initial={"pressure": "wave", "velocity_x": "wave"}, scheme={"limiter": "none"},
               boundary={"all": "periodic"}, time={"end": 1})
    errors = two_errors(run, case, {**SQUARE, "amr.max_level": 2}, 1, 100, "pressure",
                        lambda x: np.sin(2 * np.pi * x - np.cos(2 * np.pi * x) / 2))
    assert_converges(errors, 3.9e-4)


@pytest.mark.parametrize("dim, cells, bound", [
    (2, 40, 9.5e-4), pytest.param(3, 20, 5.4e-3, marks=pytest.mark.heavy)])
def test_acoustics_is_second_order_with_varying_impedance(run, dim, cells, bound):
    # Sources make p = sin(s) and u = cos(s), v = 0 exact in any medium.
    case = ini(domain={"lo": 0, "hi": 1}, physics={"system": "acoustics"},
               define={"s": "2 * pi * (x + y + z - t)", "rho": "2 + sin(2 * pi * (x - z))",
                       "K": "2 + cos(2 * pi * (x + y))"},
               medium={"density": "rho", "bulk_modulus": "K", "samples": 1},
               initial={"pressure": "sin(s)", "velocity_x": "cos(s)"}, scheme={"limiter": "none"},
               source={"pressure": "-2 * pi * (cos(s) + K * sin(s))", "splitting": "strang",
                       **velocities(dim, "2 * pi * (sin(s) + cos(s) / rho)",
                                    "2 * pi * cos(s) / rho", "2 * pi * cos(s) / rho")},
               boundary={"all": "periodic"}, time={"end": 0.2})
    assert_converges(two_errors(run, case, SQUARE, dim, cells, "pressure",
                                lambda *x: np.sin(2 * np.pi * (sum(x) - 0.2))), bound)


@pytest.mark.parametrize("form, dim, cells, bound", [
    ("conservative", 1, 100, 2.2e-5), ("conservative", 2, 40, 2.8e-5),
    ("colour", 1, 100, 3.3e-5), ("colour", 2, 40, 6.4e-5)])
def test_both_forms_of_advection_are_second_order_in_a_spreading_flow(run, form, dim, cells, bound):
    # In the flow u = x, with capacity 2, the profile stretches, and thins if it is conserved.
    case = ini(domain={"lo": -1, "hi": 1}, physics={"system": "advection", "form": form},
               medium={"capacity": 2, **velocities(dim, "x", "y")}, scheme={"limiter": "none"},
               initial={"q": "exp(-40 * ((x - 0.1)^2 + y^2))"}, time={"end": 0.8})
    s = np.exp(-0.4)
    scale = s**dim if form == "conservative" else 1
    errors = two_errors(run, case, SQUARE, dim, 2 * cells, "q",
                        lambda x, y=0: scale * np.exp(-40 * ((s * x - 0.1)**2 + (s * y)**2)))
    assert_converges(errors, bound, 1.8)


SWIRL = ini(domain={"lo": 0, "hi": 1, "cells": "32 32"}, physics={"system": "advection"},
            medium={"stream_function": "(sin(pi * x) * sin(pi * y))^2 / pi * cos(pi * t)",
                    "capacity": "1 + x * y^2"},
            initial={"q": "exp(-100 * ((x - 0.5)^2 + (y - 0.7)^2))"}, boundary={"all": "wall"},
            time={"end": 1}, amr={"max_level": 1, "block": 4}, refine={"jump.q": 0.003},
            runtime={"bundle": 600})


def test_a_reversing_swirl_brings_its_tracer_back(run):
    errors = two_errors(run, SWIRL, {"refine.jump.q": 5e-4}, 2, 32, "q",
                        lambda x, y: np.exp(-100 * ((x - 0.5)**2 + (y - 0.7)**2)))
    assert_converges(errors, 1.3e-4, 2.4)
    assert run(SWIRL).drift("q") < ROUNDING


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_capacity_times_q_is_kept_in_any_flow_between_walls(run, dim):
    result = run(ini(domain={"lo": 0, "hi": 1,
                             "cells": listed([[40], [20] * 2, [10] * 3][dim - 1])},
                     physics={"system": "advection"}, boundary={"all": "wall"},
                     medium={"capacity": "x + y < 0.61 ? 1 : 3 + z", "samples": 1,
                             **velocities(dim, "1 + t + sin(9 * x)", "x - 0.5", "y * z")},
                     initial={"q": "x < 0.3 && y < 0.5"}, time={"max_steps": 8},
                     amr={"max_level": 2 if dim < 3 else 1, "block": 4, "buffer": 0},
                     refine={"jump.q": 0.1}))
    assert result.drift("q") < ROUNDING and len(set(result.history["cells"])) > 1


def read_mapped(result):
    """The last frame as VTK reads it: each cell's values, area and centre."""
    reader = vtkHDFReader()
    reader.SetFileName(str(sorted(result.out.glob("mapped_*.hdf"))[-1]))
    sizes, centres = vtkCellSizeFilter(), vtkCellCenters()
    sizes.SetInputConnection(reader.GetOutputPort())
    centres.SetInputConnection(sizes.GetOutputPort())
    centres.Update()
    data = centres.GetOutput().GetPointData()
    cells = {data.GetArrayName(i): finite(vtk_to_numpy(data.GetArray(i)).copy(), "a mapped plot")
             for i in range(data.GetNumberOfArrays())}
    x, y, _ = vtk_to_numpy(centres.GetOutput().GetPoints().GetData()).astype(float).T
    return {**cells, "x": x, "y": y}


def hump_origin(x, y, time):
    """Follows the exact characteristics of Example 6.3 back in time."""
    def velocity(p):
        ground, slope = 0.6 / (1 + 10 * p[0]**2), -12 * p[0] / (1 + 10 * p[0]**2)**2
        return np.exp(2.5 * p[1]) / (1 - ground) * [1 + 0 * slope,
                                                    slope * (1 - p[1]) / (1 - ground)]
    p, h = np.array([x, y]), -time / 400
    for _ in range(400):
        p = p + h * velocity(p + h / 2 * velocity(p))
    return p


@pytest.mark.heavy
def test_the_blob_over_the_hump_is_conserved_and_lies_on_its_characteristics(run):
    # The fastest of the tracer would leave the example's domain, so here it is twice as long.
    result = run("hump", {"domain.hi": "3 1", "domain.cells": "100 25"}, ranks=2)
    assert result.drift("q") < ROUNDING
    cells = read_mapped(result)
    x, y = hump_origin(cells["x"], cells["y"], 0.18)
    distance = np.hypot(x + 0.75, y - 0.5)
    mass = np.exp(-2.5 * cells["y"]) * cells["Area"]
    assert cells["q"] @ mass == pytest.approx(result.history["q"][0], rel=3.5e-5)
    assert cells["q"][distance < 0.15].min() > 0.995 and cells["q"][distance > 0.22].max() < 0.17
    for axis, within in ("x", 2e-3), ("y", 4.3e-4):
        assert np.average(cells[axis], weights=mass * cells["q"]) == pytest.approx(
            np.average(cells[axis], weights=mass * (distance < 0.2)), abs=within)
    assert cells["Area"].sum() == pytest.approx(
        4 - 0.6 / 10**0.5 * (np.arctan(3 * 10**0.5) + np.arctan(10**0.5)), rel=1e-5)


WAVY = {"mapping.x": "xi + 0.06 * sin(2 * pi * eta) * cos(2 * pi * xi)",
        "mapping.y": "eta + 0.08 * sin(2 * pi * (xi + eta))"}
STATES = {"euler": ({}, {"density": 2, "pressure": 3, **velocities(2, 0.7, -0.4)}),
          "acoustics": ({"density": 2, "bulk_modulus": 3},
                        {"pressure": 3, **velocities(2, 0.7, -0.4)}),
          "advection": ({"capacity": "2 + sin(2 * pi * x)", "stream_function": "y - 0.3 * x"},
                        {"q": 3})}


@pytest.mark.parametrize("boundary", ["periodic", "inflow"])
@pytest.mark.parametrize("system", STATES)
def test_a_uniform_flow_stays_uniform_on_a_moving_mapped_mesh(run, system, boundary):
    medium, state = STATES[system]
    result = run(ini(domain={"lo": 0, "hi": 1, "cells": "20 16"}, physics={"system": system},
                     medium=medium, initial=state, inflow=state, boundary={"all": boundary},
                     time={"max_steps": 12}, amr={"max_level": 2, "block": 4, "buffer": 0},
                     refine={"where": "hypot(x - 0.1 - 3 * t, y - 0.2) < 0.15"}), WAVY)
    assert len(set(result.history["cells"])) > 2
    for name in result.last.names:
        assert result.last.leaves(name)[0] == to_rounding(result.first[name][0, 0])


@pytest.mark.heavy
@pytest.mark.parametrize("system, bound, least_order", [("euler", 0.0103, 1.8),
                                                        ("acoustics", 0.084, 1.9)])
def test_second_order_on_a_mapped_grid(run, system, bound, least_order):
    keys = {"mapping.x": "xi + sin(pi * eta / 8) * cos(pi * xi / 8)",
            "mapping.y": "eta + sin(pi * (xi + eta) / 8)", "amr.max_level": 1,
            "refine.where": "xi > 0 && xi < 4 && abs(eta) < 4", "medium.samples": 1}
    sound = ini(domain={"lo": -8, "hi": 8}, physics={"system": "acoustics"},
                medium={"density": 1, "bulk_modulus": 1}, time={"end": 1}, amr={"buffer": 0},
                initial={"pressure": "sin(pi * x / 4)", "velocity_x": "sin(pi * x / 4)"},
                boundary={"all": "periodic"})
    errors = []
    for n in (96, 192):
        c = read_mapped(run(vortex() if system == "euler" else sound,
                            {**keys, "domain.cells": f"{n} {n}"}))
        error = (c["density"] - vortex_density(c["x"] - 1, c["y"] - 1) if system == "euler" else
                 c["pressure"] - np.sin(np.pi * (c["x"] - 1) / 4))
        errors.append(abs(error) @ c["Area"])
    assert_converges(errors, bound, least_order)


ANNULUS = ini(domain={"lo": "1 0", "hi": "2 2*pi", "cells": "12 48"},
              mapping={"x": "xi * cos(eta)", "y": "xi * sin(eta)"},
              initial={"density": 1, "pressure": "hypot(x - 1.3, y - 0.2) < 0.3 ? 10 : 1"},
              boundary={"all": "wall", "y_lo": "periodic", "y_hi": "periodic"},
              time={"max_steps": 30}, amr={"max_level": 1, "block": 4},
              refine={"gradient.pressure": 0.1}, runtime={"bundle": 400})


def test_curved_walls_keep_mass_and_energy(run):
    result = run(ANNULUS)
    assert result.history["mass"][0] == pytest.approx(3 * np.pi, rel=2.2e-4)
    assert max(result.drift("mass"), result.drift("energy")) < ROUNDING


@pytest.mark.parametrize("case, keys", [
    (SWIRL, {"source.q": "-q * x", "source.splitting": "strang"}),
    (ANNULUS, {"physics.gravity": 1}),
    ("acoustics_leaving", {"runtime.bundle": 3000}), ("hump", {"runtime.bundle": 600}),
    ("sedov3d_wave", {"domain.cells": "12 12 12", "define.r0": 0.1, "runtime.bundle": 5000})],
    ids=["swirl", "annulus", "acoustics", "hump", "sedov"])
def test_the_same_bits_across_workers_ranks_vectors_and_a_restart(run, case, keys):
    keys = {**keys, "time.max_steps": 6, "output.checkpoint_steps": 3}
    one = run(case, keys, workers=1)
    assert run(case, {**keys, "runtime.simd": WIDTHS[0]}, workers=4).checksum == one.checksum
    assert run(case, keys, ranks=3).checksum == one.checksum
    assert run(None, args=["--restart", one.checkpoints[0]], ranks=2).checksum == one.checksum


@pytest.mark.parametrize("case, keys, words", [
    ("hump", {"mapping.x": "-xi"}, "folds or mirrors"),
    ("hump", {"mapping.y": "y"}, "xi and eta"),
    ("hump", {"medium.capacity": "x"}, "--set: medium.capacity"),
    ("hump", {"medium.capacity": "1 + t"}, "cannot change in time"),
    ("hump", {"medium.velocity_x": 1}, "not both"),
    ("hump", {"medium.stream_function": "sqrt(x)"}, "the flow is not finite"),
    ("acoustics_interface", {"medium.bulk_modulus": ""}, "missing"),
    ("acoustics_interface", {"scheme.method": "ctu"}, "choose from: wave"),
    (ANNULUS, {"scheme.method": "ctu"}, "on a mapped grid"),
    ("sod", {"mapping.x": "xi", "mapping.y": "eta"}, "only a 2D grid")], ids=lambda v: str(v)[:24])
def test_a_bad_medium_or_mapping_is_refused(run, case, keys, words):
    result = run(case, keys, status=2)
    assert words in result.stderr and not result.out.exists()
