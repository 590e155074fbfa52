"""The tuned form: on a torus the sum is a convolution, which the Hartley basis makes a product.

With X(n) the values sent at step n, laid out as the lattice, and H the Hartley matrices,

    T(n) = H_rows X(n) H_columns
    sum(n) = H_rows (Σ_d K_d T(n - d)) H_columns

where K_d, which multiplies elementwise, is the Fourier transform of the weights with delay d.
This is exact if the weights are symmetric along each axis, since K_d is then real.
"""

from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from brian2 import BrianObject, Function, NetworkOperation, NeuronGroup

from ...engine.codegen import add_array, array_name, is_runtime
from .wiring import SEND_SLOT, Wiring

Torus = tuple[int, int]


def find_torus(weights: np.ndarray, steps: np.ndarray) -> Torus | None:
    """The rows and columns of a torus on which the tuned form is valid. A ring has one row."""
    cells = len(weights)
    if weights.shape != (cells, cells):
        return None
    rounding = 1e-13 * np.abs(weights).max()  # Weights scaled cell by cell differ in the last bits.

    def fits(torus: Torus, targets: np.ndarray) -> bool:
        seen_from_cell_0 = _offsets(torus, targets)
        return np.array_equal(steps[targets], steps[0][seen_from_cell_0]) and bool(
            np.abs(weights[targets] - weights[0][seen_from_cell_0]).max() <= rounding
        )

    tori = [(rows, cells // rows) for rows in range(1, cells + 1) if cells % rows == 0]
    everyone = np.arange(cells)
    # The squarest torus is the fastest, and the last cell alone rules out most wrong ones.
    valid = (t for t in sorted(tori, key=sum) if fits(t, everyone[-1:]) and fits(t, everyone))
    return next(valid, None)


def _offsets(torus: Torus, targets: np.ndarray) -> np.ndarray:
    """For each target and source, the cell whose row and column are their distances apart."""

    def apart(positions: np.ndarray, size: int) -> np.ndarray:
        direct = np.abs(positions[:, None] - np.arange(size))
        return np.minimum(direct, size - direct)

    rows, columns = map(apart, np.divmod(targets, torus[1]), torus)
    return (rows[:, :, None] * torus[1] + columns[:, None, :]).reshape(len(targets), -1)


def hartley_matrix(size: int) -> np.ndarray:
    """The orthonormal Hartley transform, which is its own inverse."""
    angle = 2 * np.pi * (np.outer(range(size), range(size)) % size) / size
    return (np.cos(angle) + np.sin(angle)) / np.sqrt(size)


def tuned_form(wiring: Wiring, torus: Torus) -> list[BrianObject]:
    """The objects of the tuned form. The first has the variable `sent`, which the source fills."""
    cells = np.arange(len(wiring.weights))
    ports = wiring.group("ports", len(cells), "sent", "arriving")
    delivery = wiring.delivery(ports, "arriving_pre")
    delivery.connect(i=cells, j=cells)

    weights, steps = wiring.weights[0].reshape(torus), wiring.steps[0].reshape(torus)
    delays = np.unique(np.maximum(steps, 1)).astype(np.int32)
    tables = {
        "row_basis": hartley_matrix(torus[0]),
        "column_basis": hartley_matrix(torus[1]),
        "delays": delays,
        "kernels": np.fft.fft2(weights * (steps == delays[:, None, None])).real,
    }
    # All state is in Brian2's variables, so it lasts from run to run and obeys store and restore.
    ring = NeuronGroup(
        1,
        "newest : integer",
        clock=wiring.clock,
        namespace={"depth": wiring.depth, "kernel_count": len(delays)},
        name=f"{wiring.name}_ring",
    )
    history = add_array(ring, "history", wiring.depth * len(cells), dtype=np.float64)
    schedule = {"when": SEND_SLOT, "order": 1, "name": f"{wiring.name}_advance"}
    if is_runtime():
        step = NetworkOperation(
            lambda: _advance(ports, ring, history.get_value(), **tables),
            clock=wiring.clock,
            **schedule,
        )
        return [ports, ring, step, delivery]
    ring.namespace["advance"] = _advance_in_cpp(ports, ring, history, torus, tables)
    ring.run_regularly("newest = advance(newest, depth, kernel_count)", **schedule)
    return [ports, ring, delivery]


def _advance(
    ports: NeuronGroup,
    ring: NeuronGroup,
    history: np.ndarray,
    row_basis: np.ndarray,
    column_basis: np.ndarray,
    delays: np.ndarray,
    kernels: np.ndarray,
) -> None:
    """Store what was sent in this step, and work out what arrives in the next."""
    torus = kernels.shape[1:]
    sent, arriving = (ports.variables[v].get_value().reshape(torus) for v in ("sent", "arriving"))
    history = history.reshape(-1, *torus)
    newest = ring.variables["newest"].get_value()

    newest[0] = (newest[0] + 1) % len(history)
    history[newest[0]] = row_basis @ sent @ column_basis
    total = np.einsum("drc,drc->rc", kernels, history[newest[0] + 1 - delays])
    arriving[:] = row_basis @ total @ column_basis


def _advance_in_cpp(
    ports: NeuronGroup, ring: NeuronGroup, history: Any, torus: Torus, tables: dict[str, np.ndarray]
) -> Function:
    """`_advance` as a Brian2 function for standalone mode. Only the torus is compiled in."""
    arrays = {name: ports.variables[name] for name in ("sent", "arriving")} | {"history": history}
    for name, table in tables.items():
        arrays[name] = add_array(
            ring, name, table.size, dtype=table.dtype, values=table.ravel(), constant=True
        )
    names = {name: array_name(array) for name, array in arrays.items()}
    code = Template((files(__package__) / "advance.cpp").read_text(encoding="utf-8"))
    function = Function(
        None,
        arg_units=[1, 1, 1],
        return_unit=1,
        arg_types=["integer"] * 3,
        return_type="integer",
        stateless=False,
    )
    function.implementations.add_implementation(
        "cpp", code.substitute(names, rows=torus[0], columns=torus[1]), name="advance"
    )
    return function
