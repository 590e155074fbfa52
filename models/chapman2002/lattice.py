"""What both models share: the lattice, its delayed Gaussian coupling and its driving sites."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from brian2 import (
    BrianObject,
    Equations,
    Network,
    NeuronGroup,
    Quantity,
    Synapses,
    TimedArray,
    metre,
    mm,
    second,
)

from ..engine.definition import Model, parameter
from ..engine.errors import ParameterError
from ..engine.limits import require_memory
from ..parts import DelayedCoupling, delay_steps

# The noise is one Gaussian sample per step, not Brian2's `xi`, so it is not scaled by sqrt(dt).
SITE_EQUATIONS = """
drive = Q_s + noise*(own_share*own + common_share*common) + supplied : 1
own = randn() : 1 (constant over dt)
common : 1 (shared)
own_share : 1 (constant)
common_share : 1 (constant)
"""


@dataclass(frozen=True)
class Lattice(Model):
    """Nodes on a grid, numbered row by row from 0, of which a few are driven (section 3.4).

    A subclass gives the `equations` of a node and names its `output`. The equations declare
    `phi`, which receives the other nodes' delayed output, and `Qs`, the input of a driving site.
    They may use any parameter that is a single number.
    """

    shape: Sequence[int] = parameter(
        (20, 20), "Rows and columns", source="Section 3.4", shape=(2,), at_least=1, at_most=10_000
    )
    sites: Sequence[int] = parameter(
        (207, 213),
        "Driving sites, as row × columns + column from 0; the paper counts from 1",
        source="Section 4.1",
        at_least=0,
    )
    sigma: float = parameter(
        4.0, "SD of the Gaussian coupling, in cells", source="Section 3.4", at_least=0.1
    )
    spacing: Quantity = parameter(
        0.9 * mm, "Side of a cell", source="Section 3.4", unit=mm, above=0, at_most=1 * metre
    )
    velocity: Quantity = parameter(
        9 * metre / second,
        "Axonal velocity",
        source="Table 1",
        unit=metre / second,
        at_least=1 * mm / second,
    )
    edges: str = parameter(
        "toroidal",
        "Whether fibres wrap round the edges or are lost there",
        source="Section 3.4",
        choices=("toroidal", "absorbing"),
    )
    kappa: float = parameter(
        0.0,
        "Weight of a second Gaussian around each node's mirror image; 0.5 is assumed in Figure 6",
        source="Section 4.2.3",
        at_least=0,
        at_most=1000,
    )
    coupling: float = parameter(
        1.0,
        "Sum of a node's incoming weights; 0 uncouples the nodes",
        source="Eq. 6",
        status="assumed",
        at_least=-1000,
        at_most=1000,
    )
    Q_s: float = parameter(0.0, "Constant input to the driving sites", source="Section 4.2")
    noise: float = parameter(0.0, "SD of the driving sites' input, drawn each step", at_least=0)
    inputs: str = parameter(
        "independent",
        "How the sites' noise is related; opposite alternates its sign from site to site",
        source="Section 4.2.2",
        choices=("independent", "identical", "opposite"),
    )
    signal: np.ndarray | None = parameter(
        None,
        "Your own input, added to the rest: a row per step, a column per site, then zero",
        shape=(None, None),
    )
    duration: Quantity = parameter(
        2.5 * second,
        "Length of the run: 5,000 steps to settle and 20,000 to analyse",
        source="Section 4.2.4",
        above=0,
        whole_steps=True,
    )
    form: str = parameter(
        "auto", "Form of the coupling; both give the same result", choices=("auto", "plain")
    )

    equations: ClassVar[str]
    output: ClassVar[str]
    method: ClassVar[str] = "euler"  # Both models are difference equations, which Euler keeps.
    populations = ("cells",)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_geometry()
        if self.signal is not None and {len(row) for row in self.signal} != {len(self.sites)}:
            raise ParameterError(
                f"signal needs a row per step, each with a value for the {len(self.sites)} sites."
            )
        require_memory(100.0 * self.size**2, "The coupling of all pairs", "Choose a smaller shape.")
        cells = self.size if self.record_cells is None else len(self.record_cells)
        require_memory(
            8.0 * cells * len(self.record) * float(self.duration / (self.record_every or self.dt)),
            "The recorded traces",
            "Raise record_every, choose record_cells, or shorten the duration.",
        )

    def _check_geometry(self) -> None:
        rows, columns = self.shape
        if self.size < 2:
            raise ParameterError("shape must give at least two nodes.")
        if max(self.sites, default=0) >= self.size:
            raise ParameterError(
                f"sites must lie on the {rows} × {columns} lattice, from 0 to {self.size - 1}, "
                f"but {max(self.sites)} does not."
            )
        if len(set(self.sites)) < len(self.sites):
            raise ParameterError(f"sites must all be different, not {self.sites}.")
        if delay_steps(self.spacing / self.velocity, self.dt) < 1:
            raise ParameterError(
                f"At a velocity of {float(self.velocity):g} m/s the delay between neighbours "
                "rounds to zero steps. Keep velocity at or below "
                f"{float(2 * self.spacing / self.dt):g} m/s, or shorten dt."
            )

    @property
    def size(self) -> int:
        """The number of nodes."""
        return self.shape[0] * self.shape[1]

    def positions(self) -> Quantity:
        """The (x, y) of each node: its column and its row, times the spacing."""
        return np.stack(np.divmod(np.arange(self.size), self.shape[1])[::-1], 1) * self.spacing

    def distances(self) -> np.ndarray:
        """r_pq in cells, for every pair of nodes."""
        return np.sqrt(squared_distances(self.shape, wrap=self.edges == "toroidal"))

    def distance_between(self, pre: np.ndarray, post: np.ndarray) -> Quantity:
        """The lengths of fibres, which `connections` cannot tell from the places on a torus."""
        return self.distances()[post, pre] * self.spacing

    def delays(self) -> Quantity:
        """r_pq / v (eq. 7) as it is used: rounded to the nearest step."""
        return delay_steps(self.distances() * (self.spacing / self.velocity), self.dt) * self.dt

    def weights(self) -> np.ndarray:
        """The weight of node q in the input to node p (eq. 6). On the torus each row sums to 1."""
        on_torus = self._gaussian(wrap=True)
        weights = on_torus if self.edges == "toroidal" else self._gaussian(wrap=False)
        return weights / on_torus.sum(axis=1, keepdims=True)

    def _gaussian(self, wrap: bool) -> np.ndarray:
        weights = np.exp(squared_distances(self.shape, wrap) * (-0.5 / self.sigma**2))
        if self.kappa:
            row, column = np.divmod(np.arange(self.size), self.shape[1])
            mirror_image = row * self.shape[1] + -column % self.shape[1]
            weights += self.kappa * weights[mirror_image]
        np.fill_diagonal(weights, 0)
        return weights

    def make_cells(self) -> NeuronGroup:
        """The nodes. They get their place as x and y, unless the equations use those names."""
        has_place = not {"x", "y"} & Equations(self.equations).names
        equations = self.equations + "\nx : metre (constant)\ny : metre (constant)" * has_place
        cells = NeuronGroup(
            self.size, equations, method=self.method, namespace=self.namespace(), name="cells"
        )
        if has_place:
            cells.x, cells.y = self.positions().T
        return cells

    def make_synapses(self, cells: NeuronGroup) -> list[BrianObject]:
        """The cortico-cortical fibres, which carry each node's output to `phi` of all others."""
        fibres = DelayedCoupling(
            cells,
            cells,
            send=f"coupling*{self.output}",
            receive="phi",
            weights=self.weights(),
            delays=self.delays(),
            form=self.form,
            name="fibres",
        )
        return [fibres]

    def make_stimulus(self, cells: NeuronGroup) -> list[BrianObject]:
        """The input of the driving sites, which goes to their `Qs`."""
        count = len(self.sites)
        if not count:
            return []
        namespace, supplied = self.namespace(), "supplied = 0 : 1"
        if self.signal is not None:
            then_zero = np.vstack([self.signal, np.zeros(count)])
            namespace["signal"] = TimedArray(then_zero, self.dt, name="signal")
            supplied = "supplied = signal(t, i) : 1"
        sites = NeuronGroup(count, SITE_EQUATIONS + supplied, namespace=namespace, name="sites")
        sites.run_regularly("common = randn()", when="before_start", name="sites_common_noise")
        signs = {"independent": [0], "identical": [1], "opposite": [1, -1]}[self.inputs]
        sites.own_share = float(self.inputs == "independent")
        sites.common_share = np.resize(signs, count)

        afferents = Synapses(
            sites, cells, "Qs_post = drive_pre : 1 (summed)", namespace=namespace, name="afferents"
        )
        afferents.connect(i=np.arange(count), j=np.array(self.sites))
        afferents.summed_updaters["Qs_post"].when = "start"  # So that monitors see this step's.
        return [sites, afferents]

    def assemble(self, rng: np.random.Generator) -> Network:
        cells = self.make_cells()
        return Network(cells, self.make_synapses(cells), self.make_stimulus(cells))

    def cell_labels(self) -> dict[str, np.ndarray]:
        cells = np.arange(self.size)
        row, column = np.divmod(cells, self.shape[1])
        population = np.where(np.isin(cells, self.sites), "driven", "undriven")
        return {"population": population, "row": row, "column": column}


def squared_distances(shape: Sequence[int], wrap: bool) -> np.ndarray:
    """Between all pairs of nodes, in cells, and with `wrap` the short way round the torus."""

    def along(size: int) -> np.ndarray:
        direct = np.abs(np.subtract.outer(range(size), range(size)))
        return (np.minimum(direct, size - direct) if wrap else direct) ** 2.0

    rows, columns = map(along, shape)
    return (rows[:, None, :, None] + columns[None, :, None, :]).reshape(shape[0] * shape[1], -1)
