"""What the sheet's network stands on: where its cells lie, how trials follow, and the checks."""

import re
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from brian2 import Clock, Hz, Network, NeuronGroup, Quantity, Synapses, metre, mm, ms, mV

from ..engine.codegen import require_zero
from ..engine.definition import Trials, whole_steps
from ..engine.errors import ParameterError, unknown
from ..engine.limits import require_memory
from .parameters import SheetParameters
from .wiring import SLACK, Pathway, grid

_GROUPS = ("cells", "feedback", "feedforward")
_BYTES_PER_ELEMENT = 200  # A cell or synapse is held in Python, in the input files and in C++.
_BYTES_PER_SPIKE, _TYPICAL_RATE = 60, 20 * Hz


def _changing(group: NeuronGroup | Synapses) -> set[str]:
    """The variables that have a differential equation, event-driven or not."""
    both = group.equations, getattr(group, "event_driven", None)
    return {name for each in both if each for name in each.diff_eq_names}


@dataclass(frozen=True)
class SheetLayout(SheetParameters):
    """The base of `Sheet`."""

    reset: ClassVar[str]
    own_reset: ClassVar[dict[str, str]]
    initial_values: ClassVar[dict[str, str]]
    interneuron_equations: ClassVar[str]
    populations: ClassVar[tuple[str, ...]] = _GROUPS

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("tau_e", "tau_cl", "tau_k"):
            if getattr(self, name) <= self.tau_open:
                raise ParameterError(f"{name} must be longer than tau_open ({self.tau_open}).")
        if self.ramp_end <= self.ramp_start:
            raise ParameterError(f"ramp_end must come after ramp_start ({self.ramp_start}).")
        for name in ("horizontal_velocity_bounds", "inhibitory_velocity_bounds"):
            if not getattr(self, name)[0] <= 1 <= getattr(self, name)[1]:
                raise ParameterError(f"{name} are factors on the mean, so they must enclose 1.")
        for name in ("input_rate", "baseline_rate"):
            if getattr(self, name) * self.dt > 0.5:
                raise ParameterError(
                    f"{name} is limited to {0.5 / self.dt}, since a fibre fires at most once in "
                    "a step. Use a smaller dt."
                )
        self._check_size()
        self._check_bar()
        self._check_resets()

    @property
    def extent(self) -> Quantity:
        """The (x, y) position of the last cell. The first lies at (0, 0)."""
        return np.array([self.columns - 1, self.rows - 1]) * self.spacing

    def positions(self) -> Quantity:
        """The (x, y) of each cell of a population. Its number is `rows` × column + row."""
        return grid(np.arange(self.columns) * self.spacing, np.arange(self.rows) * self.spacing)

    def fibre_positions(self) -> Quantity:
        """The (x, y) of each input fibre, on a lattice that is centred across the sheet."""
        counts = np.floor(self.extent / self.fibre_spacing + 1e-6) + 1
        x, y = (np.arange(n) * step for n, step in zip(counts, self.fibre_spacing, strict=True))
        return grid(x, y + (self.extent[1] - y[-1]) / 2)

    def under_bar(self, x: Quantity, y: Quantity) -> np.ndarray:
        """Which of these places the bar covers."""
        along = abs(x - self.bar_start - self.bar_length / 2) - SLACK * metre
        across = abs(y - self.extent[1] / 2) - SLACK * metre
        covered = (along <= self.bar_length / 2) & (across <= self.bar_width / 2)
        if self.bar == "broken":
            return covered & (along > self.bar_gap / 2)
        return covered & (self.bar != "none")

    def pathways(self) -> dict[str, Pathway]:
        raise NotImplementedError

    @property
    def period(self) -> Quantity:
        """A trial and a silent pause, in which spikes under way arrive and cells recover."""
        conduction = max(each.longest_conduction for each in self.pathways().values())
        needed = max(conduction + self.synaptic_delay + self.dt, self.refractory)
        # A round figure, so that the usual values of record_every divide the period.
        pause = np.ceil(needed / (10 * ms) - 1e-9) * 10 * ms
        return self.trial_duration + np.ceil(pause / self.dt - 1e-6) * self.dt

    @property
    def duration(self) -> Quantity:
        return self.trials * self.period

    def trial_layout(self) -> Trials:
        return Trials(self.trials, self.trial_duration, self.period)

    def namespace(self) -> dict[str, Any]:
        return super().namespace() | {
            "trial_steps": self.steps("trial_duration"),
            "period_steps": whole_steps("period", self.period, self.dt),
        }

    def restart_each_trial(self, group: NeuronGroup | Synapses, clock: Clock | None = None) -> None:
        """Start a group's differential equations from `initial_values`, or zero, in each trial.

        A weight w keeps what it has learned. Other variables restart only if they are named.
        """
        names = _changing(group) - ({"w"} if isinstance(group, Synapses) else set())
        names |= group.equations.parameter_names & self.initial_values.keys()
        lines = [f"{name} = {self.initial_values.get(name, f'0*{name}')}" for name in sorted(names)]
        if code := "\n".join(lines + ["lastupdate = t"] * ("lastupdate" in group.variables)):
            timing = {"clock": clock} if clock else {"dt": self.period}
            group.run_regularly(code, when="before_start", name=f"{group.name}_start", **timing)

    def build(self, seed: int = 0) -> Network:
        network = super().build(seed)
        groups = [each for each in network.objects if isinstance(each, NeuronGroup | Synapses)]
        known = {name for each in groups for name in _changing(each) | each.equations.names}
        for name in self.initial_values.keys() - known - {"vb", "v1", "v2", "v3"}:
            raise unknown("variable in initial_values,", name, known)
        restarted = {each.name for each in network.sorted_objects}
        for group in sorted(groups, key=lambda each: each.name):
            if isinstance(group, Synapses) and f"{group.name}_start" in restarted:
                for name in sorted(_changing(group) - {"w", *self.initial_values}):
                    advice = f"Every trial would start {group.name}.{name} from zero, in place of "
                    advice += "the value that you assign. Give that in initial_values."
                    require_zero(group.variables[name], advice)
        return network

    def cell_labels(self) -> dict[str, Any]:
        count = self.columns * self.rows
        column, row = np.divmod(np.tile(np.arange(count), 3), self.rows)
        return {
            "population": np.repeat(["P", "FB", "FF"], count),
            "column": column,
            "row": row,
            "x": column * self.spacing,
            "y": row * self.spacing,
        }

    def bounds(self) -> dict[str, tuple[Quantity, Quantity]]:
        return {f"{group}.v": (-200 * mV, 150 * mV) for group in (*_GROUPS, *self.populations)}

    def _check_size(self) -> None:
        count = self.columns * self.rows
        fibres = np.prod(self.extent / self.fibre_spacing + 1)
        synapses = sum(
            (fibres if each.source == "fibres" else count)
            * min(count, np.pi * (each.radius / self.spacing) ** 2)
            for each in self.pathways().values()
        )
        spikes = ("spikes" in self.record) * 3 * count * _TYPICAL_RATE * self.duration
        require_memory(
            _BYTES_PER_ELEMENT * (synapses + 3 * count + fibres) + _BYTES_PER_SPIKE * spikes,
            f"A sheet of {self.columns} × {self.rows} cells, with {self.trials:,} trials,",
            "Use fewer columns, rows or trials, or shorter radii.",
        )

    def _check_bar(self) -> None:
        if self.bar == "none":
            return
        if self.bar_start + self.bar_length > self.extent[0] + SLACK * metre:
            raise ParameterError(
                f"bar_start + bar_length must be at most {self.extent[0] / mm:g} mm, where the "
                f"sheet of {self.columns} columns ends."
            )
        if not self.under_bar(*self.fibre_positions().T).any():
            raise ParameterError(
                "The bar covers no input fibre. Raise bar_length or bar_width, or lower bar_gap."
            )

    def _check_resets(self) -> None:
        for name in self.own_reset.keys() - _GROUPS:
            raise unknown("population in own_reset,", name, _GROUPS)
        own = (getattr(self, f"{kind}_equations") for kind in _GROUPS[1:])
        for equations in (each or self.interneuron_equations for each in own):
            for name in re.findall(r"(\w+) *[-+*/]=", self.reset):
                if name not in equations:
                    raise ParameterError(
                        f"reset changes {name}, but the interneurons share reset and lack {name}. "
                        'For the pyramidal cells alone, write own_reset = {"cells": "..."}.'
                    )
