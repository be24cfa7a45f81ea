"""The fluxes of the Euler equations, and the two split methods."""

import numpy as np
import pytest
from harness import ROUNDING, assert_converges, assert_same_bits, two_errors
from problems import drifting_blast, ini, listed, tube, velocities
from test_godunov import SOD, tube_error, vortex, vortex_density
from test_robustness import FLOWS, crossing
from test_wave import ADAPTIVE, LIMITED_SOD, LIMITERS, gaussian_error

SPLIT = ["split", "muscl"]
METHODS = ["ctu", *SPLIT]
SHARP = ["acoustic", "hllc", "exact", "roe", "roe_hll", "ausm"]
FLUXES = [*SHARP, "hll", "rusanov", "steger_warming", "van_leer"]

# Toro (2009), table 10.1: left, right, end and the place of the jump.
TORO = [((1, 0.75, 1), (0.125, 0, 0.1), 0.2, 0.3),
        ((1, -2, 0.4), (1, 2, 0.4), 0.15, 0.5),
        ((1, 0, 1000), (1, 0, 0.01), 0.012, 0.5),
        ((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.0950), 0.035, 0.4),
        ((1, -19.59745, 1000), (1, -19.59745, 0.01), 0.012, 0.8)]

# Bounds on the mean error in density in each of those tubes, in thousandths.
TORO_BOUNDS = {
    ("acoustic", "ctu"): (1.1, 1.5, 31, 130, 22),
    ("acoustic", "split"): (1.1, 1.8, 32, 150, 23),
    ("acoustic", "muscl"): (1.2, 2.9, 34, 160, 21),
    ("hllc", "ctu"): (1.5, 1.5, 31, 97, 17),
    ("hllc", "split"): (1.6, 1.8, 32, 110, 17),
    ("hllc", "muscl"): (1.5, 2.8, 34, 98, 14),
    ("exact", "ctu"): (1.1, 2.1, 31, 99, 15),
    ("exact", "split"): (1.1, 2.5, 32, 120, 15),
    ("exact", "muscl"): (1.2, 1.6, 34, 120, 11),
    ("roe", "ctu"): (1.2, 2.3, 31, 96, 19),
    ("roe", "split"): (1.3, 1.7, 32, 110, 19),
    ("roe", "muscl"): (1.3, 1.8, 34, 110, 13),
    ("roe_hll", "ctu"): (1.2, 1.5, 31, 96, 19),
    ("roe_hll", "split"): (1.3, 1.8, 32, 110, 19),
    ("roe_hll", "muscl"): (1.3, 2.8, 34, 110, 13),
    ("ausm", "ctu"): (1.8, 2, 32, 91, 14),
    ("ausm", "split"): (1.2, 2, 34, 110, 15),
    ("ausm", "muscl"): (1.4, 1.5, 36, 110, 12),
    ("hll", "ctu"): (1.2, 1.4, 33, 99, 27),
    ("hll", "split"): (1.4, 1.5, 34, 99, 32),
    ("hll", "muscl"): (1.4, 2.8, 36, 110, 32),
    ("rusanov", "ctu"): (2.5, 1.4, 42, 140, 31),
    ("rusanov", "split"): (2.9, 1.9, 44, 150, 36),
    ("rusanov", "muscl"): (3.1, 2.1, 47, 190, 42),
    ("steger_warming", "ctu"): (1.3, 2, 31, 96, 22),
    ("steger_warming", "split"): (1.5, 2, 33, 110, 29),
    ("steger_warming", "muscl"): (1.8, 1.5, 36, 110, 35),
    ("van_leer", "ctu"): (1.7, 2, 31, 88, 20),
    ("van_leer", "split"): (1.2, 2, 34, 110, 25),
    ("van_leer", "muscl"): (1.3, 1.5, 36, 110, 27)}

# Bounds on the error in a smooth wave with each of METHODS. It is a contact, which the fluxes that
# resolve contacts all treat alike.
SMOOTH_BOUNDS = {
    **dict.fromkeys(["acoustic", "hllc", "exact", "roe", "roe_hll"], (3.1e-5, 4.1e-5, 8.4e-5)),
    "ausm": (1.7e-5, 1.2e-4, 1.5e-4), "hll": (6e-4, 1.6e-4, 2.9e-4),
    "rusanov": (8.2e-4, 4.7e-4, 5.9e-4), "steger_warming": (2.6e-4, 1.5e-4, 2e-4),
    "van_leer": (1.4e-4, 1.4e-4, 1.6e-4)}


def scheme(method, riemann):
    return {"scheme.method": method, "scheme.riemann": riemann}


def toro_errors(run, keys):
    """In thousandths, from runs that must need no floors."""
    errors = []
    for left, right, end, jump in TORO:
        result = run(tube(left, right, end, jump=jump), keys)
        assert result.summary["floored_cells"] == 0
        errors.append(1000 * tube_error(result, left, right, 0, jump))
    return errors


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("riemann", FLUXES)
def test_toros_five_tubes(run, method, riemann):
    for error, bound in zip(toro_errors(run, scheme(method, riemann)),
                            TORO_BOUNDS[riemann, method]):
        assert error < bound


def test_first_order_fails_each_of_toros_tubes(run):
    errors = toro_errors(run, {**scheme("muscl", "hllc"), "scheme.order": 1})
    for error, bound in zip(errors, TORO_BOUNDS["hllc", "muscl"]):
        assert error > bound


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("riemann", FLUXES)
def test_second_order_with_every_flux(run, method, riemann):
    keys = {**scheme(method, riemann), "scheme.limiter": "none", "scheme.limiting": "none"}
    case = ini(domain={"lo": 0, "hi": 1}, boundary={"all": "periodic"}, time={"end": 0.3},
               initial={"density": "2 + sin(2 * pi * (x + y))", "pressure": 1,
                        **velocities(2, 0.5, -0.2)})
    errors = two_errors(run, case, keys, 2, 32, "density",
                        lambda x, y: 2 + np.sin(2 * np.pi * (x + y - 0.09)))
    assert_converges(errors, SMOOTH_BOUNDS[riemann][METHODS.index(method)])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("riemann", FLUXES)
def test_noise_does_not_grow_at_the_default_step(run, method, riemann):
    result = run(ini(domain={"lo": 0, "hi": 1, "cells": "6 6 6"}, boundary={"all": "periodic"},
                     initial={"density": 1, "velocity_x": 0.1,
                              "pressure": "1 + 1e-6 * sin(9700 * x^2 + 2110 * y^2 + 5300 * z^2)"},
                     time={"max_steps": 150}), scheme(method, riemann))
    assert result.last["pressure"].std() < 0.045 * result.first["pressure"].std()


@pytest.mark.parametrize("riemann", FLUXES)
def test_which_fluxes_hold_a_resting_contact(run, riemann):
    result = run(tube((1.4, 0, 1), (0.1, 0, 1), 0.2, cells=50), scheme("muscl", riemann))
    change = abs(result.last["density"] - result.first["density"]).max()
    assert change < 2e-14 if riemann in SHARP else change > 0.4


@pytest.mark.parametrize("method", SPLIT)
@pytest.mark.parametrize("dim, axis", [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
def test_sod_in_each_direction(run, method, dim, axis):
    result = run(tube(*SOD, 0.2, dim=dim, axis=axis), {"scheme.method": method})
    assert tube_error(result, *SOD, axis) < 1.0e-3


def test_muscls_limiters_and_orders_rank_as_known(run):
    def error(keys):
        return tube_error(run("sod", {"scheme.method": "muscl", **keys}), *SOD)
    errors = {name: error({"scheme.limiter": name}) for name in LIMITERS}
    assert errors["superbee"] < errors["mc"] < errors["van_leer"] < errors["van_albada"]
    assert errors["van_albada"] < errors["minmod"] < error({"scheme.order": 1}) / 2 < 3.3e-3
    for name, bound in LIMITED_SOD.items():
        assert errors[name] < bound


@pytest.mark.parametrize("omega", [-1, 0, 1 / 3, 1])
def test_omega_gives_the_scheme_of_its_formula(run, omega):
    # At uniform velocity and pressure, a step of the density is one of linear advection.
    result = run(ini(domain={"lo": 0, "hi": 1, "cells": 16}, boundary={"all": "periodic"},
                     initial={"density": "3 + sin(50 * x^2)", "pressure": 1, "velocity_x": 1},
                     scheme={"method": "muscl", "limiter": "none", "omega": omega},
                     time={"fixed_dt": 0.25 / 16, "max_steps": 1}))
    q = result.first["density"]
    below, above = q - np.roll(q, 1), np.roll(q, -1) - q
    face = q + ((1 - omega) * below + (1 + omega) * above) / 4 - 0.25 * (below + above) / 4
    assert result.last["density"] == pytest.approx(q - 0.25 * (face - np.roll(face, 1)), abs=5e-15)


# From Deiterding's AMROC lecture.
@pytest.mark.parametrize("cells, keys, error", [
    (20, {}, 0.109464), (40, {}, 0.0423943), (80, {}, 0.0140816), (160, {}, 0.00492945),
    (20, ADAPTIVE, 0.0159482), (40, ADAPTIVE, 0.00526693)])
def test_gaussian_errors_are_just_under_amrocs(run, cells, keys, error):
    ours, _ = gaussian_error(run, cells, {**scheme("muscl", "van_leer"), **keys})
    assert (0.8 if keys else 0.95) * error < ours < error


@pytest.mark.heavy
@pytest.mark.parametrize("method, levels, bound", [
    ("split", 0, 9.1e-6), ("split", 1, 9.4e-6), ("muscl", 0, 1.4e-5), ("muscl", 1, 1.1e-5)])
def test_alternating_sweeps_are_second_order(run, method, levels, bound):
    keys = {"amr.max_level": 1, "refine.where": "abs(x - 2) < 1.5"} if levels else {}
    # Blocks of one physical size keep the level boundaries in place.
    errors = [run(vortex(), {"scheme.method": method, "domain.cells": f"{n} {n}", "amr.buffer": 0,
                             "amr.block": n // 4, **keys}).last.error(
        "density", lambda x, y: vortex_density(x - 1, y - 1)) for n in (128, 256)]
    assert_converges(errors, bound)


@pytest.mark.parametrize("method", SPLIT)
@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_sweeps_conserve_across_levels(run, method, dim, boundary):
    result = run(drifting_blast(dim, boundary), {"scheme.method": method})
    for name in ["mass", "energy"] + ["momentum_x"] * (boundary == "periodic"):
        assert result.drift(name) < ROUNDING


@pytest.mark.parametrize("method", SPLIT)
@pytest.mark.parametrize("flow", FLOWS)
def test_extreme_flows_stay_physical_and_conservative(run, method, flow):
    result = run(crossing(flow, 2, 1e-24), {"scheme.method": method})
    assert result.summary["floored_cells"] == 0 and result.last.leaves("pressure")[0].min() > 0
    assert max(result.drift("mass"), result.drift("energy")) < ROUNDING


@pytest.mark.parametrize("dim, method, riemann", [
    (3, "split", "acoustic"), (2, "muscl", "ausm"), (2, "ctu", "exact"), (2, "split", "roe_hll")])
@pytest.mark.heavy
def test_the_same_bits_across_workers_ranks_vectors_and_a_restart(run, dim, method, riemann):
    assert_same_bits(run, drifting_blast(dim), scheme(method, riemann))


@pytest.mark.parametrize("cells", ["2500", "1100 90", "70 45 45"])
def test_slabs_and_patches_change_nothing(run, cells):
    keys = {"scheme.method": "split", "amr.max_level": 0, "domain.cells": cells,
            "time.max_steps": 2, "initial.density": "2 + sin(40 * x + 30 * y^2 + 20 * z)"}
    whole, parts = (run(drifting_blast(len(cells.split())), {**keys, "amr.max_patch": n}).last
                    for n in (4096, 20))
    assert (whole["energy"] == parts["energy"]).all()


@pytest.mark.parametrize("case, method, riemann, choices", [
    ("sod", "wave", "van_leer", "roe_hll, roe, hll, rusanov"), ("sod", "muscl", "hlld", "ausm"),
    ("brio_wu", "ctu", "hllc", "hlld, hll")])
def test_a_pair_that_cannot_work_is_refused(run, case, method, riemann, choices):
    assert choices in run(case, scheme(method, riemann), status=2).stderr


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_multiresolution_details_and_their_scaling_by_level(run, dim):
    # The prediction is exact for quadratics. Of x^3 it gives 5/2 h^3 for a mean of 1/4 h^3.
    def levels(q, tolerance, max_level=1):
        inside = " && ".join(f"abs({a} - 0.5) < 0.1" for a in "xyz"[:dim])
        return len(run(ini(domain={"lo": 0, "hi": 1, "cells": listed([16] * dim)},
                           physics={"system": "advection"}, initial={"q": q, "samples": 2},
                           time={"max_steps": 0}, amr={"max_level": max_level, "block": 2},
                           refine={"multiresolution": tolerance,
                                   "only_where": inside})).last.levels)
    detail, last = 2.25 / 16**3, "xyz"[dim - 1]
    assert levels("x^2 * y^2 + z^2 + x", 1e-12) == 1
    assert (levels(f"{last}^3", 0.99 * detail), levels(f"{last}^3", 1.01 * detail)) == (2, 1)
    assert [levels("x^3", share * detail * 2**dim, 2) for share in (0.99, 1.01)] == [2, 1]


@pytest.mark.parametrize("case, method", [("blast3d", "split"), ("mhd_blast3d", "muscl")])
def test_passing_over_uniform_gas_changes_nothing(run, case, method):
    # Small patches have uniform slabs where the whole domain has none.
    keys = {"scheme.method": method, "domain.cells": "40 40 4", "time.max_steps": 4,
            "initial.velocity_x": 0.3, "initial.pressure": "hypot(x, y) < 0.1 ? 10 : 0.1",
            "output.plot": "yes"}
    whole, parts = (run(case, {**keys, "amr.max_patch": n}).last for n in (4096, 8))
    assert all((whole[name] == parts[name]).all() for name in whole.names)
