"""What the columns' network stands on: the resting state, the cells' labels, and the checks."""

import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from brian2 import BrianObject, NeuronGroup, ms

from ..engine.definition import elapsed, whole_steps
from ..engine.errors import ParameterError
from ..engine.limits import require_memory
from .measuring import apparatus
from .parameters import ColumnsParameters
from .wiring import COLUMN_SIZE, RS_CELLS

#: The unit of time in the paper's equations, time constants and delays.
UNIT = 0.2 * ms
#: The longest step at which each method gives the rhythm that shorter steps give.
LONGEST_STEP = {"rk4": 0.02 * ms, "rk2": 0.01 * ms}
#: A method damps a mode only while the step times the mode's decay rate is below this.
_STABLE_UP_TO = {"rk4": 2.78, "rk2": 2.0}
_PER_COLUMN = ("V_RR", "V_RF", "P_stim", "A_stim", "omega")
_BYTES_PER_SYNAPSE = 200  # At the peak, while the wiring is drawn and handed to Brian2.
_SYNAPSES_PER_COLUMN = 250  # With those that stimulate and measure.


@dataclass(frozen=True)
class ColumnsLayout(ColumnsParameters):
    """The base of `Columns`."""

    method: ClassVar[str]
    populations = ("cells",)

    def namespace(self) -> dict[str, Any]:
        return super().namespace() | {"unit": UNIT}

    def make_measures(self, cells: NeuronGroup) -> list[BrianObject]:
        """What works out each column's field, synchrony and rate during the run."""
        end = round(elapsed(self) / self.dt) + self.steps("duration")
        measured = range(self.steps("transient", at_least=0), end)
        return apparatus(cells, self.rest["x"], self.dt, self.steps("bin_width"), measured)

    @property
    def rest(self) -> dict[str, float]:
        """The fixed point without input. Where there are three, it is the most hyperpolarised."""
        roots = np.roots([self.a, self.d - self.b, self.s, -self.c - self.s * self.x0])
        x = float(roots[roots.imag == 0].real.min())
        return {"x": x, "y": self.c - self.d * x**2, "z": self.s * (x - self.x0)}

    @property
    def is_RS(self) -> np.ndarray:
        return np.arange(self.columns * COLUMN_SIZE) % COLUMN_SIZE < RS_CELLS

    def bounds(self) -> dict[str, tuple[float, float]]:
        return {"cells.x": (-20, 20)}  # A spike peaks near 2.

    def cell_labels(self) -> dict[str, np.ndarray]:
        return {
            "population": np.where(self.is_RS, "RS", "FS"),
            "in_column": np.arange(self.columns).repeat(COLUMN_SIZE),
        }

    def per_column(self, name: str) -> Any:
        """The value of a parameter for each column."""
        return getattr(self, name) * np.ones(self.columns)

    @property
    def is_coupled(self) -> bool:
        return self.iV_RR > 0 and self.columns > 1

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_step()
        self._check_sizes()
        self._check_times()
        if (self.per_column("A_stim") > self.per_column("P_stim")).any():
            raise ParameterError("A_stim must not exceed P_stim, or the input rate turns negative.")
        if self.iRR_contacts > self.iRR_targets:
            raise ParameterError(f"iRR_contacts must be at most iRR_targets, {self.iRR_targets}.")

    def _check_sizes(self) -> None:
        for name in _PER_COLUMN:
            if np.shape(value := getattr(self, name)) not in ((), (self.columns,)):
                raise ParameterError(
                    f"{name} has {len(value)} values, but columns is {self.columns}. Give one "
                    "value, or one per column, and write decimals with a point."
                )
        between = self.is_coupled * (self.columns - 1) * self.iRR_sources * self.iRR_contacts
        require_memory(
            _BYTES_PER_SYNAPSE * self.columns * (_SYNAPSES_PER_COLUMN + between),
            f"The synapses of {self.columns:,} columns",
            "Use fewer columns." + " With iV_RR = 0 there are none between them." * self.is_coupled,
        )

    def _check_times(self) -> None:
        for name in ("delay_RR", "delay_RF", "delay_FR", "delay_iRR"):
            if getattr(self, name) <= self.dt / 2:
                raise ParameterError(
                    f"{name} of {getattr(self, name) / ms:g} ms would round to zero steps of "
                    f"{self.dt / ms:g} ms. Lengthen it or shorten dt."
                )
        for kind in ("RS", "FS"):
            if not self.dt <= getattr(self, f"tau_2_{kind}") < getattr(self, f"tau_1_{kind}"):
                raise ParameterError(
                    f"tau_2_{kind} must be at least dt and below tau_1_{kind}, since the current "
                    "is exp(-t/tau_1) - exp(-t/tau_2)."
                )
        if self.coupling_off is not None and self.coupling_off <= self.coupling_on:
            raise ParameterError("coupling_off must come after coupling_on.")
        whole_steps("transient", self.transient, self.bin_width, at_least=0)

    def _check_step(self) -> None:
        """The cell is stiff at rest, and too long a step loses the rhythm with all still finite."""
        method, dt, x = self.method, self.dt, self.rest["x"]
        if method not in LONGEST_STEP:
            warnings.warn(
                f"The method {method!r} is not known to converge for these cells: Euler's loses "
                "the alpha rhythm at 0.01 ms and still weakens it at 0.002 ms. Use 'rk4', or "
                "confirm the result with a shorter dt.",
                stacklevel=2,
            )
        elif dt > LONGEST_STEP[method] * (1 + 1e-9):
            raise ParameterError(
                f"dt must be at most {LONGEST_STEP[method] / ms:g} ms with the method {method!r}, "
                f"not {dt / ms:g} ms. Longer steps give wrong results, even where they are finite."
            )
        # Of x and y, as z is slow. The lower x is, the stiffer is the cell.
        jacobian = [[2 * self.b * x - 3 * self.a * x**2, 1], [-2 * self.d * x, -1]]
        fastest = -np.linalg.eigvals(jacobian).real.min() / UNIT
        if fastest * dt > (limit := _STABLE_UP_TO.get(method, 2.0)):
            raise ParameterError(
                f"dt must be below {limit / fastest / ms:.2g} ms for cells that rest at "
                f"x = {x:.2f}, where a step of {dt / ms:g} ms is unstable."
            )
