"""WENO, the tuned centred difference, their hybrid, and the Runge-Kutta stages."""

import exact
import numpy as np
import pytest
from harness import ROUNDING, assert_converges, assert_same_bits, to_rounding, two_errors
from problems import WENO, drifting_blast, ini, listed, tube, velocities
from test_godunov import SOD, tube_error
from test_robustness import FLOWS, crossing
from test_upwind import toro_errors


def scheme(convection, order=5):
    return {**WENO, "scheme.convection": convection, "scheme.order": order}


def simple_wave(dim, height):
    """A sound wave along the diagonal that steepens, and its exact density at the end."""
    phase, end = " + ".join("xyz"[:dim]), 0.1

    def density(*x):
        speed = 0
        for _ in range(100):
            speed = height * np.sin(2 * np.pi * (sum(x) - dim**0.5 * (1 + 1.2 * speed) * end))
        return (1 + 0.2 * speed)**5
    return ini(domain={"lo": 0, "hi": 1}, boundary={"all": "periodic"},
               define={"s": f"{height} * sin(2 * pi * ({phase}))"},
               initial={"density": "(1 + 0.2 * s)^5", "pressure": "(1 + 0.2 * s)^7 / 1.4",
                        **velocities(dim, *[f"s / sqrt({dim})"] * 3)},
               time={"end": end, "cfl": 0.1}), density


@pytest.mark.parametrize("dim, cells, convection, points, height, expected, within, bound", [
    (1, 64, "weno", 5, 0.2, 5, 0.28, 4.2e-9), (2, 32, "weno", 5, 0.1, 5, 0.12, 4.2e-8),
    (1, 64, "weno", 3, 1e-4, 3, 0.03, 4.6e-10), (1, 64, "tcd", 5, 0.2, 4, 0.03, 1.5e-7),
    (3, 12, "tcd", 5, 0.01, 4, 0.15, 3.2e-6), (1, 64, "tcd", 3, 0.2, 2, 0.03, 5.8e-5)])
def test_order_in_space(run, dim, cells, convection, points, height, expected, within, bound):
    case, density = simple_wave(dim, height)
    coarse, fine = two_errors(run, case, scheme(convection, points), dim, cells, "density", density)
    assert np.log2(coarse / fine) == pytest.approx(expected, abs=within) and fine < bound


def modified_wavenumber(k, order):
    """What the tuned centred difference makes of the wavenumber k, with cells of unit size.

    The order of accuracy fixes all weights but the outermost. On five points that is Hill and
    Pullin's -0.197, as in AMROC's manual. On seven it is 0.0605, for which no source is known: the
    tests keep that value from changing, but do not show that it is the published one."""
    five, seven = -0.197, 0.0605
    weights = {3: [1 / 2 - 2 * five, five], 5: [2 / 3 + 5 * seven, -1 / 12 - 4 * seven, seven]}
    return sum(2 * weight * np.sin(j * k) for j, weight in enumerate(weights[order], 1))


@pytest.mark.parametrize("order", [3, 5])
def test_tcd_moves_every_wave_at_the_speed_of_its_stencil(run, order):
    # Entropy waves are linear. A step of three stages multiplies each by exp(z), cut after z^3.
    courant, steps = 0.25, 20
    result = run(ini(domain={"lo": 0, "hi": 1, "cells": 32}, boundary={"all": "periodic"},
                     initial={"density": "2 + 0.2 * sin(90 * x^2)", "pressure": 1, "velocity_x": 1},
                     time={"fixed_dt": courant / 32, "max_steps": steps}), scheme("tcd", order))
    z = -1j * courant * modified_wavenumber(2 * np.pi * np.fft.rfftfreq(32), order)
    waves = np.fft.rfft(result.first["density"]) * (1 + z + z**2 / 2 + z**3 / 6)**steps
    assert result.last["density"] == to_rounding(np.fft.irfft(waves))


def test_third_order_in_time(run):
    # An entropy wave is linear, so the differences alone move it at their own, known, speed.
    number = 16 * modified_wavenumber(2 * np.pi * 3 / 16, 5)
    case = ini(domain={"lo": 0, "hi": 1, "cells": 16}, boundary={"all": "periodic"},
               initial={"density": "2 + sin(6 * pi * x)", "pressure": 0.01, "velocity_x": 1},
               time={"end": 0.5})
    errors = [run(case, {**scheme("tcd"), "time.fixed_dt": dt}).last.error(
        "density", lambda x: 2 + np.sin(6 * np.pi * x - 0.5 * number)) for dt in (0.02, 0.01)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(3, abs=0.03)


def test_each_stage_has_its_own_time_in_sources_and_ghost_cells(run):
    # The stages make Simpson's rule, which is exact for a cubic.
    wave = {"density": "2 + sin(3 * (x - 2 * t))", "velocity_x": 2, "pressure": 0.1}
    still = ini(domain={"lo": 0, "hi": 1, "cells": 8}, initial={"density": 1, "pressure": 1},
                source={"density": "4 * t^3"}, time={"end": 1})
    assert run(still, WENO).last["density"] == to_rounding(2)
    fed = ini(domain={"lo": 0, "hi": 1}, initial=wave, inflow=wave, boundary={"all": "inflow"},
              time={"end": 0.3})
    assert_converges(two_errors(run, fed, scheme("weno"), 1, 32, "density",
                                lambda x: 2 + np.sin(3 * (x - 0.6))), 4.7e-6, 2.8)


def test_gravity_accelerates_without_heating(run):
    plot = run(ini(domain={"lo": 0, "hi": 1, "cells": "6 6"}, boundary={"all": "periodic"},
                   physics={"gravity": "1 -2"}, initial={"density": 2, "pressure": 1},
                   time={"end": 0.5}), WENO).last
    for name, value in ("momentum_x", 1), ("momentum_y", -2), ("pressure", 1):
        assert plot[name] == to_rounding(value)


@pytest.mark.parametrize("convection, points, thousandths", [
    ("hybrid", 5, (1.8, 3.3, 29, 90, 23)),
    ("weno", 5, (1.7, 3.2, 29, 88, 23)),
    ("hybrid", 3, (2.4, 4.8, 40, 140, 26)),
    ("weno", 3, (2.1, 3.6, 39, 130, 25))])
def test_toros_five_tubes(run, convection, points, thousandths):
    for error, bound in zip(toro_errors(run, scheme(convection, points)), thousandths):
        assert error < bound


@pytest.mark.parametrize("dim, axis", [(1, 0), (2, 1), (3, 2)])
@pytest.mark.heavy
def test_sod_in_each_direction(run, dim, axis):
    assert tube_error(run(tube(*SOD, 0.2, dim=dim, axis=axis), WENO), *SOD, axis) < 1.5e-3


@pytest.mark.parametrize("convection, bound, share", [("hybrid", 0.095, 0.2), ("weno", 0.2, 0.42)])
def test_an_entropy_wave_survives_a_shock_better_than_with_plm(run, convection, bound, share):
    # To first order the shock turns each parcel into what the Riemann problem with it gives.
    left, height = exact.behind_shock(3, (1, 0, 1)), 0.01

    def entropy(rho):
        p, _ = exact.star_state(left, (rho, 0, 1))
        return np.log(p) - 1.4 * np.log(rho * (6 * p + 1) / (p + 6))
    expected = (entropy(1 - height) - entropy(1 + height)) / 2

    def loss(keys):
        plot = run(tube(left, (f"1 + {height} * sin(60 * x)", 0, 1), 0.22, cells=480, jump=0.1),
                   keys).last
        x = plot.levels[0].centres()[0]
        inside = (x > 0.71) & (x < 0.81)
        s, phase = (np.log(plot["pressure"]) - 1.4 * np.log(plot["density"]))[inside], x[inside]
        waves = np.array([np.sin(60 * left[0] * phase), np.cos(60 * left[0] * phase), phase**0])
        return abs(np.hypot(*np.linalg.lstsq(waves.T, s, rcond=None)[0][:2]) / expected - 1)
    assert loss(scheme(convection)) < min(bound, share * loss({"scheme.reconstruction": "plm"}))


def test_the_hybrid_is_centred_on_smooth_flow_and_upwind_at_a_shock(run):
    case, _ = simple_wave(2, 0.1)
    hybrid, tcd, weno = (run(case, {**scheme(name), "domain.cells": "32 32", "time.cfl": 0.7})
                         for name in ("hybrid", "tcd", "weno"))
    assert hybrid.checksum == tcd.checksum != weno.checksum
    eager = {**scheme("hybrid"), "domain.cells": "32 32", "time.cfl": 0.7, "scheme.sensor": 0}
    assert run(case, eager).checksum == weno.checksum
    assert abs(np.diff(run("sod", WENO).last["density"])).sum() < 1.05 * (1 - 0.125)


@pytest.mark.parametrize("convection, points, speed, share", [
    ("hybrid", 5, 0, 0.24), ("hybrid", 3, 0, 0.21), ("weno", 5, 0, 0.016),
    ("hybrid", 5, 5, 0.6), ("hybrid", 3, 5, 0.8), ("weno", 5, 5, 0.072)])
def test_noise_does_not_grow_at_the_default_step(run, convection, points, speed, share):
    result = run(ini(domain={"lo": 0, "hi": 1, "cells": "6 6 6"}, boundary={"all": "periodic"},
                     initial={"density": 1, **velocities(3, speed, speed, speed),
                              "pressure": "1 + 1e-6 * sin(9700 * x^2 + 2110 * y^2 + 5300 * z^2)"},
                     time={"max_steps": 150}), scheme(convection, points))
    assert result.last["pressure"].std() < share * result.first["pressure"].std()


@pytest.mark.parametrize("flow", FLOWS)
def test_extreme_flows_stay_physical_and_conservative(run, flow):
    result = run(crossing(flow, 1, 1e-24), WENO)
    assert result.summary["floored_cells"] == 0 and result.last.leaves("pressure")[0].min() > 0
    assert max(result.drift("mass"), result.drift("energy")) < ROUNDING


@pytest.mark.heavy
def test_the_same_bits_across_workers_ranks_vectors_and_a_restart(run):
    assert_same_bits(run, drifting_blast(2, "wall"), WENO)


@pytest.mark.parametrize("cells", [[2500], [150, 40], [70, 20, 36]])
def test_tiles_and_patches_change_nothing(run, cells):
    keys = {**WENO, "amr.max_level": 0, "domain.cells": listed(cells), "time.max_steps": 1,
            "initial.density": "2 + sin(4 * x + 30 * y^2 + 2 * z)"}
    whole, parts = (run(drifting_blast(len(cells), "outflow"), {**keys, "amr.max_patch": n}).last
                    for n in (4096, 11))
    assert (whole["energy"] == parts["energy"]).all()


@pytest.mark.parametrize("keys, words", [
    ({"scheme.order": 2}, "must be 3 or 5"), ({"time.cfl": 0.8}, "over 0.77"),
    ({"refine.richardson": 1e-3}, "one stage"), ({"physics.system": "mhd"}, "choose from: ctu")])
def test_refusals(run, keys, words):
    assert words in run("sod", {**WENO, **keys}, status=2).stderr
