"""Running a case on one level, and measuring its last frame, for the comparison of methods."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

CASES = Path(__file__).resolve().parents[1] / "apps" / "cases"
Array = NDArray[np.float64]


@dataclass
class Frame:
    fields: dict[str, Array]
    spacing: float
    seconds: float
    steps: int
    energy_drift: float

    @property
    def nodes(self) -> Array:
        """In 1D."""
        if "node_lo" in self.fields:
            return np.append(self.fields["node_lo"], self.fields["node_hi"][-1])
        return self.spacing * np.arange(len(self.fields["density"]) + 1.0)

    @property
    def centres(self) -> Array:
        return np.convolve(self.nodes, [0.5, 0.5], "valid")


def read_fields(path: Path) -> tuple[dict[str, Array], float]:
    with h5py.File(path) as file:
        level = file["level_0"]
        names = [file.attrs[f"component_{c}"].decode() for c in range(file.attrs["num_components"])]
        first, last = np.array(list(level.attrs["prob_domain"])).reshape(2, -1)
        whole = np.zeros((len(names), *(last - first + 1)[::-1]))
        values, offsets = level["data:datatype=0"][:], level["data:offsets=0"][:]
        for box, start, end in zip(level["boxes"][:], offsets, offsets[1:]):
            lo, hi = (np.array(list(box)).reshape(2, -1) - first)[:, ::-1]
            part = whole[(slice(None), *(slice(a, b + 1) for a, b in zip(lo, hi)))]
            part[...] = values[start:end].reshape(part.shape)
        return dict(zip(names, whole)), float(level.attrs["dx"])


def run(program: Path, case: str, keys: dict[str, str]) -> Frame:
    with tempfile.TemporaryDirectory() as directory:
        command = [str(program), "--quiet", "--config", str(CASES / f"{case}.ini")]
        for key, value in {**keys, "output.dir": directory}.items():
            command += ["--set", f"{key}={value}"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        out = Path(directory)
        summary = json.loads((out / "summary.json").read_text())
        energy = np.loadtxt(out / "history.csv", delimiter=",", skiprows=1)[:, -1]
        return Frame(*read_fields(max(out.glob("plot_*.hdf5"))), summary["wall_seconds"],
                     summary["steps"], float(energy[-1] / energy[0] - 1))


def mean_error(frame: Frame, nodes: Array, density: Array) -> float:
    """In 1D, against a finer profile averaged over the frame's own cells."""
    mass = np.append(0, np.cumsum(density * np.diff(nodes)))
    expected = np.diff(np.interp(frame.nodes, nodes, mass))
    found = frame.fields["density"] * np.diff(frame.nodes)
    return float(abs(found - expected).sum() / (nodes[-1] - nodes[0]))


def leblanc(x: Array) -> tuple[Array, Array]:
    """The exact density and internal energy at t = 6: a rarefaction, a contact and a shock."""
    sound, cold = 1 / 3, 2e-10 / 3
    p = np.geomspace(1e-4, 1e-3, 10**6)
    u = 3 * sound * (1 - (15 * p)**0.2)
    star = int(np.argmin(abs(u - (p - cold) * np.sqrt(750 / (p + cold / 4)))))
    squeeze = (4 * p[star] + cold) / (p[star] + 4 * cold)
    speed = (x - 3) / 6
    ratio = np.clip(0.75 - speed / (4 * sound), (15 * p[star])**0.2, 1)
    regions = [speed < u[star], speed < u[star] * squeeze / (squeeze - 1)]
    density = np.select(regions, [ratio**3, 1e-3 * squeeze], 1e-3)
    return density, 1.5 * np.select(regions, [ratio**5 / 15, p[star]], cold) / density


def mach_stem(frame: Frame) -> tuple[float, float, float]:
    """The refraction's Mach stem: its length, and its angles to the reflected shock and to the
    interface. It joins the triple point to where the leading shock meets the resting interface."""
    p, dx = frame.fields["pressure"], frame.spacing
    y = (np.arange(len(p)) + 0.5) * dx
    ahead, behind = p[-1, -1], p[-1, int(0.9 / dx)]
    front = np.clip((p - ahead) / (behind - ahead), 0, 1)[:, int(0.9 / dx):].sum(axis=1) * dx
    front += int(0.9 / dx) * dx
    near = (y > 0.38) & (y < 0.46)
    foot_y = np.interp(0, (0.2975 + y * np.tan(np.radians(58)) - front)[near], y[near])
    foot = np.array([np.interp(foot_y, y, front), foot_y])

    columns = np.arange(int((front[-1] - 0.04) / dx), int((front[-1] - 0.01) / dx))
    above = y[:-1] > foot_y + 0.005
    falls = np.maximum(-np.diff(p[:, columns], axis=0)[above], 0)**4
    heights = (falls * (y[:-1][above, None] + dx / 2)).sum(axis=0) / falls.sum(axis=0)
    slope, offset = np.polyfit((columns + 0.5) * dx, heights, 1)
    stem = np.array([front[-1], slope * front[-1] + offset]) - foot
    direction = np.degrees(np.arctan2(stem[1], stem[0]))
    return (float(np.hypot(stem[0], stem[1])),
            float(180 + np.degrees(np.arctan(slope)) - direction), float(direction - 32))
