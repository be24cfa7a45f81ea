"""scheme.reconstruction = weno_z: parabolas that keep smooth extrema."""

import numpy as np
import pytest
from harness import ROUNDING, SOURCE, assert_converges, assert_same_bits, two_errors
from problems import drifting_blast, ini
from test_godunov import SOD, tube_error
from test_mhd import alfven_error

WENO_Z = {"scheme.reconstruction": "weno_z"}
SHARPEST = {**WENO_Z, "scheme.flattening": "false", "scheme.artificial_viscosity": 0}


@pytest.mark.parametrize("keys, bound", [
    (SHARPEST, 1.32e-2), ({**SHARPEST, "scheme.method": "split"}, 1.32e-2),
    ({"scheme.method": "weno"}, 2e-2), ({}, 2.6e-2)], ids=str)
def test_the_waves_behind_shu_and_oshers_shock(run, keys, bound):
    expected = np.loadtxt(SOURCE / "tests" / "data" / "shu_osher.txt").ravel()
    assert abs(run("shu_osher", keys).last["density"] - expected).mean() < bound


@pytest.mark.parametrize("limiting", ["characteristic", "primitive", "none"])
def test_a_crest_is_carried_at_third_order(run, limiting):
    case = ini(domain={"lo": 0, "hi": 1, "cells": 32}, boundary={"all": "periodic"},
               initial={"density": "1 + 0.5 * sin(2 * pi * x)", "velocity_x": 1, "pressure": 1},
               time={"end": 1})
    errors = two_errors(run, case, {**WENO_Z, "scheme.limiting": limiting}, 1, 32, "density",
                        lambda x: 1 + 0.5 * np.sin(2 * np.pi * x))
    assert_converges(errors, 1.3e-5, 2.9)


@pytest.mark.parametrize("keys", [WENO_Z, SHARPEST], ids=str)
def test_a_tube_has_no_overshoot_to_speak_of(run, keys):
    result = run("sod", keys)
    density = result.last["density"]
    assert tube_error(result, *SOD) < 1e-3 and abs(np.diff(density)).sum() < 1.03 * 0.875


def test_an_alfven_wave_converges(run):
    errors = [alfven_error(run, n, WENO_Z) for n in (24, 48)]
    assert_converges(errors, 4.2e-4, 1.85)


@pytest.mark.parametrize("method", ["ctu", "split"])
def test_a_blast_on_levels_is_conserved_and_sees_no_cut(run, method):
    keys = {**WENO_Z, "scheme.method": method, "time.max_steps": 6}
    result = assert_same_bits(run, drifting_blast(2), keys)
    assert max(result.drift("mass"), result.drift("energy")) < ROUNDING
    assert result.checksum == run(drifting_blast(2), {**keys, "amr.max_patch": 64}).checksum


def test_it_takes_no_lower_slopes(run):
    assert "weno_z has no slopes" in run("sod", {**WENO_Z, "scheme.slopes": 2}, status=2).stderr
