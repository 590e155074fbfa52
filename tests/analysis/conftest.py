import numpy as np
import pytest
import xarray as xr


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def recording(rng):
    """Two trials of 0.5 s of three cells, of which the last is silent, with two traces."""
    seconds = {"units": "s"}
    return xr.Dataset(
        {
            "spike_time": ("spike", [0.3, 0.1, 0.1, 0.2, 0.0, 0.45], seconds),
            "spike_cell": ("spike", [0, 0, 1, 0, 1, 1]),
            "spike_trial": ("spike", [0, 0, 0, 1, 1, 1]),
            "v": (("trial", "time", "cell"), rng.normal(size=(2, 50, 3)), {"units": "V"}),
            "u": (("trial", "u_time", "u_cell"), rng.normal(size=(2, 5, 2)), {"units": "m s^-1"}),
            "w": (("trial", "cell"), np.ones((2, 3)), {"units": "S"}),
        },
        {
            "trial": [0, 1],
            "cell": [0, 1, 2],
            "population": ("cell", ["RS", "RS", "FS"]),
            "time": ("time", np.arange(50) * 0.01, seconds),
            "u_time": ("u_time", np.arange(5) * 0.1, seconds),
            "u_cell": [0, 2],
        },
        {"model": "Toy", "seed": 7, "duration": 0.5, "dt": 0.01},
    )
