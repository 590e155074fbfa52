"""Tell a file's format from its first bytes and its name, and hand it to that format's reader."""

import gzip
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import xarray as xr

from ..limits import MAX_TEXT_BYTES, require_at_most
from .files import Options
from .hdf5 import read_hdf5
from .neo.opening import neo_readers, open_with_neo
from .phy import is_phy, read_phy
from .text.decoding import is_text
from .text.tables import read_table

_HDF5, _NETCDF3, _GZIP = b"\x89HDF", (b"CDF\x01", b"CDF\x02"), b"\x1f\x8b"
_TABLES = ("", ".csv", ".tsv", ".txt", ".dat", ".gdf", ".spikes")  # for which Neo is not imported
_THEN = "and call as_spikes or as_signal"
_OTHER_KINDS = {
    rb"PK\x03\x04.{26}[^\0]*?\.npy|\x93NUMPY": f"it holds NumPy arrays. Use np.load, {_THEN}",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "it is a workbook or archive. Save the table as CSV",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!|.{257}ustar[\0 ]": (
        "it is compressed or an archive. Unpack it first"
    ),
    rb"MATLAB 7\.3 MAT": f"it holds MATLAB's arrays. Load them with h5py, {_THEN}",
    rb"MATLAB \d\.\d MAT": f"it holds MATLAB's arrays. Load them with scipy.io.loadmat, {_THEN}",
    rb"\x80[\x02-\x05]|c[\w.]+\n\w+\np0\n|\([dl]p0\n": (
        "it is a Python pickle, which can run any code and is never opened. If you trust it, load "
        "it yourself, and pass a Neo Block to read or arrays to as_spikes"
    ),
    rb"PAR1|ARROW1": "it is a Parquet or Arrow table. Load it with pandas, and save it as CSV",
    rb"SQLite format": "it is an SQLite database. Save the table as CSV",
    rb"\s*<(?:\?xml|!DOCTYPE|html)": "it is XML or HTML. Save the table as CSV",
    rb"%PDF|\x89PNG|\xff\xd8\xff": "it is a document or picture, and holds no data to read",
    rb'(?=\s*\{\s*").*?"(?:simData|simConfig|netpyne_version)"': (
        'it is NetPyNE\'s JSON. With data = json.load(file)["simData"], call '
        'as_spikes(np.array(data["spkt"]) / 1000, data["spkid"])'
    ),
    rb'\s*(?:\{\s*"|\[\s*(?:[\[{"]|[-+.\deE]+\s*,))': f"it is JSON. Use json.load, {_THEN}",
}


@contextmanager
def naming(name: Any) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"cannot read {name}: {error}") from error


def read_path(path: Path, options: Options) -> xr.Dataset:
    with naming(path):
        if path.is_dir():
            return _read_folder(path, options)
        if (path.suffix == ".npy" or path.name == "params.py") and is_phy(path.parent):
            return read_phy(path.parent, options)
        if not path.is_file():
            raise ValueError("it is no ordinary file")
        if not _head(path).startswith(_GZIP):
            return _read_file(path, options)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            name = path.stem if path.suffix.lower() == ".gz" else path.name
            return _read_file(_unpacked(path, Path(folder, name)), options)


def _read_folder(folder: Path, options: Options) -> xr.Dataset:
    if is_phy(folder):
        return read_phy(folder, options)
    if readers := neo_readers(folder):
        return open_with_neo(folder, readers, options)
    raise ValueError(
        "it holds neither NEST's files nor Kilosort's spike_times.npy, nor a recording that Neo "
        'knows. For a file per cell, give a pattern such as "folder/*.txt"'
    )


def _read_file(path: Path, options: Options) -> xr.Dataset:
    head, suffix = _head(path), path.suffix.lower()
    if head.startswith((_HDF5, *_NETCDF3)) or suffix in (".nwb", ".nc"):
        return read_hdf5(path, options, is_classic=head.startswith(_NETCDF3))
    start = head.removeprefix(b"\xef\xbb\xbf")
    advice = next((a for mark, a in _OTHER_KINDS.items() if re.match(mark, start, re.DOTALL)), "")
    may_be_table = not advice and (is_text(head) or bool(options.encoding))
    is_table = may_be_table and suffix in _TABLES and not path.with_suffix(".xml").exists()
    if not is_table and (readers := neo_readers(path)):
        if not advice and not may_be_table:
            return open_with_neo(path, readers, options)
        with suppress(ValueError):  # Neo's formats include some of MATLAB, XML and plain text.
            return open_with_neo(path, readers, options)
    if advice:
        raise ValueError(advice)
    return read_table(path, options)


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _unpacked(path: Path, target: Path) -> Path:
    try:
        with gzip.open(path) as source, target.open("wb") as file:
            while block := source.read(2**24):
                require_at_most(file.tell() + len(block), MAX_TEXT_BYTES, "or more unpacked bytes")
                file.write(block)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"it is a gzip file that is damaged or cut short ({error})") from error
    return target
