"""Mixtures of gases, and passive scalars."""

import exact
import numpy as np
import pytest
from harness import ROUNDING, assert_same_bits, to_rounding
from problems import MIXTURE, drifting_blast, ini, tube

SPECIES = ["air", "sf6", "he"]


def assert_fractions_are_shares(plot, species):
    """Of the conserved masses, which nothing clips."""
    shares = np.array([plot.leaves(f"density_{s}")[0] for s in species]) / plot.leaves("density")[0]
    assert shares.min() > -5e-14 and abs(shares.sum(axis=0) - 1).max() < 3e-14
    for name, share in zip(species, shares):
        fraction = plot.leaves(f"fraction_{name}")[0]
        assert 0 <= fraction.min() and fraction.max() <= 1 and abs(fraction - share).max() < 5e-14


@pytest.mark.parametrize("dim, boundary", [(1, "periodic"), (2, "periodic"), (2, "no_slip"),
                                           (3, "periodic"), (3, "wall")])
def test_everything_is_conserved_through_stages_subcycles_and_regrids(run, dim, boundary):
    keys = {} if dim < 3 else {"physics.subgrid": "stretched_vortex", "amr.max_level": 1,
                               "refine.only_where": "x > 0.9 - 20 * t"}
    result = run(drifting_blast(dim, boundary), {**MIXTURE, **keys})
    momenta = [f"momentum_{axis}" for axis in "xyz"[:dim] if boundary == "periodic"]
    for name in ["mass", "energy", "mass_dye", *(f"mass_{s}" for s in SPECIES), *momenta]:
        assert result.drift(name) < ROUNDING
    assert result.history["mass_sf6"][-1] == to_rounding(result.last.integral("density_sf6"))
    assert len(set(result.history["cells"])) > 1
    assert_fractions_are_shares(result.last, SPECIES)


@pytest.mark.parametrize("convection", ["hybrid", "tcd"])
def test_fractions_stay_in_range_as_a_sharp_blob_crosses_fixed_levels(run, convection):
    result = run(drifting_blast(2), {
        "physics.system": "mixture", "physics.species": "a b c", "scheme.convection": convection,
        "initial.density": 1, "initial.pressure": 0.1, "initial.fraction_b": "r < 0.2",
        "initial.fraction_c": "r >= 0.2 && r < 0.3", "refine.where": "abs(x - 0.3) < 0.1",
        "amr.max_patch": 64, "time.max_steps": 40})
    assert_fractions_are_shares(result.last, "abc")
    assert max(result.drift(f"mass_{s}") for s in "abc") < ROUNDING
    assert result.last.leaves("fraction_b")[0].max() > 0.995


def test_a_tube_of_two_gases(run):
    left, right = (1, 0, 1), (0.125, 0, 0.1)
    plot = run(tube(left, right, 0.2, gamma="1.4 5/3"),
               {"physics.system": "mixture", "physics.species": "air, helium",
                "physics.molar_mass": "29 4", "initial.fraction_helium": "x > 0.5"}).last
    p, u = exact.star_state(left, right, 1.4, 5 / 3)

    def density(x):
        return np.where(x < 0.5 + 0.2 * u, exact.left_density((x - 0.5) / 0.2, left, p, 1.4),
                        exact.left_density((0.5 - x) / 0.2, right, p, 5 / 3))
    assert plot.error("density", density) < 2e-3
    assert plot["pressure"][220:340] == pytest.approx(p, rel=4.5e-3)


def test_gases_that_diffuse_at_one_temperature_keep_it(run):
    plot = run(ini(domain={"lo": 0, "hi": 1, "cells": 64}, boundary={"all": "periodic"},
                   define={"b": "0.5 + 0.4 * sin(2 * pi * x)"}, time={"end": 1},
                   physics={"system": "mixture", "species": "a b", "gamma": "1.1 5/3",
                            "diffusivity": 0.02},
                   initial={"density": 1, "pressure": 1, "fraction_b": "b"})).last
    assert plot["pressure"] / plot["density"] == pytest.approx(1, abs=3e-14)
    assert plot["fraction_b"].max() == pytest.approx(0.5 + 0.4 * np.exp(-0.08 * np.pi**2), 1.9e-4)


def test_a_passive_scalar_is_passive_and_a_uniform_one_stays_uniform(run):
    keys = {**MIXTURE, "physics.scalars": "dye even", "initial.scalar_even": -3}
    dyed, plain = (run(drifting_blast(2), {**keys, "initial.scalar_dye": dye}).last
                   for dye in ("1e6 * (x < 0.3)", 0))
    assert (dyed["energy"] == plain["energy"]).all()
    assert dyed.leaves("scalar_even")[0] == to_rounding(-3)


def test_a_source_turns_one_species_into_another(run):
    plot = run(ini(domain={"lo": 0, "hi": 1, "cells": 8}, time={"end": 1},
                   physics={"system": "mixture", "species": "a b"},
                   initial={"density": 1, "pressure": 1},
                   source={"density_a": "-density_a", "density_b": "density_a"})).last
    assert plot["fraction_b"] == pytest.approx(1 - np.exp(-1), rel=1.1e-5)


@pytest.mark.heavy
def test_a_single_mode_interface_grows_at_the_impulsive_rate(run):
    air, sf6, k, height = (1, 0, 1), (146 / 29, 0, 1), 2 * np.pi, 0.015
    shocked = exact.behind_shock(1.2, air)
    p, jump = exact.star_state(shocked, sf6, 1.4, 1.09)
    light = exact.left_density(np.array(1e9), shocked, p, 1.4)
    heavy = exact.left_density(np.array(1e9), sf6, p, 1.09)
    # Richtmyer (1960), with the amplitude and the Atwood number that the shock leaves.
    expected = k * jump * (heavy - light) / (heavy + light) * height * (1 - jump / (1.2 * 1.4**0.5))
    state = {"density": f"x < -0.15 ? {shocked[0]} : 1 + {sf6[0] - 1} * heavy",
             "velocity_x": f"(x < -0.15) * {shocked[1]} - {jump}",
             "pressure": f"x < -0.15 ? {shocked[2]} : 1",
             "fraction_sf6": f"{sf6[0]} * heavy / (1 + {sf6[0] - 1} * heavy)"}
    result = run(ini(domain={"lo": "-2 0", "hi": "2 0.5", "cells": "128 16"},
                     define={"heavy": f"(1 + tanh((x - {height} * cos(2 * pi * y)) / 0.015)) / 2"},
                     physics={"system": "mixture", "species": "air sf6", "gamma": "1.4 1.09",
                              "molar_mass": "29 146"},
                     initial=state, inflow=state,
                     boundary={"all": "wall", "x_lo": "characteristic", "x_hi": "characteristic"},
                     amr={"max_level": 1}, refine={"where": "abs(x) < 0.25"}, time={"end": 4},
                     statistics={"volume.ripple": "cos(2 * pi * y) * fraction_air / 29 / "
                                                  "(fraction_air / 29 + fraction_sf6 / 146)"}))
    table = result.table("statistics_volume")
    late = table["time"] > 1.5
    # The model is itself approximate, so a better scheme need not come closer to it than this.
    assert np.polyfit(table["time"][late], 8 * table["ripple"][late], 1)[0] == pytest.approx(
        expected, rel=0.009)


@pytest.mark.parametrize("dim", [pytest.param(2, marks=pytest.mark.heavy), 3])
def test_the_same_bits_across_workers_ranks_vectors_and_a_restart(run, dim):
    keys = {"physics.subgrid": "stretched_vortex", "amr.max_level": 1} if dim == 3 else {}
    state = {"inflow.density": 1, "inflow.pressure": 1, "inflow.velocity_x": 0.5}
    assert_same_bits(run, drifting_blast(dim, "no_slip"),
                     {**MIXTURE, **keys, **state, "boundary.x_lo": "characteristic",
                      "wall.temperature": 1.2, "body.level_set": "hypot(x - 0.4, y - 0.4) - 0.2"})


@pytest.mark.parametrize("keys, words", [
    ({"physics.species": ""}, "physics.species: this key is missing"),
    ({"physics.species": ","}, "there is no name"),
    ({"physics.species": "air 2b he"}, "'2b': a name has"),
    ({"physics.scalars": "air"}, "named twice"),
    ({"physics.scalars": "a b c d e f g h"}, "at most 10"),
    ({"physics.gamma": "1.4 1.2"}, "2 items, but physics.species has 3"),
    ({"initial.fraction_he": "2 * x"}, "not shares of 1"),
    ({"initial.fraction_air": 0.5}, "not shares of 1"),
    ({"initial.scalar_dye": "log(x - 0.5)"}, "initial.scalar_dye: in the initial state"),
    ({"initial.fraction_helium": 0}, "the nearest is initial.fraction_he"),
    ({"physics.subgrid": "stretched_vortex"}, "only in 3D")])
def test_refusals(run, keys, words):
    assert words in run(drifting_blast(1), {**MIXTURE, **keys}, status=2).stderr
