"""The output directory across restarts and failures, and the user's files in it."""

import resource
import subprocess
import time

import pytest
from harness import CASES, Plot, Result, command, environment
from problems import ini

SOD = (CASES / "sod.ini").read_text()
KEYS = {"domain.cells": 100, "output.plot_interval": 0.05, "output.checkpoint_steps": 10,
        "output.gauge.a": 0.7, "statistics.volume.p": "pressure"}


def restart(run, source, keys=None, out=None, **options):
    out = out or (source if source.is_dir() else source.parent)
    return run(None, keys, args=["--restart", source], out=out, **options)


def test_a_rewound_run_is_the_one_that_goes_on(run):
    first = run("sod", KEYS)
    files = {path.name: path.read_bytes() for path in first.out.iterdir()}
    restart(run, first.checkpoints[0], {"time.cfl": 0.3, "time.max_steps": 12,
                                        "statistics.volume.p": ""})
    last = restart(run, first.out, {"time.max_steps": 14})
    assert "restarting at step 12" in last.stdout
    assert list(last.table("gauges")["step"]) == list(range(15))
    assert list(last.table("statistics_volume")["step"]) == list(range(11))
    # Nothing of the abandoned run is lost.
    for name, content in files.items():
        aside = first.out / "superseded_1" / name
        assert (aside if aside.exists() else first.out / name).read_bytes() == content


def test_a_restart_into_another_runs_directory_moves_its_checkpoints(run):
    ours, theirs = run("sod", KEYS), run("sod", {**KEYS, "time.cfl": 0.5})
    restart(run, ours.checkpoints[2], {"output.checkpoint_steps": 0}, out=theirs.out)
    assert not theirs.checkpoints and (theirs.out / "superseded_1/checkpoint_000010.hdf5").exists()


def test_a_killed_restart_leaves_no_stale_status(run):
    out = run("sod", KEYS).out
    arguments, _ = run.arguments(None, {"time.end": 1e6}, ["--restart", out, "-q"], out)
    with subprocess.Popen(command(arguments), env=environment(1)) as process:
        try:
            while not (out / "plot_00005.hdf5").exists():
                assert process.poll() is None
                time.sleep(0.01)
        finally:
            process.kill()
    assert not (out / "summary.json").exists()


@pytest.mark.parametrize("keys, words", [
    ({}, "--set time.end"), ({"time.max_steps": 3}, "--set time.max_steps")])
def test_a_restart_with_no_step_left_says_what_to_change(run, keys, words):
    out = run("sod", {**KEYS, **keys}).out
    assert words in restart(run, out).stderr
    assert restart(run, out, {"time.end": 0.21, "time.max_steps": ""}).stderr == ""


@pytest.mark.parametrize("edited", [False, True], ids=["typed", "a run's copy, edited"])
def test_the_users_case_ini_is_never_touched(run, edited):
    text = (run("sod").out / "case.ini").read_text().replace("400", "50") if edited else SOD
    out = run.directory / "here"
    out.mkdir()
    case = out / "case.ini"
    case.write_text(text)
    before = case.stat()
    first = run(case, KEYS, out=out)
    assert "case_resolved.ini" in first.stderr
    assert run(out / "case_resolved.ini").checksum == first.checksum
    restart(run, first.checkpoints[0])
    run("lax", out=out)
    assert case.read_text() == text
    assert (case.stat().st_ino, case.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


@pytest.mark.parametrize("args", [
    ["--trace", "mine.ini"], ["--graph", "./link"], ["--predict", "out/history.csv"],
    ["--trace", "out/case.ini"], ["--trace", "twice", "--graph", "twice"]], ids=" ".join)
def test_a_study_may_not_overwrite_another_file_of_the_run(run, args):
    case = run.directory / "mine.ini"
    case.write_text(SOD)
    (run.directory / "link").symlink_to(case)
    result = run(case, args=args, out=run.directory / "out", status=2)
    assert args[-2] in result.stderr and case.read_text() == SOD


@pytest.mark.parametrize("keys, table", [
    ({"statistics.plane_x.rho": "density"}, "statistics_plane_x"),
    ({**{f"output.gauge.g{n}": n / 50 for n in range(50)}, "output.checkpoint_steps": 1,
      "output.plot": "yes", "output.plot_interval": 0.01}, "gauges")], ids=["planes", "gauges"])
def test_a_table_that_cannot_grow_has_no_hole_after_a_restart(run, keys, table):
    keys = {"domain.cells": 200, "output.plot": "no", **keys}
    full = run("sod", keys, status=1,
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)))
    assert f"{table}.csv: File too large" in full.stderr and "--restart" in full.stderr
    whole = run("sod", keys)
    expected = (whole.out / f"{table}.csv").read_text()
    assert expected.startswith((full.out / f"{table}.csv").read_text().rstrip("\n") + "\n")
    again = restart(run, full.out, ranks=2)
    for name in (f"{table}.csv", "history.csv"):
        assert (again.out / name).read_text() == (whole.out / name).read_text()
    assert [Plot(f).time for f in again.frames] == [Plot(f).time for f in whole.frames]


def test_a_restart_after_a_failure_numbers_its_frames_as_an_unbroken_run(run):
    case = ini(domain={"lo": 0, "hi": 1, "cells": "32 32"}, initial={"density": 1, "pressure": 1},
               time={"end": 0.2}, amr={"max_level": 2}, refine={"where": "x < 5 * t"},
               output={"plot_interval": 0.1})
    failed = run(case, {"runtime.memory": 0.061}, status=1)
    assert 0 < failed.last.time == failed.summary["time"] < 0.1
    again = restart(run, failed.out)
    assert [Plot(frame).time for frame in again.frames] == [0, 0.1, 0.2]
    assert again.checksum == run(case).checksum


@pytest.mark.parametrize("interval", [0.2, 1e7, 1e10, 1e300])
def test_a_long_interval_gives_the_first_frame_and_the_last(run, interval):
    result = run("sod", {"domain.cells": 100, "output.plot_interval": interval})
    assert [Plot(frame).time for frame in result.frames] == [0, 0.2]


def test_a_tilde_in_a_path_is_the_home_directory(run):
    home = run.directory / "home"
    home.mkdir()
    (home / "sod.ini").write_text(SOD + "[output]\ndir = ~/run\ncheckpoint_steps = 100\n")
    for arguments, program in [
            (["--config=~/sod.ini", "--trace=~/sod.paje"], "tamarack"),
            (["--restart=~/run", "--set", "time.end=0.21"], "tamarack"),
            (["line", "~/run/plot_00001.hdf5", "x"], "tamarack-plot")]:
        subprocess.run(command(arguments, program=program), cwd=run.directory, check=True,
                       env=environment(HOME=home), capture_output=True, timeout=60)
    assert Result(home / "run").summary["time"] == 0.21 and (home / "sod.paje").exists()
    assert not (run.directory / "~").exists()


@pytest.mark.heavy
@pytest.mark.parametrize("count", [1980, 4980])
def test_a_case_can_be_restarted_whatever_its_defaults_add_to_its_keys(run, count):
    gauges = "[output]\n" + "".join(f"gauge.g{n} = 0.5\n" for n in range(count))
    first = run(SOD + gauges, {"time.max_steps": 1, "output.checkpoint_steps": 1})
    assert (first.out / "case.ini").read_text().count(" = ") > count + 20
    assert restart(run, first.out, {"time.max_steps": 2}).summary["steps"] == 2
