"""The Navier-Stokes equations, and no-slip walls."""

from math import erfc

import numpy as np
import pytest
from harness import ROUNDING
from problems import WENO, drifting_blast, ini, listed

PART = {"amr.max_level": 1, "amr.buffer": 0, "amr.block": 4}


@pytest.mark.parametrize("hot_wall, within", [("isothermal", (8.5e-5, 8.2e-3)),
                                              ("adiabatic", (2.8e-5, 8e-4))])
@pytest.mark.heavy
def test_couette_flow_with_viscous_heating_across_a_level_boundary(run, hot_wall, within):
    keys = {**PART, "refine.where": "y < 0.3", "domain.hi": "9 1", "domain.cells": "1 16"}
    if hot_wall == "adiabatic":
        keys.update({"wall.temperature": "y < 0.5", "domain.cells": "1 10", "time.end": 70})
    keys.setdefault("time.end", 12)
    result = run("couette", keys, workers=1)
    (rho, _, (_, y)), (m, *_), (p, *_) = map(result.last.leaves,
                                             ("density", "momentum_x", "pressure"))
    # k T'' = -mu u'^2, which here is T'' = -4.
    rise = 0.2 * y + 2 * y * (1 - y) if hot_wall == "isothermal" else 2 * y * (2 - y)
    assert len(result.last.levels) == 2 and np.isnan(result.last.levels[1].dense("density")[-1, 0])
    assert abs(m / rho - 2 * y).max() < within[0] * 2
    assert abs(p / rho - 1 - rise).max() < within[1] * rise.max()
    assert result.drift("mass") < ROUNDING


def amplitude(plot, field, phase):
    _, volumes, x = plot.leaves("density")
    wave = np.sin(2 * np.pi * phase(*x))
    return (field(lambda name: plot.leaves(name)[0]) * wave * volumes).sum() * 2


def wave_case(physics, initial, dim=2):
    return ini(domain={"lo": 0, "hi": 1, "cells": listed([40] * dim)}, boundary={"all": "periodic"},
               define={"wave": f"sin(2 * pi * ({' + '.join('xy'[:dim])}))"},
               physics={"system": "navier_stokes", **physics},
               initial={"density": 2, "pressure": 2, **initial}, time={"end": 0.5},
               amr={"max_level": 1, "block": 4}, refine={"where": "abs(x - 0.4) < 0.12 && y < 0.3"})


def test_a_shear_wave_decays_across_a_level_boundary(run):
    result = run(wave_case({"viscosity": 0.04},
                           {"velocity_x": "1e-3 * wave", "velocity_y": "-1e-3 * wave"}))
    found = amplitude(result.last, lambda q: q("momentum_x") / q("density"), np.add)
    assert found == pytest.approx(1e-3 * np.exp(-0.02 * 8 * np.pi**2 * 0.5), rel=8e-4)


def test_a_thermal_wave_decays_across_a_level_boundary(run):
    mu, conductivity, k, rho, gas = 0.03, 0.07, 2 * np.pi * 2**0.5, 2, 0.5
    temperature, capacity = 2 / (rho * gas), rho * gas / 0.4
    # The linearised equations for density and temperature as sines, and velocity as a cosine.
    rates, modes = np.linalg.eig(np.array([
        [0, rho * k, 0],
        [-k * gas * temperature / rho, -4 / 3 * mu * k**2 / rho, -k * gas],
        [0, 0.4 * temperature * k, -conductivity * k**2 / capacity]]))
    start = np.array([-rho, 0, temperature]) * 1e-4
    expected = (modes @ (np.exp(0.5 * rates) * np.linalg.solve(modes, start))).real[2]
    result = run(wave_case({"viscosity": mu, "conductivity": conductivity, "gas_constant": gas},
                           {"density": "2 / (1 + 1e-4 * wave)"}))
    found = amplitude(result.last, lambda q: q("pressure") / (gas * q("density")) - 2, np.add)
    assert found == pytest.approx(expected, rel=1.5e-3)


def test_species_and_scalar_waves_decay_across_a_level_boundary(run):
    result = run(wave_case({"system": "mixture", "species": "a b", "diffusivity": 0.02,
                            "scalars": "dye", "scalar_diffusivity": 0.01},
                           {"fraction_b": "0.5 + 0.4 * wave", "scalar_dye": "0.4 * wave"}))
    for name, mean, diffusivity, within in [("fraction_b", 0.5, 0.02, 1.7e-3),
                                            ("scalar_dye", 0, 0.01, 8.6e-4)]:
        found = amplitude(result.last, lambda q: q(name) - mean, np.add)
        assert found == pytest.approx(0.4 * np.exp(-diffusivity * 8 * np.pi**2 * 0.5), rel=within)


def test_diffusion_limits_the_step_on_the_finest_level(run):
    result = run(wave_case({"viscosity": 2}, {"velocity_x": "0.01 * wave"}, 1),
                 {"amr.max_level": 2, "time.max_steps": 30})
    finest, dx = result.history["dt"].max() / 4, 1 / 160
    assert 0.3 < finest * 4 / 3 / dx**2 < 0.45 and result.summary["retries"] == 0


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_box_of_fixed_adiabatic_walls_keeps_its_mass_and_energy(run, dim):
    result = run(drifting_blast(dim, "no_slip"),
                 {"physics.system": "navier_stokes", "physics.viscosity": 0.002,
                  "physics.conductivity": 0.004, "amr.max_level": 2 if dim < 3 else 1})
    assert max(result.drift("mass"), result.drift("energy")) < ROUNDING


def test_a_wall_that_starts_to_slide_drags_stokes_layer_where_it_sticks(run):
    result = run(ini(domain={"lo": 0, "hi": "4 1", "cells": "16 48"},
                     physics={"system": "navier_stokes", "viscosity": 0.02},
                     initial={"density": 1, "pressure": 1}, wall={"velocity_x": 1e-3},
                     boundary={"y_lo": "x < 2 ? no_slip : wall"}, time={"end": 0.5}))
    y = result.last.levels[0].centres()[1][:, 0]
    velocity = result.last["momentum_x"] / 1e-3
    assert velocity[:, 1] == pytest.approx([erfc(place / 0.2) for place in y], abs=1.7e-3)
    assert abs(velocity[:, -2]).max() < 7e-5


@pytest.mark.parametrize("case, keys, words", [
    ("sod", {**WENO, "boundary.all": "no_slip"}, "needs a viscous system"),
    ("couette", {"wall.temperature": "y - 0.5"}, "wall.temperature: the wall's"),
    ("couette", {"wall.velocity_z": 1}, "no such component"),
    ("couette", {"scheme.method": "ctu"}, "choose from: weno")])
def test_refusals(run, case, keys, words):
    assert words in run(case, keys, status=2).stderr


def test_a_case_may_keep_the_name_of_a_kind_of_side_for_itself(run):
    keys = {"define.no_slip": 1, "define.custom": "x > 2",
            "boundary.x_lo": "custom && no_slip ? wall : outflow"}
    assert run("sod", keys).checksum == run("sod").checksum


@pytest.mark.parametrize("levels", [0, 1])
def test_the_step_does_not_depend_on_where_patches_are_cut(run, levels):
    def tube(side, patch):
        return run(ini(domain={"lo": "-0.5 0 0", "hi": "0.5 0.125 0.125", "cells": "32 4 4"},
                       physics={"system": "navier_stokes", "viscosity": 1e-3, "conductivity": 2e-3},
                       initial={"density": f"{side} * x < 0 ? 1 : 0.125",
                                "pressure": f"{side} * x < 0 ? 1 : 0.1"},
                       time={"end": 0.1}, amr={"max_level": levels, "max_patch": patch},
                       refine={"gradient.density": 0.03}))

    plain, mirrored, cut = tube(1, 64), tube(-1, 64), tube(1, 8)
    assert mirrored.history["dt"] == pytest.approx(plain.history["dt"], rel=1e-12)
    assert abs(mirrored.last["density"][..., ::-1] - plain.last["density"]).max() < 1e-14
    assert (cut.last["density"] == plain.last["density"]).all()
