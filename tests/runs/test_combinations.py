"""Every system with every method in every dimension, against the manual's table."""

import re

import pytest
from harness import SOURCE
from problems import MIXTURE, drifting_blast

METHODS = ["ctu", "split", "muscl", "wave", "weno", "remap", "lagrange", "lagrange_godunov"]
LINEAR = {"initial.density": "", "refine.gradient.density": ""}
SYSTEMS = {
    "euler": ({}, ["mass", "momentum_x", "energy"]),
    "navier_stokes": ({"physics.viscosity": 1e-3}, ["mass", "momentum_x", "energy"]),
    "mixture": (MIXTURE, ["mass_sf6", "momentum_x", "energy"]),
    "mhd": ({"initial.b_x": 0.8, "initial.b_y": -0.5}, ["mass", "b_x", "energy"]),
    "acoustics": ({**LINEAR, "medium.density": "2 + sin(2 * pi * x)", "medium.bulk_modulus": 1,
                   "refine.jump.pressure": 0.3}, ["compression"]),
    "advection": ({**LINEAR, "initial.pressure": "", "initial.q": "1 + (r < 0.16)",
                   "medium.velocity_x": 1, "refine.jump.q": 0.1}, ["q"]),
    "burgers": ({**LINEAR, "initial.pressure": "", "initial.u": "1 + (r < 0.16)",
                 "refine.jump.u": 0.1}, ["u"])}


def manual_says(system, method):
    """The cell of the table in docs/choosing.md, such as "1-3" or "1-2, one level"."""
    text = (SOURCE / "docs" / "choosing.md").read_text()
    rows = {cells[0]: cells for line in re.findall(r"(?m)^\| (?:system|`\w+`) \|.*", text)
            for cells in [[cell.strip(" `") for cell in line.split("|")[1:-1]]]}
    return rows[system][rows["system"].index(method)]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_combination_conserves_on_an_adaptive_mesh_or_is_refused(run, system, method, dim):
    keys, totals = SYSTEMS[system]
    keys = {**keys, "physics.system": system, "scheme.method": method, "amr.max_level": 1}
    case = drifting_blast(dim)
    if system in ("acoustics", "advection", "burgers"):
        case = re.sub(r"velocity_. = .*\n", "", case)
    cell = manual_says(system, method)
    if not cell or dim > int(re.findall(r"\d", cell)[-1]):
        assert "does not work with" in run(case, keys, status=2).stderr
    elif "one level" in cell:
        assert "runs on one level, as" in run(case, keys, status=2).stderr
    else:
        result = run(case, keys)
        assert len(result.last.levels) == 2 and max(map(result.drift, totals)) < 1e-12
