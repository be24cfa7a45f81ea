"""The command line and case files."""

import subprocess

import pytest
from harness import CASES, SOURCE, command

SOD = (CASES / "sod.ini").read_text()


def printed(*arguments):
    return subprocess.run(command(arguments), capture_output=True, text=True, check=True,
                          timeout=60).stdout


@pytest.mark.parametrize("case", sorted(path.stem for path in CASES.glob("*.ini")))
@pytest.mark.heavy
def test_every_shipped_case_runs(run, case):
    # Two are meant for clusters, and get one finer level here.
    smaller = {"amr.max_level": 1} if "for a cluster" in (CASES / f"{case}.ini").read_text() else {}
    result = run(case, {"time.max_steps": 2, "output.plot": "no", **smaller})
    assert result.summary["steps"] == 2 and result.summary["floored_cells"] == 0


@pytest.mark.parametrize("old, new, key, cause", [
    ("gamma = 1.4", "gama = 1.4", "physics.gama", "the nearest is physics.gamma"),
    ("gamma = 1.4", "cfl = 0.5", "physics.cfl", "the nearest is time.cfl"),
    ("gamma = 1.4", "gamma = 1,4", "physics.gamma", "decimals with a point"),
    ("gamma = 1.4", "gamma = 1", "physics.gamma", "must be above 1"),
    ("gamma = 1.4", "gamma = 1 + x", "physics.gamma", "must be a constant"),
    ("gamma = 1.4", "gamma = 1/0", "physics.gamma", "not a finite number"),
    ("gamma = 1.4", "gamma =", "physics.gamma", "no value"),
    ("gamma = 1.4", "gamma 1.4", "", "expected 'key = value'"),
    ("gamma = 1.4", "system = oiler", "physics.system", "one of: euler, mhd, acoustics"),
    ("cells = 400", "cells = 40.5", "domain.cells", "not a whole number"),
    ("cells = 400", "cells = 4 4 4 4", "domain.cells", "at most 3"),
    ("cells = 400", "cells = 1e5 1e5 1e5", "domain.cells", "GB"),
    ("hi = 1", "hi = 1 1", "domain.hi", "domain.cells has 1"),
    ("hi = 1", "hi = 0", "domain.hi", "above domain.lo"),
    ("hi = 1", "lo = 1", "domain.lo", "repeated"),
    ("left = x < 0.5", "left = x = 0.5", "define.left", "'=='"),
    ("left = x < 0.5", "left = (x < 0.5", "define.left", "parenthesis"),
    ("left = x < 0.5", "left = " + "(" * 99 + "x" + ")" * 99, "define.left", "at most 64"),
    ("left = x < 0.5", "left = x" + " + 1" * 2000, "define.left", "at most 4000"),
    ("velocity_x = 0", "velocity_x = lift", "initial.velocity_x", "the nearest is 'left'"),
    ("velocity_x = 0", "velocity_x = sine(x)", "initial.velocity_x", "unknown function"),
    ("velocity_x = 0", "velocity_y = 1", "initial.velocity_y", "1D"),
    ("velocity_x = 0", "velocity_x = log(x - 0.5)", "initial.velocity_x", "not finite at x = "),
    ("pressure = left ? 1 : 0.1", "pressure = 0.7 - x", "initial.pressure", "at x = 0.70125"),
], ids=lambda text: text[:20])
def test_a_bad_line_is_refused_with_file_line_key_and_cause(run, old, new, key, cause):
    result = run(SOD.replace(old, new), status=2)
    line = SOD.splitlines().index(old) + 1
    assert f"case1.ini:{line}: {key}" in result.stderr and cause in result.stderr
    assert not result.out.exists()


@pytest.mark.parametrize("keys, words", [
    ({"initial.density": ""}, "initial.density: this key is missing"),
    ({"time.end": ""}, "never end"),
    ({"time.cfl": 1.2}, "unstable"),
    ({"amr.ratio": 3}, "not even"),
    ({"amr.max_level": 3, "amr.ratio": "2 2"}, "needs one or 3"),
    ({"amr.max_level": 25}, "the limit is"),
    ({"boundary.x_lo": "periodic"}, "x_hi must be too"),
    ({"boundary.x_lo": "inflow"}, "inflow.density: this key is missing"),
    ({"boundary.x_lo": "t < 1 ? wall : periodic"}, "whole side"),
    ({"boundary.x_lo": "t > 1 ? wall : 7"}, "none of wall, outflow and inflow"),
    ({"boundary.x_lo": "t > 1 ? wall : 3"}, "none of wall, outflow and inflow"),
    ({"define.p": "periodic", "boundary.x_lo": "t < 1 ? wall : p"}, "whole side"),
    ({"boundary.all": "walls"}, "the nearest is 'wall'"),
    ({"boundary.y_lo": "wall"}, "no such side"),
    ({"scheme.riemann": "hlld"}, "choose from: acoustic"),
    ({"scheme.slopes": 3}, "2 or 4"),
    ({"amr.reflux": "maybe"}, "true, false"),
    ({"refine.gradient.densty": 1}, "the nearest is refine.gradient.density"),
    ({"define.x": 1}, "already has a meaning"),
    ({"gamma": 1}, "expected section.key=value"),
    ({"output.dir": "/proc/nowhere"}, "output.dir: cannot write")])
def test_a_bad_setting_is_refused(run, keys, words):
    result = run("sod", keys, status=2)
    assert words in result.stderr and not result.out.exists()


@pytest.mark.parametrize("case, args, words", [
    (None, [], "--config"), (None, ["--config"], "needs a value"), ("sod", ["--fast"], "'--fast'"),
    ("sod", ["sod.ini"], "unexpected"), (None, ["--config", "absent.ini"], "absent.ini: No such"),
    (None, ["--config", "."], "Is a directory"), (None, ["--config", "/dev/zero"], "limit"),
    ("sod", ["--trace", "/proc/nowhere/t.paje"], "--trace: cannot write")])
def test_a_bad_command_line_is_refused(run, case, args, words):
    result = run(case, args=args, status=2)
    assert words in result.stderr and not result.out.exists()


def test_all_errors_come_together_and_once_from_all_ranks(run):
    text = SOD.replace("gamma", "gama").replace("end = 0.2", "end = -1\nwhat").replace("0.125", "")
    assert run(text, status=2, ranks=2).stderr.count("error:") == 4


@pytest.mark.parametrize("case, fault", [
    ("sod", {"domain.cells": "50,5"}), ("sedov3d", {"domain.cells": "32,32,32"}),
    ("rotor", {"domain.cells": ""}), ("brio_wu", {"physics.system": "mdh"}),
    ("hump", {"physics.system": "advektion"}), ("sod", {"scheme.method": "ppm"}),
    ("richtmyer_meshkov_small", {"physics.system": "mix", "domain.cells": "8 8 x"})])
def test_a_faulty_dimension_system_or_method_hides_no_fault_and_adds_none(run, case, fault):
    others = {"initial.densty": 1, "define.w": "1 +", "time.end": "0.1 s", "output.picture": "heat"}
    errors = run(case, {**fault, **others}, status=2).stderr.splitlines()
    assert sorted(line.split(": ")[3] for line in errors) == sorted([*fault, *others])


@pytest.mark.parametrize("keys, hint", [
    ({"boundary.x_lo": "reflecting"}, None), ({"boundary.all": "outlfow"}, "'outflow'"),
    ({"initial.velocity_x": "u0"}, None), ({"initial.velocity_x": "besselj(x)"}, None),
    ({"physics.mach": 3}, None), ({"phisics.gama": 2}, "physics.gamma"),
    ({"amr.levels": 2}, None), ({"amr.maxlevel": 2}, "amr.max_level")], ids=str)
def test_a_hint_is_given_only_when_it_is_near(run, keys, hint):
    stderr = run("sod", keys, status=2).stderr
    assert f"the nearest is {hint}" in stderr if hint else "nearest" not in stderr
    assert ("periodic, wall, outflow, inflow" in stderr) == ("boundary" in str(keys))


@pytest.mark.parametrize("keys, remedy", [
    ({"physics.viscosity": 0.01}, "set physics.system to one of: navier_stokes"),
    ({"scheme.sensor": 0.1}, "set scheme.method to weno"),
    ({"refine.gradient.density": 0.1}, "set amr.max_level above 0")])
def test_a_key_without_effect_says_what_to_change(run, keys, remedy):
    assert remedy in run("sod", keys, args=["--check"]).stderr


def test_a_chain_of_comparisons_is_read_as_in_mathematics(run):
    keys = {"domain.cells": 10, "initial.density": "0.2 < x < 0.4 ? 2 : 1", "time.max_steps": 0}
    assert list(run("sod", keys).first["density"]) == [1, 1, 2, 2, 1, 1, 1, 1, 1, 1]


def test_a_refusal_leaves_earlier_output_alone(run):
    out = run("sod").out
    before = {path: path.read_bytes() for path in out.iterdir()}
    run("sod", {"initial.pressure": "0.7 - x"}, out=out, status=2)
    assert {path: path.read_bytes() for path in out.iterdir()} == before


def test_euler3d_names_the_program_for_other_cases(run):
    assert "use tamarack" in run("sod", program="euler3d", status=2).stderr


TYPED = {
    "byte-order mark": SOD.encode("utf-8-sig"),
    "UTF-16": SOD.encode("utf-16"),
    "unmarked UTF-16": SOD.encode("utf-16-be"),
    "UTF-32": SOD.encode("utf-32"),
    "Latin-1": ("# Größe, 20 °C\n" + SOD.replace(" = ", "\xa0=\xa0")).encode("latin-1"),
    "CRLF": SOD.replace("\n", "\r\n").encode(),
    "CR": SOD.replace("\n", "\r").encode(),
    "capitals": SOD.upper().encode(),
    "indented": SOD.replace("\n", "\n \t").encode(),
    "no last newline": SOD.strip().encode(),
    "comments": SOD.replace("\n", " ; it's a # note\n").encode(),
    "tight comments": SOD.replace("1.4", "1.4# air").replace("[time]", "[time];s").encode(),
    "quotes": SOD.replace("= 1.4", '= "1.4" # air').replace("x < 0.5", "'x < 0.5'").encode(),
    "long lines": ("#" + "-" * 9000 + "\n" + SOD.replace("0.125", "0.125" + " + 0" * 500)).encode(),
    "Fortran": SOD.replace("1.4", "14D-1").replace("0.125", "0.5d0**3").encode(),
    "typography": SOD.replace("x < 0.5", "x\u202f\u2212\u00a00.5 < 0").encode(),
    "words": (SOD + "[Scheme]\nFlattening = Yes\nRiemann = ACOUSTIC\n[amr]\nreflux=on").encode()}


@pytest.fixture(scope="module")
def clean(shared_run):
    return shared_run("sod").checksum


@pytest.mark.parametrize("form", TYPED)
def test_a_case_as_people_save_it_gives_the_clean_result(run, clean, german, form):
    path = run.directory / "my case.ini"
    path.write_bytes(TYPED[form])
    assert run(path, env=german).checksum == clean


@pytest.mark.parametrize("text", ["-1 -2", "-1, -2", "0 - 1  -1 * 2", "min(-1, 0), -2", "-1\t-2"])
def test_list_items(run, text):
    result = run("sod", {"domain.cells": "8 8", "domain.lo": text}, args=["--check"])
    assert "lo = -1 -2\n" in result.stdout


def test_formulas_have_full_precision_and_the_usual_functions(run):
    formula = "pi + floor(-0.5) + mod(-1, 3) + log(exp(2)) + hypot(3, 4) - 2^2 + -2^2"
    result = run("sod", {"physics.gamma": formula}, args=["--check"])
    assert "gamma = 3.141592653589793\n" in result.stdout


def test_check_prints_the_resolved_case_and_runs_nothing(run):
    result = run("sedov3d", args=["--check"])
    assert "ratio = 2" in result.stdout and "GB" in result.stdout and not result.out.exists()


def test_case_ini_reproduces_the_run_in_an_awkward_directory(run):
    out = run.directory / 'it\'s "my" run #1; 100% \u2013 \u00e9'
    first = run("double_mach", {"amr.max_level": 1, "time.max_steps": 3}, out=out)
    checksum, text = first.checksum, (out / "case.ini").read_text()
    (out / "summary.json").unlink()
    printed("--config", out / "case.ini")
    assert checksum in (out / "summary.json").read_text()
    assert (out / "case.ini").read_text() == text


def test_help_and_the_manual_come_from_the_table_of_keys():
    assert "--restart" in printed("--help") and "regrid_interval" in printed("--help")
    assert printed("--keys") == (SOURCE / "docs" / "keys.md").read_text()
    assert "Tamarack" in printed("--version")


def test_a_quotation_is_cut_between_characters(run):
    stderr = run("sod", {"initial.density": "\u6c34" * 9}, status=2).stderr
    assert "at '" + "\u6c34" * 6 + "'" in stderr


def test_a_mistyped_periodic_side_is_one_error(run):
    assert run("couette", {"boundary.x_lo": "periodc"}, status=2).stderr.count("error:") == 1
