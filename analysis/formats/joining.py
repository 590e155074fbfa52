"""Find the files that a source stands for, and join those that each hold some of the cells."""

import os
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..recordings import make_recording, take_apart
from ..trains import Spikes, as_populations, side_by_side
from ..units import warn
from .files import noted, warn_left_out
from .format_detection import naming
from .phy import is_phy

# NEST names a file by its recorder's label and id, and then its thread.
_NEST_FILE = re.compile(r"(.+-\d+)-\d+\.(?:dat|gdf|spikes)(?:\.gz)?")
_EXTENSION = re.compile(r"(?:\.[A-Za-z]\w{0,7})?(?:\.gz)?$")


def paths_of(source: Any) -> list[Path]:
    """The files that a name, folder, pattern or list stands for."""
    if not isinstance(source, str | os.PathLike):
        listed = list(source) if isinstance(source, list | tuple | Iterator) else []
        if not listed or not all(isinstance(each, str | os.PathLike) for each in listed):
            raise TypeError("read takes a path, a list of paths, or a Neo Block or Segment")
        paths = [Path(each).expanduser() for each in listed]
        return [each for path in paths for each in ([path] if path.is_file() else paths_of(path))]
    path = Path(source).expanduser()
    if not path.exists():
        if matches := sorted(path.parent.glob(path.name)):
            return matches
        raise FileNotFoundError(f"there is no file {path}")
    if path.is_dir() and not is_phy(path):
        if files := sorted(each for each in path.iterdir() if _NEST_FILE.fullmatch(each.name)):
            return files
        if (path / "recording.json").exists():
            raise ValueError(f"{path} is from an exported program: open it with models.load")
    if found := _NEST_FILE.fullmatch(path.name):
        others = (_NEST_FILE.fullmatch(each.name) for each in path.parent.iterdir())
        if (threads := sum(bool(each and each[1] == found[1]) for each in others)) > 1:
            warn(f"{path.name} is one of {threads} threads' files. Read their folder to get all")
    return [path]


def joined(parts: dict[Path, xr.Dataset]) -> xr.Dataset:
    """Join files that each hold some of the cells, as NEST's threads write them."""
    spikes: dict[Path, Spikes] = {}
    traces: dict[str, list[xr.DataArray]] = {}
    for path, part in parts.items():
        own, own_traces = take_apart(part)
        if "trial" in part.dims or any("cell" not in each.dims for each in own_traces.values()):
            raise ValueError(f"{path} holds trials or channels, so it must be read alone")
        if own is not None and own.layout.size:
            spikes[path] = own
        for name, trace in own_traces.items():
            traces.setdefault(name, []).append(trace)
    with naming(f"these {len(parts)} files as one recording"):
        whole = {
            name: xr.concat(each, "cell", join="exact").sortby("cell")
            for name, each in traces.items()
        }
        recording = make_recording(_joined_spikes(spikes) if spikes or not traces else None, whole)
    lost = (str(name) for part in parts.values() for name in part if name not in recording)
    lost = (name for name in lost if not name.startswith(("spike_", "unobserved_")))
    warn_left_out(dict.fromkeys(lost, "of several files only the spikes and traces are joined"))
    remarks = (remark for part in parts.values() for remark in part.encoding.get("read_as", []))
    return noted(recording, *dict.fromkeys(remarks))


def _joined_spikes(parts: dict[Path, Spikes]) -> Spikes:
    if not parts:
        raise ValueError("none holds a spike")
    labels = [part.layout.cell.values for part in parts.values()]
    if len(parts) > 1 and all(each.tolist() == [0] for each in labels):  # A file per cell.
        labels = [np.array([name]) for name in _distinct_names(list(parts))]
    cells = np.concatenate(labels)
    recorders = [found[1] if (found := _NEST_FILE.fullmatch(p.name)) else "" for p in parts]
    if np.unique(cells).size < cells.size:
        times = sorted((part.time for part in parts.values() if part.time.size), key=np.min)
        if any(recorders) or all(one.max() < other.min() for one, other in pairwise(times)):
            raise ValueError(
                "some cells are in several of them. Name one of NEST's recorders, as in "
                "spikes-7-*, or put the parts of one session into one table"
            )
        return as_populations(dict(zip(_distinct_names(list(parts)), parts.values(), strict=True)))
    spikes = side_by_side(list(parts.values()), cells)
    if "" not in recorders and len(set(recorders)) > 1:
        spikes = spikes.described({"population": np.repeat(recorders, list(map(len, labels)))})
    return spikes.renumbered(cells.argsort().argsort(), spikes.layout.sortby("cell"))


def _distinct_names(paths: list[Path]) -> list[str]:
    """As little of the paths as tells them apart. Not all that follows a dot is an extension."""
    stems = [_EXTENSION.sub("", path.name, count=1) for path in paths]
    in_folders = [f"{path.parent.name}/{stem}" for path, stem in zip(paths, stems, strict=True)]
    ways = (stems, [path.name for path in paths], in_folders)
    return next((names for names in ways if len(set(names)) == len(paths)), list(map(str, paths)))
