"""What the benchmark runs. Within a suite, runs are compared with the one named as their base."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Run:
    name: str
    case: str
    keys: dict[str, str] = field(default_factory=dict)
    workers: int = 1
    ranks: int = 0
    scheduler: str = "lws"
    options: tuple[str, ...] = ()
    base: str = ""


def cube(side: int, patch: str, steps: int) -> dict[str, str]:
    return {"domain.cells": f"{side} {side} {side}", "amr.max_patch": patch,
            "time.max_steps": str(steps), "time.end": "1"}


def sedov(levels: int, seconds: int) -> Run:
    """AMROC's benchmark, whose buffer of one cell is here the one added for early tags."""
    side = 32 << levels
    return Run(f"sedov{side}", "sedov3d", workers=2, keys={
        "amr.max_level": str(levels), "define.r0": f"4/{side}", "amr.buffer": "0",
        "amr.block": "4" if levels < 4 else "8", "output.plot": "false",
        "refine.where": "t == 0 && r < 1/32 / 2^level",
        "output.plot_interval": "0", "time.wall_limit": str(seconds)})


def variant(name: str, keys: dict[str, str], scheduler: str = "lws") -> Run:
    return Run(name, "explosion3d_amr", keys, workers=2, scheduler=scheduler, base="default")


def tiled(name: str, tiles: tuple[int, int, int], centre: float, base: str = "",
          side: int = 32) -> Run:
    """An explosion for each rank. Those at a tile's corner lie across the ranks' borders."""
    inside = " + ".join(f"({a} - {centre} - floor({a} + {0.5 - centre}))^2" for a in "xyz")
    return Run(name, "explosion3d_amr", ranks=math.prod(tiles), base=base, keys={
        "domain.hi": " ".join(map(str, tiles)), "define.inside": f"{inside} < 0.125^2",
        "domain.cells": " ".join(str(side * n) for n in tiles)})


SHORT = {"time.max_steps": "12"}
QUIET = {"output.plot": "false", "output.picture": ""}
VORTEX = {**QUIET, "domain.cells": "96 96 96", "time.max_steps": "20"}
BUSY = {"time.end": "0.3"}

SUITES: dict[str, list[Run]] = {
    "peers": [
        Run("busy", "busy3d", BUSY),
        Run("busy_split", "busy3d", {**BUSY, "scheme.method": "split"}, base="busy"),
        Run("busy_mhd", "busy3d", {"physics.system": "mhd", "initial.b_x": "1",
                                   "time.end": "0.15"}),
        Run("blast_split", "blast3d", {"scheme.method": "split"}),
        Run("explosion_amr", "explosion3d_amr"),
        Run("explosion_uniform", "explosion3d_amr", {
            "domain.cells": "128 128 128", "amr.max_level": "0", "time.max_steps": "10",
            "time.fixed_dt": "0.0007"})],
    "extras": [
        Run("plain", "busy3d", BUSY),
        Run("cooled", "busy3d", base="plain", keys={
            **BUSY, "source.energy": "-0.1*density^2*sqrt(pressure/density)"}),
        Run("weighed", "busy3d", {**BUSY, "physics.gravity": "0 0 -0.1"}, base="plain"),
        Run("sedov3d", "sedov3d"),
        Run("busy_weno", "busy3d", {"scheme.method": "weno", "time.end": "0.15"}),
        Run("mixing", "richtmyer_meshkov_small", {**QUIET, "time.max_steps": "150"})],
    "headline": [
        Run("busy3d", "busy3d"),
        Run("busy3d_ppm", "busy3d", {"scheme.reconstruction": "ppm"}, base="busy3d"),
        Run("blast3d", "blast3d", base="busy3d"),
        Run("explosion3d_amr", "explosion3d_amr", base="busy3d"),
        Run("explosion2d", "explosion2d"),
        Run("double_mach_uniform", "double_mach", {
            "amr.max_level": "0", "domain.cells": "1120 320", "time.end": "0.04"}),
        Run("double_mach", "double_mach", base="double_mach_uniform")],
    "wave": [
        Run("quadrants", "quadrants", {"time.end": "0.1", "output.plot": "false"}),
        Run("radial3d", "radial3d", {"output.plot": "false"})],
    "split": [
        Run("blast3d_split", "blast3d", {"scheme.method": "split"}),
        Run("blast3d_muscl", "blast3d", {"scheme.method": "muscl"}, base="blast3d_split"),
        Run("busy3d_split", "busy3d", {"scheme.method": "split"}, base="blast3d_split"),
        Run("mhd_blast3d", "mhd_blast3d")],
    "weno": [
        Run("richtmyer_meshkov", "richtmyer_meshkov_small", QUIET, workers=2),
        Run("taylor_green", "taylor_green", VORTEX),
        Run("no_subgrid", "taylor_green", {**VORTEX, "physics.subgrid": "none"},
            base="taylor_green"),
        Run("busy3d_ctu", "busy3d", {"time.max_steps": "8"}),
        *(Run(f"busy3d_{kind}", "busy3d", base="busy3d_ctu", keys={
            "time.max_steps": "8", "scheme.method": "weno", "scheme.convection": kind})
          for kind in ("hybrid", "weno"))],
    "parallel": [
        Run("sedov3d", "sedov3d"),
        Run("2_workers", "sedov3d", workers=2, base="sedov3d"),
        Run("2_workers_traced", "sedov3d", workers=2, options=("--trace", "trace.paje"),
            base="2_workers"),
        Run("2_ranks", "sedov3d", ranks=2, base="sedov3d")],
    "ranks": [
        tiled("2_centred", (2, 1, 1), 0.5), tiled("32_centred", (4, 4, 2), 0.5, "2_centred"),
        tiled("2_cornered", (2, 1, 1), 0), tiled("32_cornered", (4, 4, 2), 0, "2_cornered")],
    "vectors": [
        Run("widest", "busy3d", SHORT),
        *(Run(simd, "busy3d", {**SHORT, "runtime.simd": simd}, base="widest")
          for simd in ("avx2", "baseline"))],
    "choices": [
        Run("default", "explosion3d_amr", workers=2, base="1_worker"),
        Run("1_worker", "explosion3d_amr"),
        *(variant(name, {}, name) for name in ("prio", "eager", "dmda", "random")),
        variant("separate", {"runtime.fuse": "false"}),
        variant("barriers", {"runtime.barriers": "true"}),
        variant("hllc", {"scheme.riemann": "hllc"}),
        variant("max_patch_16", {"amr.max_patch": "16"}),
        variant("bundle_8000", {"runtime.bundle": "8000"}),
        variant("bundle_400000", {"runtime.bundle": "400000"})],
    "growth": [
        Run("2M_cells", "busy3d", cube(128, "64 32 32", 8)),
        Run("22M_cells", "busy3d", cube(280, "64 32 32", 8), base="2M_cells"),
        Run("1000_patches", "busy3d", cube(80, "8", 4)),
        Run("64000_patches", "busy3d", cube(320, "8", 4), base="1000_patches")],
    "sedov": [
        sedov(2, 60),
        Run("sedov128_uniform", "sedov3d", workers=2, keys={
            **sedov(2, 300).keys, "amr.max_level": "0", "domain.cells": "128 128 128"}),
        sedov(3, 120), sedov(4, 100), sedov(5, 40)],
}
