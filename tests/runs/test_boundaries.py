"""Walls, outflow, inflow and characteristic sides."""

import exact
import numpy as np
import pytest
from problems import ini, listed, radius, tube, velocities


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_walls_act_as_mirrors(run, dim):
    def case(lo, cells, sides):
        return ini(domain={"lo": lo, "hi": 1, "cells": listed([cells] * dim)},
                   define={"r": radius(dim, 0, 0, 0)},
                   initial={"density": "1 + r", "pressure": "r < 0.7 ? 10 : 1",
                            **velocities(dim, "0.3 * sin(pi*x)", "sin(pi*y)", "-sin(pi*z)")},
                   boundary={"all": sides}, time={"end": 0.25})
    whole, corner = run(case(-1, 16, "periodic")).last, run(case(0, 8, "wall")).last
    assert corner["energy"] == pytest.approx(whole["energy"][(slice(8, None),) * dim], rel=1e-11)


@pytest.mark.parametrize("sides", ["wall", "periodic", "outflow"])
@pytest.mark.parametrize("thickness", [1, 2, 3])
def test_a_domain_thinner_than_the_stencil_behaves_as_1d(run, sides, thickness):
    thin = run("sod", {"domain.cells": f"100 {thickness}", "boundary.y_lo": sides,
                       "boundary.y_hi": sides}).last
    line = run("sod", {"domain.cells": 100}).last
    assert thin["density"] == pytest.approx(np.tile(line["density"], (thickness, 1)), abs=1e-12)


@pytest.mark.parametrize("levels", [0, 1])
def test_time_dependent_inflow_is_second_order(run, levels):
    state = {"density": "2 + sin(2 * pi * (x - 3 * t))", "velocity_x": 3, "pressure": 1}
    case = ini(domain={"lo": 0, "hi": 1}, initial=state, inflow=state, boundary={"all": "inflow"},
               time={"end": 0.5}, amr={"max_level": levels}, refine={"where": "x < 0.3"})
    errors = [run(case, {"domain.cells": n}).last.error(
        "density", lambda x: 2 + np.sin(2 * np.pi * (x - 1.5))) for n in (64, 128)]
    assert np.log2(errors[0] / errors[1]) > 1.8


def test_a_shock_leaves_through_an_outflow_side(run):
    plot = run("sod", {"time.end": 0.4}).last
    assert plot["density"][-20:] == pytest.approx(0.26557, rel=0.05)


def test_a_side_can_change_its_kind_in_time(run):
    history = run(ini(domain={"lo": 0, "hi": 1, "cells": 50}, initial={"density": 1, "pressure": 1},
                      inflow={"density": 1, "pressure": 1, "velocity_x": 2},
                      boundary={"x_lo": "t < 0.1 ? wall : inflow", "x_hi": "wall"},
                      time={"end": 0.2})).history
    assert (history["mass"][history["time"] <= 0.1] == 1).all()
    assert history["mass"][-1] > 1.1


def test_double_mach_shock_keeps_its_exact_place(run):
    plot = run("double_mach", {"amr.max_level": 1, "time.end": 0.1}).last
    density, _, (x, y) = plot.leaves("density")
    top = y > 0.95
    ahead = x[top] - (0.3 + (y[top] + 20 * 0.1) / np.sqrt(3))
    assert density[top][ahead > 0.07] == pytest.approx(1.4, rel=1e-3)
    assert density[top][ahead < -0.06] == pytest.approx(8, rel=0.08)


def pulse(mach, way, axis):
    """A sound wave going to the right (1) or the left (-1), with a spot of heat."""
    far = {"density": 1.4, "pressure": 1, f"velocity_{axis}": mach}
    return ini(domain={"lo": 0, "hi": 1, "cells": "100" if axis == "x" else "3 100"},
               define={"bump": f"1e-3 * exp(-(({axis} - 0.5) / 0.06)^2)"}, inflow=far,
               initial={"density": "1.4 + 3 * bump", "pressure": "1 + bump",
                        f"velocity_{axis}": f"{mach} + {way} * bump / 1.4"},
               boundary={"all": "periodic", f"{axis}_lo": "characteristic",
                         f"{axis}_hi": "characteristic"})


@pytest.mark.parametrize("method", ["weno", "ctu"])
@pytest.mark.parametrize("mach, way, axis", [(0, 1, "x"), (0.3, 1, "x"), (0.3, -1, "x"),
                                             (-0.5, 1, "y"), (1.5, 1, "x")])
def test_a_pulse_leaves_a_characteristic_side(run, method, mach, way, axis):
    plot = run(pulse(mach, way, axis),
               {"scheme.method": method, "time.end": 0.72 / abs(mach + way)}).last
    assert abs(plot["pressure"] - 1).max() < 0.02 * 1e-3


def test_a_characteristic_side_lets_in_the_far_state_and_lets_out_a_shock(run):
    keys = {"scheme.method": "weno", "initial.density": 1, "initial.pressure": 1.3,
            "initial.velocity_x": 0, "time.end": 6}
    plot = run(pulse(0.3, 1, "x"), keys).last
    assert plot["pressure"] == pytest.approx(1, abs=1e-3)
    assert plot["momentum_x"] == pytest.approx(0.42, abs=1e-3)
    behind = exact.behind_shock(1.5, (1, 0, 1))
    plot = run(tube(behind, (1, 0, 1), 0.5, cells=100),
               {"scheme.method": "weno", "boundary.x_hi": "characteristic", "inflow.density": 1,
                "inflow.pressure": 1}).last
    assert plot["pressure"] == pytest.approx(behind[2], abs=0.02 * (behind[2] - 1))


@pytest.mark.parametrize("dim, keys", [
    *((2, {"scheme.method": method}) for method in ("ctu", "split", "muscl", "wave", "weno")),
    (3, {}), (2, {"physics.system": "mhd", "scheme.method": "ctu"}),
    (2, {"amr.max_level": 2, "refine.where": "x + y < 0.4"}),
    (2, {"boundary.all": "t < 9 ? inflow : wall"})], ids=str)
def test_a_linear_profile_comes_in_through_a_corner_exactly(run, dim, keys):
    state = {"density": f"4 + {' + '.join('xyz'[:dim])} - {3 * dim} * t", "pressure": 1,
             **velocities(dim, 3, 3, 3)}
    case = ini(domain={"lo": 0, "hi": 1, "cells": listed([16] * dim)}, initial=state, inflow=state,
               boundary={"all": "inflow"}, time={"end": 0.1})
    values, _, centres = run(case, keys).last.leaves("density")
    assert abs(values - (4 + sum(centres) - 0.3 * dim)).max() < 2e-13


@pytest.mark.parametrize("method", ["ctu", "wave"])
@pytest.mark.parametrize("along, across", ["xy", "yx"])
def test_a_wall_is_a_mirror_where_it_meets_an_inflow(run, method, along, across):
    """The gas enters along one axis and swerves toward a wall, or toward its own mirror image."""
    def density(half):
        state = {"density": f"2 + cos(4 * {across})", "pressure": 1, f"velocity_{along}": 3,
                 f"velocity_{across}": f"-sin(5 * {across})"}
        lo, cells = {along: 0, across: 0 if half else -1}, {along: 12, across: 12 if half else 24}
        case = ini(domain={"lo": listed(lo[a] for a in "xy"), "hi": 1,
                           "cells": listed(cells[a] for a in "xy")},
                   initial=state, inflow=state, scheme={"method": method},
                   boundary={f"{along}_lo": "inflow",
                             f"{across}_lo": "wall" if half else "outflow"},
                   time={"end": 0.1, "fixed_dt": 0.01})
        return run(case).last["density"][-12:, -12:]

    assert abs(density(True) - density(False)).max() < 1e-13


def test_an_inflow_need_not_be_defined_in_the_corners(run):
    state = {"density": "1 + 0 * sqrt(max(x, y))", "pressure": 1, **velocities(2, 3, 3)}
    case = ini(domain={"lo": 0, "hi": 1, "cells": "8 8"}, initial=state, inflow=state,
               boundary={"all": "inflow"}, time={"end": 0.1})
    assert abs(run(case).last["density"] - 1).max() < 1e-14


@pytest.mark.parametrize("names, side", [
    ({"open": "inflow"}, "t < 1 ? open : wall"), ({"open": "inflow"}, "open"),
    ({"a": "inflow", "b": "t < 1 ? a : wall"}, "b"), ({"far": "characteristic"}, "far"),
    ({"closed": 0, "kind": "closed ? periodic : inflow"}, "t < 1 ? kind : wall")])
def test_a_side_may_get_its_kind_through_a_definition(run, names, side):
    state = {"density": 4, "velocity_x": 3, "pressure": 1}
    case = ini(define=names, domain={"lo": 0, "hi": 1, "cells": 100}, time={"end": 0.1},
               initial={**state, "density": 1}, inflow=state, boundary={"x_lo": side})
    assert run(case).history["mass"][-1] == pytest.approx(1 + (12 - 3) * 0.1, rel=1e-13)
