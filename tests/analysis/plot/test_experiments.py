import matplotlib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from PIL import Image

from cortisync.analysis import plot


def test_a_comparison_shows_each_mean_with_its_interval():
    rate = xr.DataArray([[1.0, 2, 3], [4, 6, np.nan]], {"condition": ["a", "$b"], "seed": range(3)})
    [axes] = plot.compare(xr.Dataset({"rate": rate}), Figure()).axes
    ends = [line[:, 1] for line in axes.collections[0].get_segments()]
    np.testing.assert_allclose(ends, [[-0.484, 4.484], [-7.706, 17.706]], atol=1e-3)


def test_connections_show_the_matrix_and_the_targets_of_a_cell():
    table = pd.DataFrame({"synapses": "s", "pre": [0, 0, 1], "post": [1, 2, 2], "delay": 1e-3})
    table = table.assign(source="E", target="E", distance=(table.post - table.pre) * 1e-3)
    matrix = plot.connections(table, figure=Figure()).axes[0].collections[0]
    assert matrix.get_array().tolist() == [[1, 0], [1, 1]]
    table = table.assign(x_pre=table.pre * 1e-3, x_post=table.post * 1e-3, y_pre=0, y_post=0)
    targets = plot.connections(table, cell=0, figure=Figure()).axes[1].collections[0]
    assert targets.get_offsets().tolist() == [[1, 0], [2, 0]]


def test_a_movie_shows_a_spot_that_moves_to_the_right(tmp_path):
    places = {"column": ("cell", [0, 1, 2] * 2), "row": ("cell", [0] * 3 + [1] * 3)}
    coords = {"time": ("time", np.arange(3) * 1e-3, {"units": "s"}), "cell": range(6), **places}
    recording = xr.Dataset({"v": (("time", "cell"), np.eye(3, 6), {"units": "V"})}, coords)
    movie = plot.movie(recording, "v", tmp_path / "spot.gif", cmap="spring", progress=False)
    assert (tmp_path / "spot.gif").read_bytes() == movie and "image/gif" in movie._repr_html_()
    centres, yellow = [], 255 * np.array(matplotlib.colors.to_rgb("yellow"))
    with Image.open(tmp_path / "spot.gif") as gif:
        for number in range(gif.n_frames):
            gif.seek(number)
            is_spot = abs(np.asarray(gif.convert("RGB")) - yellow).max(-1) < 20
            centres.append(np.median(np.nonzero(is_spot)[1]))
    assert len(centres) == 3 and (np.diff(centres) > 50).all()
    with pytest.raises(ValueError, match=r"must end in \.gif"):
        plot.movie(recording, "v", tmp_path / "spot.mp4")
