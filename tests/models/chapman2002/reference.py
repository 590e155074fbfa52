"""The paper's sums, evaluated directly. Nothing here comes from the package."""

from itertools import product

import numpy as np

DT = 1e-4


def links(shape, sigma=4, steps_per_cell=1, edges="toroidal", kappa=0):
    """Weights and delays in steps, as (target, source)."""
    rows, columns = shape
    nodes = list(product(range(rows), range(columns)))

    def distance(p, q, wrap):
        down, across = abs(p[0] - q[0]), abs(p[1] - q[1])
        if wrap:
            down, across = min(down, rows - down), min(across, columns - across)
        return np.hypot(down, across)

    def weight(p, q, wrap):
        image = (p[0], (columns - p[1]) % columns)
        near, far = (np.exp(-0.5 * (distance(x, q, wrap) / sigma) ** 2) for x in (p, image))
        return 0 if p == q else near + kappa * far

    def table(function, wrap):
        return np.array([[function(p, q, wrap) for q in nodes] for p in nodes])

    wrap = edges == "toroidal"
    weights = table(weight, wrap) / table(weight, True).sum(axis=1, keepdims=True)
    return weights, np.rint(table(distance, wrap) * steps_per_cell).astype(int)


def arriving(output, n, weights, delays):
    return (weights * (delays <= n) * output[np.maximum(n - delays, 0), range(len(weights))]).sum(1)


def averaging(drive, weights, delays, N):
    """V_out over (step, node), from eqs. 8 and 9."""
    V_in, V_out = np.zeros((2, *drive.shape))
    for n in range(len(drive)):
        V_out[n] = V_in[max(n - N, 0) : n].sum(axis=0) / (2 * N)
        V_in[n] = arriving(V_out, n, weights, delays) + drive[n]
    return V_out


def physiological(drive, weights, delays, Q_ns):
    """Ve over (step, node), from eqs. 13 to 16. Both inputs are over (step, node) too.

    Index 0 is excitatory and 1 inhibitory.
    """
    steps, nodes = drive.shape
    alpha, beta_e, beta_i, mu = np.array(
        [[0.8693, 0.8333], [0.0960, 0.1242], [0.0259, 0.0333], [0.0088, 0.0092]]
    )[:, :, None]
    j = np.arange(1, steps + 200)  # The efficacies were 1 for ever before the start.
    w = 50**2 * j * DT * np.exp(-50 * j * DT) * DT
    u = 1000 * np.exp(-1000 * j * DT) * DT
    V, Q, Qa = np.zeros((3, steps, 2, nodes))
    for n in range(steps):
        V[n] = np.tensordot(w[:n], Qa[:n][::-1], 1)
        Q[n] = 1 / (1 + np.exp(-np.pi / np.sqrt(3) * (V[n] - 3)))
        earlier = V[: max(n - 1, 0)][::-1]  # E'(n - j) holds V(n - j - 1).
        E_e, E_i = (
            np.tensordot(u[: len(earlier)], 1 - earlier / V_R, 1) + u[len(earlier) :].sum()
            for V_R in (12, -0.02)
        )
        phi = arriving(Q[:, 0], n, weights, delays)
        excitation = beta_e * Q[n, 0] + 0.6 * drive[n] + mu * Q_ns[n] + alpha * phi
        Qa[n] = 65 * E_e * excitation - 260 * beta_i * E_i * Q[n, 1]
    return V[:, 0]
