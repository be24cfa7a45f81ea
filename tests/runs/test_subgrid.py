"""The stretched-vortex model."""

import numpy as np
import pytest
from harness import ROUNDING
from problems import ini, velocities

MODEL, NONE = {"physics.subgrid": "stretched_vortex"}, {"physics.subgrid": "none"}
INVISCID = {"physics.viscosity": 0, "physics.conductivity": 0}


def integral(function, lo, hi):
    nodes, weights = np.polynomial.legendre.leggauss(100)
    return (hi - lo) / 2 * (function(lo + (hi - lo) * (nodes + 1) / 2) * weights).sum(axis=-1)


def model_rates(plot, viscosity):
    """The subgrid terms from their definitions, with exact eigenvectors and integrals."""
    dx, rho = plot.levels[0].spacing[0], plot["density"]
    u = np.array([plot[f"momentum_{axis}"] for axis in "xyz"]) / rho

    def shift(q, d, by):
        return np.roll(q, -by, axis=-1 - d)

    def face(q, d):
        return (q + shift(q, d, 1)) / 2

    def gradient(q, d):
        return np.array([(shift(q, d, 1) - q) / dx if j == d
                         else face(shift(q, j, 1) - shift(q, j, -1), d) / (2 * dx)
                         for j in range(3)])

    def fourth(d):
        return sum(weight * shift(u, d, by) for by, weight in enumerate([1, -4, 6, -4, 1], -2))

    def response(s):
        return 70 + sum(weight * np.sinc(n * s / np.pi)
                        for n, weight in enumerate([-112, 56, -16, 2], 1))
    gaussian = np.random.default_rng(1).chisquare(3, (3, 2_000_000)) / 3
    structure = (1 / sum(1 / (fourth(d)**2).sum(axis=0) for d in range(3))
                 / np.mean(1 / (1 / gaussian).sum(axis=0)))
    spectrum = structure / (dx**(2 / 3) * 2 * integral(lambda s: s**(-5 / 3) * response(s),
                                                       0.05, np.pi))
    fastest = (abs(u).sum(axis=0) + np.sqrt(3 * 1.4 * plot["pressure"] / rho)).max()
    rates = dict.fromkeys(["momentum_x", "momentum_z", "energy", "density_b", "density_dye"], 0)
    for d in range(3):
        slopes = np.moveaxis(gradient(u, d), (0, 1), (-2, -1))
        values, vectors = np.linalg.eigh((slopes + slopes.swapaxes(-1, -2)) / 2)
        inviscid = 1.5 * face(spectrum, d) * (np.pi / dx)**(-2 / 3)
        blur = 8 * inviscid / (dx * fastest) + 6e-4 * values.std(axis=-1) / np.sqrt(2)
        shares = 1 / ((values[..., -1] + blur)[..., None] - values)
        axes = np.einsum("...ik,...k,...k->i...", vectors, vectors[..., d, :], shares)
        across = face(rho, d) * (np.eye(3)[d, :, None, None, None] - axes / shares.sum(axis=-1))
        strain = np.maximum(abs(values[..., -1]), 0.1 * np.sqrt(inviscid) / dx)
        damping = (2 * viscosity / (3 * face(rho, d) * strain))[..., None]
        energy = face(spectrum, d) * integral(lambda s: 1.5 * np.exp(-damping * s**-3), 0,
                                              (np.pi / dx)**(-2 / 3))
        heat, species, dye = (-dx / 2 * np.sqrt(energy) * (across * gradient(q, d)).sum(axis=0)
                              for q in (3.5 * plot["pressure"] / rho, plot["fraction_b"],
                                        plot["scalar_dye"]))
        stress = energy * across
        fluxes = [stress[0], stress[2], (stress * face(u, d)).sum(axis=0) + heat, species, dye]
        for name, flux in zip(list(rates), fluxes):
            rates[name] = rates[name] + (shift(flux, d, -1) - flux) / dx
    return rates


@pytest.mark.parametrize("viscosity", [0, 0.003])
def test_the_terms_are_those_of_the_formulas(run, viscosity):
    case = ini(domain={"lo": 0, "hi": "2*pi", "cells": "10 10 10"}, boundary={"all": "periodic"},
               physics={"system": "mixture", "species": "a b", "scalars": "dye",
                        "viscosity": viscosity}, scheme={"convection": "tcd"},
               initial={"density": "2 + 0.5 * sin(x + z)", "pressure": "5 + cos(y - z)",
                        "fraction_b": "0.5 + 0.3 * sin(x - y)", "scalar_dye": "cos(z + 2 * x)",
                        **velocities(3, "sin(x + 2 * y) + cos(z)", "cos(2 * x - z + 1)",
                                     "sin(y + z) * cos(x + 2)")},
               time={"fixed_dt": 1e-6, "max_steps": 1})
    modelled, plain = run(case, MODEL), run(case, NONE)
    for name, expected in model_rates(plain.first, viscosity).items():
        found = (modelled.last[name] - plain.last[name]) / 1e-6
        assert (found - expected).std() < 8e-4 * expected.std()


def test_the_terms_vanish_on_resolved_flow(run):
    keys = {"domain.cells": "16 16 16", "time.end": 0.2, "physics.viscosity": 0.3}
    assert run("taylor_green", {**keys, **MODEL}).checksum == run("taylor_green",
                                                                  {**keys, **NONE}).checksum

    # With no viscosity to resolve, they fall as the eighth power of the cell's size.
    def effect(n):
        keys = {"domain.cells": f"{n} {n} {n}", "time.end": 1e-3, **INVISCID}
        modelled, plain = (run("taylor_green", {**keys, **model}).last for model in (MODEL, NONE))
        return abs(modelled["momentum_x"] - plain["momentum_x"]).mean()
    assert effect(12) > 180 * effect(24) > 0


@pytest.mark.heavy
def test_unresolved_eddies_pile_up_without_the_model_and_decay_with_it(run):
    def outcome(model):
        result = run("taylor_green", {"domain.cells": "16 16 16", "time.end": 15, **INVISCID,
                                      **model})
        energy = result.table("statistics_volume")["kinetic"]
        power = sum(abs(np.fft.fftn(result.last[f"momentum_{axis}"]))**2 for axis in "xyz")
        k = np.meshgrid(*[abs(np.fft.fftfreq(16, 1 / 16))] * 3)
        return energy[-1] / energy[0], power[np.max(k, axis=0) > 4].sum() / power.sum()
    (kept, piled), (left, short) = outcome(NONE), outcome(MODEL)
    assert kept == pytest.approx(1, abs=1e-3) and piled > 0.7
    assert left < 0.14 and short < 0.17 * piled


@pytest.mark.heavy
def test_the_vortex_keeps_its_energy_until_it_is_turbulent(run):
    """The 512^3 spectral simulation of the International Workshop on High-Order CFD Methods has
    0.1184. An eighth of the box, between its planes of symmetry, stands for the whole on 48^3."""
    result = run("taylor_green", {"domain.hi": "pi pi pi", "domain.cells": "24 24 24",
                                  "boundary.all": "wall", "time.end": 5})
    assert result.table("statistics_volume")["kinetic"][-1] == pytest.approx(0.1184, rel=0.02)


@pytest.mark.parametrize("keys", [{}, INVISCID,
                                  {"amr.max_level": 1, "refine.gradient.density": 0.1}], ids=str)
@pytest.mark.heavy
def test_a_blast_stays_symmetric(run, keys):
    inside = "sqrt(x^2 + y^2 + z^2) < 0.3"
    density = run(ini(domain={"lo": -1, "hi": 1, "cells": "16 16 16" if keys else "32 32 32"},
                      physics={"system": "navier_stokes", "viscosity": 1e-6, "conductivity": 2e-3},
                      initial={"density": f"{inside} ? 1 : 0.125",
                               "pressure": f"{inside} ? 1 : 0.1"},
                      time={"end": 0.3}), {**MODEL, **keys}).last["density"]
    for image in (density[::-1], density[..., ::-1], density.T):
        assert abs(density - image).max() < ROUNDING
