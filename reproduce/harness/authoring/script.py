"""A figure script: what to simulate, how to draw it, and which claims it tests."""

import inspect
import io
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, NoReturn

import xarray as xr
from matplotlib.figure import Figure

from cortisync.analysis.base.wording import counted
from cortisync.analysis.plot.canvas import stamp, style
from cortisync.models import Model, ParameterError
from cortisync.models.engine.recordings import FORMAT_VERSION, as_netcdf, versions

from .claims import Claim
from .files import CLAIMS, COLLECTION, load_file, paper_folder
from .paper import Paper

_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_VARIANT_COLOR = "#a31d0a"


@dataclass(frozen=True)
class Script:
    """Declared as `SCRIPT` at the end of a file, with that file's `__file__` and `__doc__`.

    The docstring's first line is the title, and the rest is the caption. `experiment(model, seed)`
    returns the data, which `draw` plots and `claims` judges. Without `claims`, the function of
    that name in `claims/<the same file name>` beside the script is taken, if there is such a file.
    A script for claims made only in prose has no `draw`, and may itself lie in `claims/`.

    The experiment gets one model for each class in `models`, by default the paper's main class. If
    it has the keywords `jobs` and `scheduler`, it runs in the main process and shares out its own
    work. `caveat` is printed under the figure in place of the paper's.
    """

    paper: Paper
    file: str
    doc: str | None
    experiment: Callable[..., xr.Dataset]
    draw: Callable[[xr.Dataset], Figure] | None = None
    claims: Callable[[xr.Dataset], Iterable[Claim]] | None = None
    models: tuple[type[Model], ...] = ()
    caveat: str | None = None

    def __post_init__(self) -> None:
        try:
            inspect.signature(self.experiment).bind(*self.classes, 0, **self._workers())
        except TypeError:
            raise ParameterError(
                f"The experiment must take {counted(len(self.classes), 'model')} and then the "
                "seed: one for each class in the Script's `models`, or the first in the Paper's."
            ) from None
        own = Path(self.file).resolve()
        if self.claims is None and (beside := own.parent / CLAIMS / own.name).is_file():
            # Imported only when it is needed, since it may import the script itself.
            object.__setattr__(self, "claims", partial(_claims_in, beside))

    @property
    def folder(self) -> Path:
        """The paper's folder, which holds the record."""
        return paper_folder(self.file)

    @property
    def footer(self) -> str:
        """The caveat. That of a paper of the collection is not printed on a user's figure."""
        is_ours = (COLLECTION / self.paper.name / "__init__.py").exists()
        if is_ours and not self.folder.is_relative_to(COLLECTION):
            return ""
        return self.paper.caveat if self.caveat is None else self.caveat

    @property
    def classes(self) -> tuple[type[Model], ...]:
        """The paper's classes of which the experiment takes a model each."""
        return self.models or self.paper.models[:1]

    @property
    def has_workers(self) -> bool:
        return "scheduler" in inspect.signature(self.experiment).parameters

    def _workers(self, jobs: int | None = None, scheduler: str | None = None) -> dict[str, Any]:
        return {"jobs": jobs, "scheduler": scheduler} if self.has_workers else {}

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

    def measure(self, models: Sequence[Model], seed: int, **workers: Any) -> xr.Dataset:
        """The experiment's data, with the attributes that say where it came from."""
        data = self.experiment(*models, seed, **self._workers(**workers)).copy()
        data.attrs |= {
            "format_version": FORMAT_VERSION,
            "paper": self.paper.name,
            "figure": self.name,
            "seed": seed,
            "versions": versions(),
        }
        if self.footer:
            data.attrs["caveat"] = self.footer
        for variable in data.variables.values():
            variable.attrs.setdefault("units", "1")
        return data

    def figure(self, data: xr.Dataset, variant: str = "") -> Figure | None:
        """The drawing, stamped with the `footer` and the changes of a `variant`."""
        if self.draw is None:
            return None
        with style():
            figure = self.draw(data)
            notice = variant and f"VARIANT, not the paper's own model: {variant:.400}. "
            whose = "Of the paper's own model: " * bool(variant and self.footer)
            stamp(figure, notice.replace("$", r"\$") + whose + self.footer)
            if variant:
                figure.texts[-1].set_color(_VARIANT_COLOR)
        return figure

    def files(
        self, data: xr.Dataset, variant: str = "", svg: bool = False
    ) -> Iterator[tuple[str, bytes]]:
        """The name and content of the data's file, then of the drawing's."""
        yield f"{self.name}.nc", as_netcdf(data)
        if figure := self.figure(data, variant):
            for kind in ["png", "pdf", *["svg"] * svg]:
                with style():
                    figure.savefig(
                        content := io.BytesIO(), format=kind, metadata=_UNDATED.get(kind)
                    )
                # Laying out is half the cost of saving, and once is enough.
                figure.set_layout_engine("none")
                yield f"{self.name}.{kind}", content.getvalue()


def _claims_in(path: Path, data: xr.Dataset) -> Iterable[Claim]:
    if not callable(claims := getattr(load_file(path), "claims", None)):
        raise ParameterError(f"{path} must define the function claims(data).")
    return claims(data)
