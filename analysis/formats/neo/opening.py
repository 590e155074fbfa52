"""Open a file or folder with whichever of Neo's readers suits it."""

import warnings
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import xarray as xr

from ..files import Options, noted
from .reading import from_neo


def _correct_neuroscope(file: Any) -> None:
    """Neo gives the field potentials the rate of the wide band."""
    if Path(file.data_file_path).suffix != ".dat":
        rate = ElementTree.parse(file.xml_file_path).findtext("fieldPotentials/lfpSamplingRate")
        if not rate:
            raise ValueError("its XML file gives no lfpSamplingRate")
        file.header["signal_channels"]["sampling_rate"] = float(rate)
        file._sampling_rate = float(rate)  # noqa: SLF001


def _correct_brainvision(file: Any) -> None:
    """Neo does not scale floating-point samples, and does not know that the default unit is µV."""
    from neo.rawio.brainvisionrawio import read_brainvsion_soup

    header = read_brainvsion_soup(file.filename)
    for key, usual in (("DataType", "TIMEDOMAIN"), ("SegmentationType", "NOTSEGMENTED")):
        if (found := header["Common Infos"].get(key, usual)) != usual:
            raise ValueError(f"it is no continuous recording, as its {key} is {found}")
    lines = {key.lower(): line for key, line in header["Channel Infos"].items()}
    for channel in file.header["signal_channels"]:
        resolution, unit = [*lines[f"ch{channel['id']}"].split(","), "", "", ""][2:4]
        channel["gain"], channel["units"] = float(resolution or 1), unit.replace("µ", "u") or "uV"


# The readers whose rates, units and blocks were compared with the description of their format.
_CHECKED = {
    "BrainVisionIO": _correct_brainvision,
    "NeuroScopeIO": _correct_neuroscope,
    **dict.fromkeys(["OpenEphysBinaryIO", "NeoMatlabIO", "NixIO"]),
}
_PASS_A_BLOCK = "Open it with Neo, check its rate and units, and pass the Block to analysis.read"


def neo_readers(path: Path) -> list[Any]:
    """The readers that know a file's extension, or those in a folder. Without Neo there is none."""
    try:
        from neo.io import iolist
    except ImportError:
        return []
    files = [*path.glob("*"), *path.glob("*/*")] if path.is_dir() else [path]
    endings = {each.suffix.lower().lstrip(".") for each in files} - {"", "txt", "csv", "tsv"}
    return [
        reader
        for reader in iolist
        if endings & {each.lower() for each in reader.extensions}
        and (reader.mode == "dir" or not path.is_dir())
    ]


def open_with_neo(path: Path, readers: list[Any], options: Options) -> xr.Dataset:
    failures = []
    for reader in (each for each in readers if each.__name__ in _CHECKED):
        name = reader.__name__
        if reader.mode == "dir" and not path.is_dir():
            failures.append(f"{name} needs the whole folder")
            continue
        try:
            with warnings.catch_warnings(record=True) as heard:
                blocks = _blocks(reader, path)
        except Exception as error:  # A reader that is given another format may raise anything.
            failures.append(f"{name} says {str(error)[:150] or type(error).__name__!r}")
            continue
        for each in heard:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        if len(blocks) > 1:
            raise ValueError(f"it holds {len(blocks)} experiments, each a Block. {_PASS_A_BLOCK}")
        try:
            recording = from_neo(blocks[0], options)
        except (OSError, IndexError, KeyError, AssertionError) as error:
            raise ValueError(f"it is damaged or cut short ({name} says {error})") from error
        if not recording.data_vars:
            raise ValueError("it holds neither spikes nor a signal that can be read")
        return noted(recording, f"the file with Neo's {name}")
    if others := [each.__name__ for each in readers if each.__name__ not in _CHECKED]:
        failures.append(f"the extension is known to {', '.join(others)}. {_PASS_A_BLOCK}")
    raise ValueError(f"Neo cannot open it with a reader that we checked: {'; '.join(failures)}")


def _blocks(reader: Any, path: Path) -> list[Any]:
    if reader.__module__ == "neo.io.nixio":  # By default it opens a file for writing.
        with reader(str(path), mode="ro") as file:
            blocks = file.read()
    else:
        file = reader(str(path))
        if correct := _CHECKED[reader.__name__]:
            correct(file)
        if reader.support_lazy:  # Its `read` would return only the first Block.
            blocks = [file.read_block(number, lazy=True) for number in range(file.block_count())]
        else:
            blocks = file.read()
    if not any(len(block.segments) for block in blocks):
        raise ValueError("there is no Segment")
    return blocks
