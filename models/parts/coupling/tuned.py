"""The tuned form: round a ring the sum is a convolution, which the Hartley basis makes a product.

With X(n) the values sent at step n, laid out on a torus, and H the Hartley matrices,

    T(n) = H_rows X(n) H_columns
    sum(n) = H_rows (Σ_d K_d T(n - d)) H_columns

where K_d, which multiplies elementwise, is the Fourier transform of the weights with delay d.
This is exact if the weights are symmetric along each axis, since K_d is then real.

On a cylinder H_rows is the identity. There is then a kernel for each delay and each shift s from a
target's row to a source's, and it multiplies T(n - d) moved by s rows. The links that follow no
pattern are added one by one.
"""

from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from brian2 import BrianObject, Function, NetworkOperation, NeuronGroup

from ...engine.codegen import add_array, array_name, is_runtime
from .pattern import Pattern
from .wiring import SEND_SLOT, Wiring


def hartley_matrix(size: int) -> np.ndarray:
    """The orthonormal Hartley transform, which is its own inverse."""
    angle = 2 * np.pi * (np.outer(range(size), range(size)) % size) / size
    return (np.cos(angle) + np.sin(angle)) / np.sqrt(size)


def tuned_form(wiring: Wiring, pattern: Pattern) -> list[BrianObject]:
    """The objects of the tuned form. The first has the variable `sent`, which the source fills."""
    layout = pattern.layout.cells
    ports = wiring.group("ports", layout.size, "sent", "arriving")
    delivery = wiring.delivery(ports, "arriving_pre")
    delivery.connect(i=np.arange(layout.size), j=layout.ravel())

    tables = _tables(pattern)
    counts = {"kernel_count": len(tables["delays"]), "rest_count": len(tables["rest_delays"])}
    # All state is in Brian2's variables, so it lasts from run to run and obeys store and restore.
    ring = NeuronGroup(
        1,
        "newest : integer",
        clock=wiring.clock,
        namespace={"depth": wiring.depth, **counts},
        name=f"{wiring.name}_ring",
    )
    state = {name: ports.variables[name] for name in ("sent", "arriving")}
    for name in ("values", "transforms"):
        state[name] = add_array(ring, name, wiring.depth * layout.size, dtype=np.float64)

    schedule = {"when": SEND_SLOT, "order": 1, "name": f"{wiring.name}_advance"}
    if is_runtime():
        state["newest"] = ring.variables["newest"]
        step = NetworkOperation(
            lambda: _advance(
                **{name: array.get_value() for name, array in state.items()}, **tables
            ),
            clock=wiring.clock,
            **schedule,
        )
        return [ports, ring, step, delivery]
    ring.namespace["advance"] = _advance_in_cpp(ring, state, tables)
    ring.run_regularly("newest = advance(newest, depth, kernel_count, rest_count)", **schedule)
    return [ports, ring, delivery]


def _tables(pattern: Pattern) -> dict[str, np.ndarray]:
    """The constants of `_advance`. All but `layout` number the cells by their place in it."""
    layout, is_torus, rest = pattern.layout.cells, pattern.layout.is_torus, pattern.rest
    rows, columns = layout.shape
    links: Any  # Those that stand for all others, by shift, row and column.
    if is_torus:
        links = 0, layout[None]
    else:
        links = layout[:, :1], np.stack([np.roll(layout, -s, axis=0) for s in range(rows)])
    weights, steps = pattern.weights[links], pattern.steps[links]
    linked = np.nonzero(weights)
    shifts, delays = np.unique([linked[0], steps[linked]], axis=1)
    by_kernel = weights[shifts] * (steps[shifts] == delays[:, None, None])
    place = np.argsort(layout, axis=None)
    indices = {
        "layout": layout,
        "shifts": shifts,
        "delays": delays,
        "rest_targets": place[rest.targets],
        "rest_sources": place[rest.sources],
        "rest_delays": rest.steps,
    }
    return {name: table.astype(np.int32) for name, table in indices.items()} | {
        "row_basis": hartley_matrix(rows) if is_torus else np.eye(rows),
        "column_basis": hartley_matrix(columns),
        "kernels": np.fft.fftn(by_kernel, axes=(1, 2) if is_torus else (2,)).real,
        "rest_weights": rest.weights.astype(float),
    }


def _advance(
    *,
    sent: np.ndarray,
    arriving: np.ndarray,
    newest: np.ndarray,
    values: np.ndarray,
    transforms: np.ndarray,
    layout: np.ndarray,
    row_basis: np.ndarray,
    column_basis: np.ndarray,
    kernels: np.ndarray,
    shifts: np.ndarray,
    delays: np.ndarray,
    rest_targets: np.ndarray,
    rest_sources: np.ndarray,
    rest_weights: np.ndarray,
    rest_delays: np.ndarray,
) -> None:
    """Store what was sent in this step, and work out what arrives in the next."""
    values, transforms = values.reshape(-1, layout.size), transforms.reshape(-1, *layout.shape)
    now = newest[0] = (newest[0] + 1) % len(values)
    values[now] = sent[layout].ravel()
    transforms[now] = row_basis @ sent[layout] @ column_basis

    rows = (np.arange(len(layout)) + shifts[:, None]) % len(layout)
    total = np.einsum("krc,krc->rc", kernels, transforms[now + 1 - delays[:, None], rows])
    arriving[:] = (row_basis @ total @ column_basis).ravel()
    np.add.at(arriving, rest_targets, rest_weights * values[now + 1 - rest_delays, rest_sources])


def _advance_in_cpp(
    ring: NeuronGroup, state: dict[str, Any], tables: dict[str, np.ndarray]
) -> Function:
    """`_advance` as a Brian2 function for standalone mode. Only the shape is compiled in."""
    arrays = dict(state)
    for name, table in tables.items():
        flat = table.ravel() if table.size else np.zeros(1, table.dtype)  # None may be empty.
        arrays[name] = add_array(
            ring, name, flat.size, dtype=flat.dtype, values=flat, constant=True
        )
    names = {name: array_name(array) for name, array in arrays.items()}
    rows, columns = tables["layout"].shape
    code = Template((files(__package__) / "advance.cpp").read_text(encoding="utf-8"))
    function = Function(
        None,
        arg_units=[1] * 4,
        return_unit=1,
        arg_types=["integer"] * 4,
        return_type="integer",
        stateless=False,
    )
    function.keeps_state = False  # Its static arrays are scratch space.
    function.implementations.add_implementation(
        "cpp", code.substitute(names, rows=rows, columns=columns), name="advance"
    )
    return function
