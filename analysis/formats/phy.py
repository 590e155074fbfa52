"""Read the folder that Kilosort writes and Phy curates."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ..limits import MAX_SPIKES, require_at_most
from ..recordings import make_recording
from ..trains import labelled_spikes
from .files import Options, noted, warn_left_out
from .text.decoding import decoded

_WAVEFORM_FILES = ("amplitudes", "templates", "pc_features", "template_features", "spike_positions")
_SAMPLE_RATE = re.compile(
    r"""^\s*sample_rate\s*=\s*(?:[\w.]*float\d*\()?["']?(\d[\d_]*\.?\d*(?:[eE][+-]?\d+)?)["']?\)?"""
    r"\s*;?\s*(?:#.*)?$",
    re.MULTILINE,
)


def is_phy(folder: Path) -> bool:
    return (folder / "spike_times.npy").exists()


def read_phy(folder: Path, options: Options) -> xr.Dataset:
    """Return every cluster as a cell, noise included, with its `group`."""
    samples = _column(folder / "spike_times.npy")
    # Until Phy has saved a curation, the clusters are Kilosort's templates.
    if not (source := _first_of(folder, "spike_clusters.npy", "spike_templates.npy")):
        raise ValueError("it has neither spike_clusters.npy nor spike_templates.npy")
    clusters = _column(source)
    if clusters.size != samples.size:
        counts = f"{samples.size:,} spikes and {source.name} {clusters.size:,}"
        raise ValueError(f"spike_times.npy has {counts}, so they are not of the same sorting")
    if samples.dtype.kind == "f" and (samples != np.rint(samples)).any():
        raise ValueError("spike_times.npy must hold sample numbers, but it has fractions")
    if samples.dtype == np.uint64:  # Kilosort can place a spike just before the first sample.
        samples = samples.astype(np.int64)

    spikes = labelled_spikes(samples.astype(float) / _sampling_rate(folder, options), clusters)
    if groups := _groups(folder):
        cells = spikes.layout.cell.values.tolist()
        spikes = spikes.described({"group": [groups.get(cell, "unsorted") for cell in cells]})
    unread = [f"{name}.npy" for name in _WAVEFORM_FILES if (folder / f"{name}.npy").exists()]
    warn_left_out(dict.fromkeys(unread, "a recording holds the times of spikes, not their shapes"))
    return noted(make_recording(spikes), f"spike_times.npy as spikes, and {source.name} as cells")


def _first_of(folder: Path, *names: str) -> Path | None:
    return next((folder / name for name in names if (folder / name).exists()), None)


def _column(path: Path) -> np.ndarray:
    try:
        values = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError) as error:
        raise ValueError(f"{path.name} is damaged or cut short") from error
    if values.dtype.kind not in "iuf" or sum(size > 1 for size in values.shape) > 1:
        raise ValueError(f"{path.name} must be one column of numbers")
    require_at_most(values.size, MAX_SPIKES, "spikes")
    return np.array(values).ravel()


def _sampling_rate(folder: Path, options: Options) -> float:
    """The rate that the user gives, or else that in params.py, which is never run."""
    if options.sampling_rate:
        return options.sampling_rate
    path = folder / "params.py"
    found = _SAMPLE_RATE.findall(decoded(path).decode()) if path.exists() else []
    if not found or not float(found[-1]):
        cause = "gives no plain number as sample_rate" if path.exists() else "is missing"
        raise ValueError(f"its params.py {cause}. Give the rate in Hz, as in sampling_rate=30000")
    return float(found[-1])


def _groups(folder: Path) -> dict[int, str]:
    """Phy's curated labels, or those of its first version, or else Kilosort's own."""
    curated = "cluster_group.tsv", "cluster_groups.csv", "cluster_info.tsv"
    if not (path := _first_of(folder, *curated, "cluster_KSLabel.tsv")):
        return {}
    lines = [line for line in decoded(path).decode().lower().splitlines() if line.strip()]
    rows = [[field.strip(' "') for field in re.split(r"[\t,;]", line)] for line in lines]
    if len(rows) < 2:
        return {}
    table = pd.DataFrame(rows[1:]).rename(columns=dict(enumerate(rows[0]))).fillna("")
    cluster, group = (
        next((name for name in names if name in table), None)
        for names in (("cluster_id", "id"), ("group", "kslabel"))
    )
    if not (cluster and group and table[cluster].str.isdecimal().all()):
        raise ValueError(f"{path.name} must have the columns cluster_id and group")
    return {int(c): g for c, g in zip(table[cluster], table[group], strict=True) if g}
