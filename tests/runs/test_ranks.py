"""Several ranks: runs that must end, and memory that must stay level."""

import random

import pytest
from problems import drifting_blast, ini


def rake(count):
    """Gauges that one rank owns, so that its submitter has more to do than the others."""
    return {f"output.gauge.g{n}": f"0.95 {0.8 + 0.15 * n / count}" for n in range(count)}


@pytest.mark.heavy
def test_a_frame_does_not_wait_for_a_throttled_rank(run):
    case = ini(domain={"cells": "128 128", "lo": 0, "hi": 1}, time={"max_steps": 14},
               initial={"density": "1 + 0.1 * sin(6 * x)", "pressure": 1},
               amr={"max_level": 6, "regrid_interval": 100000}, output={"plot_interval": 0.004},
               refine={"where": "hypot(x - 0.43, y - 0.52) < 0.2 / 2^level"})
    assert run(case, rake(300), ranks=2, workers=1).summary["steps"] == 14


def random_outputs(chance):
    choices = [
        {"output.plot_interval": chance.choice([0.003, 0.02])}, {"output.format": "both"},
        {"output.checkpoint_steps": chance.choice([1, 3])}, {"output.picture": "density"},
        rake(chance.choice([1, 40, 200])), {"statistics.plane_x.rho": "density"},
        {"amr.regrid_interval": chance.choice([1, 1000])}, {"amr.subcycle": "no"},
        {"time.cfl": 1, "time.initial_cfl": 1}]
    return {key: value for keys in choices if chance.random() < 0.6 for key, value in keys.items()}


@pytest.mark.parametrize("seed", range(16))
def test_any_mix_of_outputs_ranks_and_workers_ends_with_the_serial_result(run, seed):
    chance = random.Random(seed)
    keys = {"time.max_steps": 6, **random_outputs(chance)}
    tuning = {"runtime.bundle": chance.choice([50, 500]), "runtime.barriers": chance.random() < 0.1}
    # All but the first two schedulers hold the submitter to a dozen tasks for each worker.
    scheduler = chance.choice(["lws", "prio", "eager", "dmda", "random"])
    serial = run(drifting_blast(2), keys, workers=1)
    shared = run(drifting_blast(2), {**keys, **tuning}, ranks=chance.choice([2, 2, 3, 4]),
                 workers=chance.choice([1, 1, 2, 3]), env={"STARPU_SCHED": scheduler})
    assert shared.checksum == serial.checksum
    assert sorted(p.name for p in shared.out.iterdir()) == sorted(
        p.name for p in serial.out.iterdir())
    for table in serial.out.glob("*.csv"):
        assert (shared.out / table.name).read_text() == table.read_text()


def test_halos_go_through_shared_memory_or_mpi_or_both(run):
    """Each rank sends over 2 MB in a step, so 2 MB of shared memory cannot hold them all."""
    keys = {"domain.cells": "80 80 80", "amr.max_level": 0, "time.max_steps": 2}
    case = drifting_blast(3)
    checksums = {run(case, keys, ranks=2, env={"TAMARACK_SHARED_MEMORY": room}).checksum
                 for room in (None, 0, 2)}
    assert checksums == {run(case, keys).checksum}
    refused = run("sod", ranks=2, env={"TAMARACK_SHARED_MEMORY": "no"}, status=2)
    assert "TAMARACK_SHARED_MEMORY: 'no' is not a whole number" in refused.stderr


@pytest.mark.heavy
@pytest.mark.parametrize("room", [None, 0], ids=["shared_memory", "mpi"])
def test_memory_is_level_over_a_million_messages(run, room):
    case = ini(domain={"lo": 0, "hi": 1, "cells": "32 32"}, boundary={"all": "periodic"},
               initial={"density": "2 + sin(2 * pi * x)", "velocity_x": 1, "pressure": 1},
               amr={"max_patch": 4}, runtime={"bundle": 16}, output={"plot": "no"})
    short, long = (run(case, {"time.max_steps": steps}, ranks=2, workers=1,
                       env={"TAMARACK_SHARED_MEMORY": room}).summary
                   for steps in (500, 32000))
    messages = long["tasks"]["pack"]["count"]
    assert messages > 1e6
    # The history's rows take 4 bytes for each message that a rank sends; the leaks took 175.
    assert long["peak_resident_bytes"] - short["peak_resident_bytes"] < 12 * messages / 2
