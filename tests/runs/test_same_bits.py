"""One answer, whatever runs the graph."""

import functools
from pathlib import Path

import pytest
from harness import WIDTHS
from problems import drifting_blast, ini, radius, velocities

TWO_NODES = {"HWLOC_SYNTHETIC": "pack:2 numa:1(memory=4GB) core:2 pu:1", "STARPU_HOSTNAME": "numa2"}


@pytest.fixture(scope="module")
def reference(shared_run):
    return functools.cache(lambda dim: shared_run(drifting_blast(dim), workers=1))


def assert_same(result, expected):
    assert result.checksum == expected.checksum
    assert (result.out / "history.csv").read_text() == (expected.out / "history.csv").read_text()
    for ours, theirs in zip(result.last.leaves("pressure")[:2], expected.last.leaves("pressure")):
        assert (ours == theirs).all()


@pytest.mark.parametrize("barriers", [False, True])
@pytest.mark.parametrize("fuse", [False, True])
@pytest.mark.parametrize("scheduler", ["eager", "lws", "dmda", "random"])
@pytest.mark.parametrize("workers", [1, 2, 3, 4])
def test_workers_schedulers_fusion_and_barriers(run, reference, workers, scheduler, fuse, barriers):
    dim = 3 if (workers + fuse + 2 * barriers) % 4 == 0 else 2
    result = run(drifting_blast(dim), {"runtime.fuse": fuse, "runtime.barriers": barriers},
                 workers=workers, env={"STARPU_SCHED": scheduler})
    assert_same(result, reference(dim))
    assert (result.summary["workers"], result.summary["scheduler"]) == (workers, scheduler)
    advance = {"predictor_riemann"} if fuse else {"predictor", "riemann"}
    assert result.summary["tasks"].keys() >= {"ghost_fill", "reflux", "average_down", "regrid",
                                              *advance}


@pytest.mark.heavy
def test_every_scheduler_on_offer_works(run, reference):
    refusal = run(drifting_blast(1), env={"STARPU_SCHED": "fastest"}, status=2).stderr
    names = refusal.split("one of: ")[1].strip().split(", ")
    assert {"eager", "lws", "dmda", "random"} < set(names)
    for name in names:
        keys = {"time.max_steps": 3}
        assert (run(drifting_blast(1), keys, workers=2,
                    env={"STARPU_SCHED": name}).history["energy"]
                == reference(1).history["energy"][:4]).all()


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("simd, flag", [("baseline", ""), ("avx2", "avx2"), ("avx512", "avx512dq")])
def test_vector_widths(run, reference, dim, simd, flag):
    if flag not in Path("/proc/cpuinfo").read_text():
        assert "has no " + simd in run(drifting_blast(dim), {"runtime.simd": simd}, status=2).stderr
        return
    if simd not in WIDTHS:
        assert "--with-simd" in run(drifting_blast(dim), {"runtime.simd": simd}, status=2).stderr
        return
    result = run(drifting_blast(dim), {"runtime.simd": simd})
    assert result.summary["simd"] == simd
    assert_same(result, reference(dim))


@pytest.mark.parametrize("keys", [{"runtime.bundle": 1}, {"runtime.bundle": ""}])
def test_bundle_sizes(run, reference, keys):
    assert_same(run(drifting_blast(2), keys), reference(2))


@pytest.mark.parametrize("dim, cells", [(1, "3000"), (2, "150 90"), (3, "53 37 5")])
def test_patch_and_tile_sizes_on_one_level(run, dim, cells):
    keys = {"amr.max_level": 0, "domain.cells": cells, "time.max_steps": 4, "amr.block": 1}
    small, large = (run(drifting_blast(dim), {**keys, "amr.max_patch": size}) for size in (7, 5000))
    assert (small.last["energy"] == large.last["energy"]).all()


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("ranks", [1, 2, 3, 4])
def test_ranks(run, reference, dim, ranks):
    result = run(drifting_blast(dim), ranks=ranks)
    assert_same(result, reference(dim))
    assert result.summary["ranks"] == ranks
    assert ("pack" in result.summary["tasks"]) == (ranks > 1)


@pytest.mark.parametrize("keys, env", [({"runtime.barriers": True}, {}),
                                       ({"runtime.fuse": False}, {"STARPU_SCHED": "dmda"}),
                                       ({}, {"STARPU_SCHED": "eager"})])
def test_ranks_with_several_workers(run, reference, keys, env):
    assert_same(run(drifting_blast(2), keys, ranks=2, workers=2, env=env), reference(2))


def test_ranks_that_own_nothing(run):
    assert_same(run("sod", ranks=3), run("sod"))


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("env", [{"STARPU_USE_NUMA": 1}, {}, {"STARPU_SCHED": "dmda"},
                                 {"STARPU_USE_NUMA": 1, "STARPU_SCHED": "eager"}])
def test_two_numa_nodes(run, reference, dim, env):
    result = run(drifting_blast(dim), workers=2, env={**TWO_NODES, **env})
    assert result.summary["numa_domains"] == 2
    assert_same(result, reference(dim))


def test_the_checksum_notices_a_change_in_the_last_bits(run, reference):
    changed = run(drifting_blast(1), {"initial.density": "r < 0.16 ? 3 + 1e-15 : 1"})
    assert changed.checksum != reference(1).checksum


@pytest.mark.heavy
def test_every_scheduler_on_two_numa_nodes(run, reference):
    names = run("sod", env={"STARPU_SCHED": "?"}, status=2).stderr.split("one of: ")[1]
    for name in names.strip().split(", "):
        assert_same(run(drifting_blast(1), env={**TWO_NODES, "STARPU_SCHED": name}), reference(1))


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("keys", [
    {}, {"scheme.reconstruction": "plm", "scheme.riemann": "roe"},
    {"physics.system": "mhd", "initial.b_x": 0.3, "initial.b_z": 0.1}], ids=str)
def test_passing_over_still_gas_changes_no_bit(run, dim, keys):
    """Separate tasks pass over none. The finer level's sides lie in the still gas."""
    case = ini(domain={"lo": 0, "hi": 1, "cells": " ".join(["48", "24", "16"][:dim])},
               define={"r": radius(dim, 0.4, 0.4, 0.4)}, time={"max_steps": 3},
               initial={"density": "r < 0.15 ? 3 : 1.1", "pressure": "r < 0.15 ? 9 : 0.7",
                        **velocities(dim, 0.3, -0.2, 0.1)},
               amr={"max_level": 1}, refine={"where": "r < 0.25"})
    assert run(case, keys).checksum == run(case, {**keys, "runtime.fuse": "false"}).checksum
