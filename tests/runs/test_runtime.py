"""Starting StarPU, sharing the machine, and the record of a run."""

import collections
import os
import re
import subprocess
import time
from pathlib import Path

import pytest
from harness import TIMEOUT, Result, command, environment
from problems import drifting_blast, ini


def tool(*arguments):
    return subprocess.run(arguments, capture_output=True, text=True, timeout=TIMEOUT, check=True,
                          env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})


@pytest.fixture(scope="module")
def studied(shared_run):
    files = {option: shared_run.directory / "new place" / option
             for option in ("trace", "graph", "predict")}
    files["trace"] = files["trace"].with_suffix(".paje")
    arguments = [word for option, path in files.items() for word in (f"--{option}", path)]
    return shared_run(drifting_blast(2), {"runtime.fuse": False}, args=arguments, ranks=2), files


def test_the_trace_holds_every_task_and_message(studied):
    result, files = studied
    rows = [[field.strip() for field in line.split(",")]
            for line in tool("pj_dump", files["trace"]).stdout.splitlines()]
    states = [row for row in rows if row[0] == "State"]
    assert {row[1] for row in states} >= {"worker 0.0", "worker 1.0", "submitter 0", "submitter 1"}
    assert {row[-1] for row in states} >= {"idle", "waiting", "riemann L0", "riemann L2"}
    counts, seconds = collections.Counter(), collections.Counter()
    for row in states:
        if re.fullmatch(r"\w+ L\d+", row[-1]):
            counts[row[-1].split()[0]] += 1
            seconds[row[-1].split()[0]] += float(row[5])
    tasks = result.summary["tasks"]
    assert counts == {name: task["count"] for name, task in tasks.items()}
    assert seconds["riemann"] == pytest.approx(tasks["riemann"]["seconds"], abs=1e-3)
    links = [row for row in rows if row[0] == "Link"]
    assert len(links) == tasks["pack"]["count"]
    assert all(row[7][:8] != row[8][:8] and float(row[5]) >= 0 for row in links)


def test_vite_draws_the_trace(studied, tmp_path):
    done = tool("vite", studied[1]["trace"], "-e", tmp_path / "trace.svg")
    assert "0 errors and 0 warnings" in done.stdout + done.stderr
    assert "worker 1.0" in (tmp_path / "trace.svg").read_text()


def test_the_graph_shows_the_data_flow(studied):
    path = studied[1]["graph"]
    tool("acyclic", "-n", path)
    names = dict(re.findall(r'(e\d+) \[label="(\w+)', path.read_text()))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(e\d+) -> (e\d+)", path.read_text())}
    assert edges >= {("ghost_fill", "predictor"), ("predictor", "riemann"), ("riemann", "reflux"),
                     ("reflux", "average_down"), ("pack", "to"), ("to", "from"),
                     ("from", "ghost_fill")}


def test_the_prediction_obeys_the_bounds_of_any_schedule(studied):
    result, files = studied
    text = files["predict"].read_text()
    work, path = (float(re.search(name + r" +([\d.]+) s", text)[1])
                  for name in ("work", "critical path"))
    rows = re.findall(r"^ *(\d+) +([\d.]+) +[\d.]+% +([\d.]+)", text, re.MULTILINE)
    assert "PREDICTION" in text and [int(row[0]) for row in rows] == [2**n for n in range(1, 11)]
    assert 0 < work < result.summary["cpu_seconds"]
    for workers, graph, barriers in rows:
        assert min(float(graph), float(barriers)) >= max(path, work / int(workers)) - 1e-4
    assert float(rows[-1][1]) <= float(rows[-1][2])


def test_the_prediction_leaves_out_time_that_other_processes_took(run):
    """Four workers share one core, so each task lasts several times its processor time."""
    core = min(os.sched_getaffinity(0))
    result = run("blast3d", {"time.max_steps": 1, "domain.cells": "96 96 96"}, workers=4,
                 args=["--predict", "prediction"],
                 preexec_fn=lambda: os.sched_setaffinity(0, {core}))
    work = float(re.search(r"work +([\d.]+) s", (run.directory / "prediction").read_text())[1])
    assert work < result.summary["cpu_seconds"] < sum(
        task["seconds"] for task in result.summary["tasks"].values())


@pytest.mark.heavy
def test_memory_and_handles_level_off_over_a_thousand_regrids(run):
    case = ini(domain={"lo": 0, "hi": 1, "cells": "16 16"}, boundary={"all": "periodic"},
               initial={"density": 1, "pressure": 1}, time={"fixed_dt": 0.02},
               amr={"max_level": 1, "regrid_interval": 1, "block": 2, "buffer": 0, "max_patch": 8},
               refine={"where": "cos(2 * pi * (x - 3.125 * t)) + cos(2 * pi * y) > 1.2"},
               output={"plot": "no"}, runtime={"bundle": 200})
    short, long = (run(case, {"time.max_steps": steps}, ranks=2,
                       env={"ASAN_OPTIONS": "detect_leaks=0:quarantine_size_mb=0"}).summary
                   for steps in (200, 1200))
    assert long["tasks"]["regrid"]["count"] > 2000
    assert long["peak_buffers"] <= short["peak_buffers"]
    assert long["peak_buffer_bytes"] < 1.1 * short["peak_buffer_bytes"]
    assert long["peak_resident_bytes"] < short["peak_resident_bytes"] + 4e6


def worker_cores(launcher):
    """The cores on which each child's StarPU workers may run."""
    children = Path(f"/proc/{launcher}/task/{launcher}/children").read_text().split()
    return [set().union(*(os.sched_getaffinity(int(thread.name))
                          for thread in Path(f"/proc/{child}/task").iterdir()
                          if (thread / "comm").read_text().startswith("CPU")))
            for child in children]


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
@pytest.mark.parametrize("binding", [[], ["--bind-to", "none"]])
def test_ranks_on_one_machine_get_disjoint_cores(run, binding):
    arguments, out = run.arguments(drifting_blast(2), {"time.max_steps": 10**6,
                                                       "time.wall_limit": 1.5})
    launch = command(arguments, ranks=2)
    with subprocess.Popen([launch[0], *binding, *launch[1:]], env=environment(),
                          stdin=subprocess.DEVNULL) as process:
        while not (out / "history.csv").exists():
            assert process.poll() is None
            time.sleep(0.01)
        first, second = worker_cores(process.pid)
    assert first and second and not first & second


def test_a_machine_too_large_for_starpu_gets_a_remedy(run):
    result = run("sod", env={"HWLOC_SYNTHETIC": "pack:1 core:1100 pu:1", "STARPU_HOSTNAME": "big"})
    assert "--enable-maxcpus=1100" in result.stderr and "mpirun" in result.stderr


@pytest.mark.parametrize("name, value", [("STARPU_NCPU", "0"), ("STARPU_NCPU", "many"),
                                         ("STARPU_SCHED", "lsw")])
def test_a_bad_starpu_variable_is_refused(run, name, value):
    result = run("sod", env={name: value}, status=2)
    assert f"{name}: '{value}'" in result.stderr and not result.out.exists()


def test_a_home_that_cannot_be_written(run):
    assert run("sod", env={"HOME": "/proc", "XDG_CACHE_HOME": "/proc"}).summary["time"] == 0.2


def test_many_first_starts_at_once(run, tmp_path):
    runs = [run.arguments("sod") for _ in range(12)]
    env = environment(HOME=tmp_path, XDG_CACHE_HOME=tmp_path)
    processes = [subprocess.Popen(command([*arguments, "--quiet"]), env=env)
                 for arguments, _ in runs]
    assert [process.wait(TIMEOUT) for process in processes] == [0] * 12
    assert len({Result(out).checksum for _, out in runs}) == 1


def test_tiny_tasks_that_end_as_their_successors_are_submitted(run):
    """In StarPU 1.4.9, a dependency on a task that is just ending starts the later one early."""
    keys = {"domain.cells": "56 16", "time.end": 0.05, "output.plot": "no", "output.picture": ""}
    tiny = {**keys, "amr.max_patch": 8, "runtime.bundle": 64}
    assert {run("double_mach", tiny, workers=workers).checksum for workers in (1, 1, 2)} == {
        run("double_mach", keys).checksum}
