"""The paper's claims that supplement_stripes.py tests."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.chapman2002 import supplement_stripes
from cortisync.reproduce.chapman2002.claims.controls import static
from cortisync.reproduce.chapman2002.measures import FAR, NEAR, cosine
from cortisync.reproduce.harness import Claim, above, check, near

STATIC = static(supplement_stripes.experiment)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    close, far = (
        data[["in_field", "correlation"]].where(nodes).mean(["row", "column"])
        for nodes in (data.site_distance <= NEAR, data.site_distance >= FAR)
    )
    likeness = abs(xr.corr(data.in_field, data.vector.sel(mode=1), ["row", "column"]))
    yield Claim(
        "C21",
        "A field of high correlation at short lags surrounds the sites, and resembles mode 1.",
        [
            check(
                "Share of the near nodes that lie in the field, in the model with fewer",
                close.in_field,
                above(0.5),
                published="a field surrounding the sites",
                summary=np.min,
            ),
            check(
                "Share of the far nodes that lie in the field, in the model with more",
                far.in_field,
                near(0, scale=1),
                published="a field surrounding the sites",
                summary=np.max,
            ),
            check(
                "Pearson's r between the field and mode 1, in the model where it is lower",
                likeness,
                above(0.8),
                published="similar",
                summary=np.min,
            ),
            check("Largest correlation, near minus far nodes", close.correlation - far.correlation),
        ],
        controls=[STATIC],
        cause="undetermined",
        post_hoc=True,
        note="Each node mixes the two inputs in a ratio that is the same all down a column, so "
        "the correlation alone forms stripes. Our earlier tests looked only at the "
        "correlation, and failed. This one takes the definition of section 4.2, which also "
        "limits the lag.",
    )
    averaging, physiological = (data.sel(model=name) for name in ("averaging", "physiological"))
    yield Claim(
        "C22",
        "The eigenmodes of the averaging model show the same as those of the physiological model.",
        [
            check(
                "Lower cosine between the two models' first or second modes",
                abs(cosine(averaging.vector, physiological.vector)).min(),
                above(0.95),
                published="the same phenomena",
            ),
            check(
                "Share of modes 1 and 2 together, averaging over physiological model",
                averaging.share.sum() / physiological.share.sum(),
                near(1),
                published="the same phenomena",
            ),
            check("Share of mode 1 in the averaging model", 100 * averaging.share[0], unit="%"),
        ],
        controls=[STATIC],
        cause="undetermined",
        note="Both models take their modes from the same Gaussian weights.",
    )
