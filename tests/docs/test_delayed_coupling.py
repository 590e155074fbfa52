import runpy
from pathlib import Path

import numpy as np

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "delayed_coupling.py"


def direct_synchrony(steps_per_cell):
    apart = np.abs(np.subtract.outer(range(32), range(32)))
    delays = np.minimum(apart, 32 - apart) * steps_per_cell
    theta = np.zeros((3001, 32))
    theta[0] = np.random.default_rng(0).uniform(0, np.pi, 32)
    for n in range(3000):
        pull = np.sin(theta[n - delays, range(32)] - theta[n, :, None]) * (delays <= n)
        theta[n + 1] = theta[n] + 1e-4 * (2 * np.pi * 40 + 100 * pull.sum(axis=1) / 31)
    return abs(np.exp(1j * theta[-1]).mean())


def test_only_fast_fibres_synchronise_the_ring(runtime, capsys):
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    fast, slow = direct_synchrony(1), direct_synchrony(10)
    assert capsys.readouterr().out == f"10 m/s: synchrony {fast:.2f}\n1 m/s: synchrony {slow:.2f}\n"
    assert fast > 0.99
    assert slow < 0.3
