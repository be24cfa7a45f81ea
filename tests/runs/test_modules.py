"""The operator and the field of docs/architecture.md, built as that page says."""

import re
import shlex
import subprocess

import numpy as np
import pytest
from harness import BUILD, SOURCE, assert_same_bits
from problems import drifting_blast, ini


def make_variable(name):
    return shlex.split(subprocess.run(
        ["make", "-s", "--no-print-directory", f"--eval=shown: ; @echo $({name})", "shown"],
        cwd=BUILD, capture_output=True, text=True, check=True, timeout=60).stdout)


def build(directory, edit=lambda code: code):
    """Links the examples, and a registry that lists them, ahead of the library's."""
    drag, peak = re.findall(r"(?s)```c\n(.*?)```", (SOURCE / "docs/architecture.md").read_text())
    (directory / "drag.c").write_text(edit(drag))
    (directory / "peak.c").write_text(peak)
    (directory / "registered.h").write_text(
        (BUILD / "registered.h").read_text().replace("X(repair)", "X(drag) X(peak) X(repair)"))
    subprocess.run([*make_variable("CC"), "-I.", f"-I{BUILD}", f"-I{SOURCE}",
                    *make_variable("AM_CPPFLAGS"), *make_variable("AM_CFLAGS"), "-O1",
                    "drag.c", "peak.c", SOURCE / "operators/registry.c", SOURCE / "apps/tamarack.c",
                    BUILD / "libtamarack.a", *make_variable("LDFLAGS"), *make_variable("TMK_LIBS"),
                    *make_variable("LIBS"), "-o", "extended"],
                   cwd=directory, check=True, timeout=200)
    return directory / "extended"


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    return build(tmp_path_factory.mktemp("extended"))


def contact(velocity):
    return ini(domain={"lo": 0, "hi": 1, "cells": 100}, boundary={"all": "periodic"},
               initial={"density": "0.2 < x < 0.3 ? 3 : 1", "velocity_x": velocity, "pressure": 1},
               amr={"max_level": 2}, refine={"jump.density": 0.01}, time={"end": 0.4})


@pytest.mark.parametrize("method, finer", [("ctu", 2), ("weno", 0)])
def test_drag_slows_a_gas_and_does_not_heat_it(run, extended, method, finer):
    keys = {"physics.drag": 2, "scheme.method": method, "initial.density": 3,
            "refine.where": "x < 0.5", "amr.subcycle": "no", "amr.max_level": finer}
    last = run(contact(1), keys, program=extended).last
    assert len(last.levels) == finer + 1
    assert last.error("momentum_x", lambda x: 3 * np.exp(-0.8) + 0 * x) < 1e-13
    assert last.error("energy", lambda x: 2.5 + 1.5 * np.exp(-1.6) + 0 * x) < 1e-13


def test_a_field_keeps_its_values_as_the_mesh_moves_on(run, extended):
    last = run(contact(1), {"output.peak_density": "yes"}, program=extended).last
    error = last.error("peak_density", lambda x: np.where((0.2 < x) & (x < 0.7), 3, 1))
    assert len(last.levels) == 3 and np.isnan(last.levels[1].dense("peak_density")[70])
    assert error < 7e-3


def test_both_give_the_same_bits_on_any_cores_and_after_a_restart(run, extended):
    assert_same_bits(run, drifting_blast(2), {"physics.drag": 2, "output.peak_density": "yes",
                                              "amr.max_level": 1}, program=extended)


def test_an_operator_may_have_more_ghost_cells_than_the_method(run, extended, tmp_path):
    wide = build(tmp_path, lambda code: code.replace(".owner =", ".ghost = 7, .owner ="))
    for keys in ({}, {"runtime.fuse": "no"}, {"scheme.method": "wave"}, {"scheme.method": "weno"}):
        keys = {**keys, "physics.drag": 2, "amr.max_level": 1}
        assert (run(drifting_blast(2), keys, program=wide).checksum
                == run(drifting_blast(2), keys, program=extended).checksum)
