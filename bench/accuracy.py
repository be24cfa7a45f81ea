"""Error against time on one core: a sound wave in 3D, and Shu and Osher's problem."""

import argparse
import csv
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from bench import print_table
from matplotlib.figure import Figure
from profiles import Frame, run

SHARPEST = {"scheme.reconstruction": "weno_z", "scheme.flattening": "false",
            "scheme.artificial_viscosity": "0"}
METHODS: dict[str, dict[str, str]] = {
    "ctu": {}, "split": {"scheme.method": "split"},
    "split, weno_z": {"scheme.method": "split", **SHARPEST}, "weno": {"scheme.method": "weno"}}
TITLES = {"oblique_wave": "sound wave in 3D", "shu_osher": "Shu and Osher"}

# By problem and then by name: the cells along x, the error and the seconds of each run.
Curves = dict[str, dict[str, list[tuple[int, float, float]]]]


def wave_error(frame: Frame) -> float:
    """Relative to the amplitude."""
    density = frame.fields["density"]
    z, y, x = (np.indices(density.shape) + 0.5) * frame.spacing
    return float(abs((density - 1) / 1e-6 - np.sin(2 * np.pi * (x + 2 * y + 2 * z) / 3)).mean())


def measure(program: Path, case: str, grids: list[tuple[int, ...]],
            error: Callable[[Frame], float]) -> dict[str, list[tuple[int, float, float]]]:
    def point(keys: dict[str, str], cells: tuple[int, ...]) -> tuple[int, float, float]:
        frames = [run(program, case, {**keys, "domain.cells": " ".join(map(str, cells))})
                  for _ in range(3)]
        return cells[0], error(frames[0]), sorted(frame.seconds for frame in frames)[1]
    return {name: [point(keys, cells) for cells in grids] for name, keys in METHODS.items()}


def draw(curves: Curves, path: Path) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    for axes, (case, named) in zip(figure.subplots(1, len(curves)), curves.items()):
        for name, points in named.items():
            _, errors, seconds = zip(*points)
            axes.loglog(seconds, errors, "o-" if name in METHODS else "s--", label=name)
        axes.set(title=TITLES[case], xlabel="seconds on one core", ylabel="mean error in density")
    figure.axes[0].legend(fontsize=8)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=Path("apps/tamarack"))
    parser.add_argument("--out", type=Path, default=Path("accuracy.png"))
    parser.add_argument("--reference", type=Path,
                        help="Shu and Osher's density on 12,800 cells, one to a line; the default "
                             "is a run of weno")
    parser.add_argument("--peers", type=Path,
                        help="a CSV file of other codes' runs: case, name, cells, error, seconds")
    arguments = parser.parse_args()
    program = arguments.program.resolve()
    os.environ["STARPU_NCPU"] = "1"
    fine = {"scheme.method": "weno", "scheme.convection": "weno", "domain.cells": "12800"}
    reference = (np.loadtxt(arguments.reference) if arguments.reference
                 else run(program, "shu_osher", fine).fields["density"])

    def shock_error(frame: Frame) -> float:
        density = frame.fields["density"]
        return float(abs(density - reference.reshape(len(density), -1).mean(axis=1)).mean())

    curves = {"oblique_wave": measure(program, "oblique_wave",
                                      [(2 * n, n, n) for n in (16, 32, 64)], wave_error),
              "shu_osher": measure(program, "shu_osher",
                                   [(n,) for n in (400, 800, 1600, 3200)], shock_error)}
    if arguments.peers:
        for case, name, cells, error, seconds in csv.reader(
                arguments.peers.read_text(encoding="utf-8").splitlines()):
            curves[case].setdefault(name, []).append((int(cells), float(error), float(seconds)))
    print_table(["case", "method", "cells", "error", "seconds"],
                [[case, name, str(cells), f"{error:.2e}", f"{seconds:.3f}"]
                 for case, named in curves.items() for name, points in named.items()
                 for cells, error, seconds in points])
    draw(curves, arguments.out)


if __name__ == "__main__":
    main()
