"""Sources of any stiffness."""

import numpy as np
import pytest
from harness import Plot, assert_converges, assert_same_bits, two_errors
from problems import drifting_blast, ini

METHODS = [{"scheme.method": method} for method in ("ctu", "split", "muscl", "wave", "weno")] + [
    {"source.splitting": "strang"}]
LEVELS = {"amr.max_level": 2, "refine.where": "abs(x - 0.5) < 0.1"}


def still(energy, end=0.2):
    return ini(domain={"lo": 0, "hi": 1, "cells": 32}, initial={"density": 1, "pressure": 2},
               source={"energy": energy}, boundary={"all": "periodic"}, time={"end": end})


def pressures(result):
    return result.last.leaves("pressure")[0]


@pytest.mark.parametrize("keys", [*METHODS, {"scheme.method": "remap"}, {"physics.system": "mhd"}],
                         ids=str)
@pytest.mark.parametrize("tau", [0.1, 1e-3, 1e-9])
def test_a_pressure_relaxes_at_its_exact_rate(run, keys, tau):
    case = still(f"-(pressure - density) / (0.4 * {tau})")
    for end in (2 * tau, 0.2):
        result = run(case, {**keys, "time.end": end})
        assert pressures(result) == pytest.approx(1 + np.exp(-end / tau), rel=3e-5)
        assert result.summary["steps"] < 30 and result.summary["repaired_cells"] == 0


@pytest.mark.parametrize("keys", METHODS, ids=str)
@pytest.mark.parametrize("tau", [1e-3, 1e-9])
def test_and_on_several_levels(run, keys, tau):
    result = run(still(f"-(pressure - density) / (0.4 * {tau})"), {**keys, **LEVELS})
    assert pressures(result) == pytest.approx(1, rel=6e-3 if tau < 1e-3 else 4e-3)
    assert result.drift("mass") < 1e-14


@pytest.mark.parametrize("keys", METHODS, ids=str)
@pytest.mark.parametrize("rate", ["20", "1e4 * sqrt(pressure)", "1e12 / pressure"])
def test_cooling_stops_at_its_floor(run, keys, rate):
    result = run(still(f"pressure > 0.01 ? -{rate} : 0", end=0.3), keys)
    assert pressures(result) == pytest.approx(0.01, rel=1e-4)


@pytest.mark.parametrize("keys", METHODS[::4], ids=str)
def test_heating_below_a_pressure_and_cooling_above_it_hold_it(run, keys):
    result = run(still("pressure > 1.9 ? -3 : 1", end=0.15), {**keys, "domain.cells": 8})
    assert pressures(result) == pytest.approx(1.9, rel=1e-4)


def test_a_stiff_source_in_c(run):
    """The program adds -2 x q, so that q relaxes to 1 / x at a rate of up to 4e6."""
    case = ini(domain={"lo": 1e6, "hi": 2e6, "cells": 16}, physics={"system": "advection"},
               initial={"q": 1}, source={"q": 2}, time={"fixed_dt": 0.1, "max_steps": 2})
    q, _, (x,) = run(case, program="../tests/programs/decay").last.leaves("q")
    assert q * x == pytest.approx(1, rel=1e-6)


def test_the_step_follows_the_pressure(run):
    """The waves alone would allow steps of twice the cooling time and more."""
    result = run(still("-pressure / (0.4 * 0.008)", end=0.02))
    energy = result.history["energy"]
    assert (energy[1:] / energy[:-1]).min() > 0.75 and len(energy) < 16


@pytest.mark.heavy
@pytest.mark.parametrize("keys", METHODS, ids=str)
@pytest.mark.parametrize("mesh", [{}, {"domain.cells": 50, "amr.max_level": 2,
                                       "refine.gradient.density": 0.05}], ids=["one", "levels"])
def test_a_radiative_shock_on_a_wall(run, keys, mesh):
    """It cools at once to the first temperature, so its speed s has s (s + u) = p / rho."""
    case = ini(domain={"lo": 0, "hi": 1, "cells": 200}, boundary={"x_lo": "wall"},
               initial={"density": 1, "pressure": 1, "velocity_x": -3}, time={"end": 1},
               source={"energy": "-1e5 * max(pressure - density, 0)"})
    speed = (np.sqrt(13) - 3) / 2
    behind = 1 + 3 / speed
    density, widths, (x,) = run(case, {**keys, **mesh}).last.leaves("density")
    assert widths[density > (1 + behind) / 2].sum() == pytest.approx(speed, abs=0.006)
    assert np.median(density[x < 0.25]) == pytest.approx(behind, rel=0.015)


def znd(gamma=1.2, heat=50, activation=20, k=16.45):
    """The speed, and the distance behind the shock with the pressure there."""
    speed = np.sqrt(gamma + (gamma**2 - 1) * heat / 2) + np.sqrt((gamma**2 - 1) * heat / 2)
    log_fuel = np.linspace(0, -25, 20001)
    volume = (gamma * (1 + speed**2) - (speed**2 - gamma) * np.exp(log_fuel / 2)) / (
        (gamma + 1) * speed**2)
    pressure = 1 + speed**2 * (1 - volume)
    slope = speed * volume / (k * np.exp(-activation / (pressure * volume)))
    return speed, np.cumsum([0, *(slope[1:] + slope[:-1]) / 2 * -np.diff(log_fuel)]), pressure


@pytest.mark.heavy
@pytest.mark.parametrize("mesh", [{}, {"domain.cells": 175, "amr.max_level": 2,
                                       "refine.gradient.pressure": 0.01}], ids=["one", "levels"])
def test_a_detonation_has_the_speed_and_the_profile_of_theory(run, mesh):
    speed, distance, exact = znd()
    fronts = []
    for frame in run("detonation", {**mesh, "output.plot_interval": 10}).frames[1:]:
        pressure, widths, (x,) = Plot(frame).leaves("pressure")
        fronts.append(widths[pressure > 15].sum() - 30)
    assert abs(fronts[1] - fronts[0]) / 10 < 0.003 * speed
    zone = abs(fronts[1] - x - 5) < 4.8
    expected = np.interp(fronts[1] - x[zone], distance, exact)
    assert pressure[zone] == pytest.approx(expected, rel=0.02)


def test_a_mild_source_of_the_state_is_of_second_order_with_weno(run):
    """The density decays to one as it is carried along."""
    case = ini(domain={"lo": 0, "hi": 1}, scheme={"method": "weno"}, time={"end": 0.5},
               initial={"density": "1 + sin(2 * pi * x) / 2", "pressure": 1, "velocity_x": 1},
               source={"density": "1 - density", "momentum_x": "(1 - density) * velocity_x",
                       "energy": "(1 - density) * velocity_x^2 / 2"}, boundary={"all": "periodic"})
    assert_converges(two_errors(run, case, {}, 1, 64, "density",
                                lambda x: 1 - np.sin(2 * np.pi * x) * np.exp(-0.5) / 2), 1.7e-6)


@pytest.mark.parametrize("keys", [METHODS[0], *METHODS[4:]], ids=str)
def test_the_same_bits_and_conservation(run, keys):
    keys = {**keys, "source.energy": "-1e5 * (pressure - density)", "amr.max_level": 1,
            "time.max_steps": 5}
    result = assert_same_bits(run, drifting_blast(2), keys)
    assert result.checksum == run(drifting_blast(2), {**keys, "amr.max_patch": 64}).checksum
    assert max(result.drift("mass"), result.drift("momentum_x")) < 1e-14


@pytest.mark.heavy
def test_a_source_that_cannot_be_integrated_is_named(run):
    result = run(still("x > 0.5 ? 1e3 * sin(1e14 * t) : 0"), {"domain.cells": 2}, status=1)
    assert "source.energy: " in result.stderr and "too abruptly" in result.stderr
    assert "at x = 0.75" in result.stderr
