"""A figure script: what to simulate, how to draw it, and which claims it tests."""

import inspect
import io
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache as once
from importlib.metadata import distribution
from pathlib import Path
from typing import NoReturn

import xarray as xr
from matplotlib.figure import Figure

from cortisync import analysis, models
from cortisync.models.engine.recordings import (
    FORMAT_VERSION,
    as_netcdf,
    open_dataset,
    save,
    versions,
)
from cortisync.models.engine.running import cache, compiler_identity, find_compiler

from . import plots
from .claims import Claim
from .paper import Paper

_PACKAGES = [Path(str(each.__file__)).resolve().parent for each in (models, analysis)]
_PACKAGES.append(Path(__file__).resolve().parents[1])


@dataclass(frozen=True)
class Script:
    """Declared as `SCRIPT` at the end of a file, with that file's `__file__` and `__doc__`.

    The docstring's first line is the title, and the rest is the caption. `experiment(seed)`
    returns the data, which `draw` plots and `claims` judges. A script for claims made only in
    prose has no `draw`.
    """

    paper: Paper
    file: str
    doc: str | None
    experiment: Callable[[int], xr.Dataset]
    draw: Callable[[xr.Dataset], Figure] | None = None
    claims: Callable[[xr.Dataset], Iterable[Claim]] | None = None

    @property
    def name(self) -> str:
        return Path(self.file).stem

    @property
    def title(self) -> str:
        return inspect.cleandoc(self.doc or self.name).partition("\n")[0].removesuffix(".")

    @property
    def caption(self) -> str:
        return " ".join(inspect.cleandoc(self.doc or "").partition("\n")[2].split())

    def run(self) -> NoReturn:
        """Run this script as `cortisync reproduce` would, with the same options."""
        (command,) = distribution("cortisync").entry_points.select(name="cortisync")
        sys.exit(command.load()(["reproduce", self.file, *sys.argv[1:]]))

    def produce(self, seed: int) -> tuple[dict[str, bytes], list[Claim]]:
        """The script's files by name, and its claims."""
        data = self._data(seed)
        files = {f"{self.name}.nc": as_netcdf(data)}
        if self.draw:
            with plots.style():
                figure = self.draw(data)
                plots.stamp(figure, self.paper.caveat)
                for kind, metadata in {"png": {}, "pdf": {"CreationDate": None}}.items():
                    figure.savefig(content := io.BytesIO(), format=kind, metadata=metadata)
                    files[f"{self.name}.{kind}"] = content.getvalue()
        return files, list(self.claims(data)) if self.claims else []

    def _data(self, seed: int) -> xr.Dataset:
        """The experiment's data, which for the built-in scripts is cached.

        Their recordings add up to more than the cache holds, while the data is small. Only for
        them is it known which code the data depends on.
        """
        compiler = find_compiler()
        if compiler is None or not Path(self.file).resolve().is_relative_to(_PACKAGES[-1]):
            return self._measure(seed)
        context = [product_fingerprint(), compiler_identity(*compiler), versions()]
        key = cache.fingerprint([self.paper.name, self.name, str(seed), *context])

        def create(folder: Path) -> None:
            save(self._measure(seed), folder / "data.nc")

        with cache.entry("figure", key, create) as folder:
            return open_dataset(folder / "data.nc")

    def _measure(self, seed: int) -> xr.Dataset:
        data = self.experiment(seed).copy()
        data.attrs |= {
            "format_version": FORMAT_VERSION,
            "paper": self.paper.name,
            "figure": self.name,
            "seed": seed,
            "versions": versions(),
        }
        if self.paper.caveat:
            data.attrs["caveat"] = self.paper.caveat
        for variable in data.variables.values():
            variable.attrs.setdefault("units", "1")
        return data


@once
def product_fingerprint() -> str:
    """A fingerprint of all of cortisync's code."""
    files = [
        path
        for package in _PACKAGES
        for path in sorted(package.rglob("*"))
        if path.suffix in (".py", ".h", ".cpp", ".j2")
    ]
    return cache.fingerprint(path.read_bytes() for path in files)
