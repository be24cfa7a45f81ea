"""The stretched-vortex model."""

import numpy as np
import pytest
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
    structure = sum(((shift(u, d, by) - u)**2).sum(axis=0) for d in range(3) for by in (-1, 1)) / 6
    spectrum = structure / (dx**(2 / 3) * 4 * integral(
        lambda t: 3 * t**-3 * (1 - np.sinc(t**3 / np.pi)), 0, np.pi**(1 / 3)))
    rates = dict.fromkeys(["momentum_x", "momentum_z", "energy", "density_b", "density_dye"], 0)
    for d in range(3):
        slopes = np.moveaxis(gradient(u, d), (0, 1), (-2, -1))
        values, vectors = np.linalg.eigh((slopes + slopes.swapaxes(-1, -2)) / 2)
        axis = np.moveaxis(vectors[..., -1], -1, 0)
        across = face(rho, d) * (np.eye(3)[d, :, None, None, None] - axis[d] * axis)
        damping = (2 * viscosity / (3 * face(rho, d) * abs(values[..., -1])))[..., None]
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
        within = 2.2e-3 if name == "momentum_z" else 1.3e-3
        assert (found - expected).std() < within * expected.std()


def test_the_terms_vanish_on_resolved_flow(run):
    keys = {"domain.cells": "16 16 16", "time.end": 0.2, "physics.viscosity": 0.3}
    assert run("taylor_green", {**keys, **MODEL}).checksum == run("taylor_green",
                                                                  {**keys, **NONE}).checksum

    # With no viscosity to resolve, they fall as the square of the cell's size.
    def effect(n):
        keys = {"domain.cells": f"{n} {n} {n}", "time.end": 1e-3, **INVISCID}
        modelled, plain = (run("taylor_green", {**keys, **model}).last for model in (MODEL, NONE))
        return abs(modelled["momentum_x"] - plain["momentum_x"]).mean()
    assert effect(16) > 3.4 * effect(32) > 0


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
