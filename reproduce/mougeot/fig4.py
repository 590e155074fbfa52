"""Figure 4: towers, castles and hills.

The central peak grows lower and broader as the callosal delay grows. The paper prints no delays.
These were picked from a sweep, and the two longer ones exceed the 5 to 15 ms that it calls usual;
it ascribes such peaks to paths through several synapses. Widths are at half height.
"""

from collections.abc import Iterator
from functools import partial

import xarray as xr
from brian2 import ms, second
from matplotlib.figure import Figure

from cortisync.analysis import classify_peak
from cortisync.reproduce.harness import Claim, Script, above, check, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.drawing import row_of_cchs
from cortisync.reproduce.mougeot.protocol import in_ms, pairs_with_control

DELAYS = (0.009, 0.025, 0.060)


def experiment(seed: int) -> xr.Dataset:
    def run(delay: float) -> xr.Dataset:
        measured = pairs_with_control(seed, 100 * ms, callosal_delays=[delay, delay] * second)
        return measured.drop_vars("oscillation")  # Its lags suit the shortest delay only.

    return over("delay", DELAYS, run, units="s")


def draw(data: xr.Dataset) -> Figure:
    mean = data.mean("network")
    rows = zip(classify_peak(mean).values, in_ms(mean.delay), in_ms(mean.width), strict=True)
    titles = [
        f"{kind.capitalize()}: delay {float(delay):g} ms, width {float(width):.0f} ms"
        for kind, delay, width in rows
    ]
    return row_of_cchs(data, "delay", titles)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    T, C, H = (data.sel(delay=delay) for delay in DELAYS)
    wider = partial(check, criterion=above(0), unit="ms", published="wider")
    lower = partial(check, criterion=above(0), published="lower")
    yield Claim(
        "M11",
        "Short callosal delays give tall, narrow peaks (T) and long ones broad peaks (H), with C "
        "between them.",
        [
            check("Width of T", in_ms(T.width), band=(6.5, 7.5), unit="ms"),
            wider("Width of C less that of T", in_ms(C.width - T.width), band=(9, 11)),
            wider("Width of H less that of C", in_ms(H.width - C.width), band=(10, 14.5)),
            lower("Peak of T less that of C", T.peak - C.peak, band=(0.012, 0.06)),
            lower("Peak of C less that of H", C.peak - H.peak, band=(0.25, 0.335)),
            check("d0 of H", in_ms(H.d0), band=(-3.5, -0.5), unit="ms"),
            check("Steady correlation ρ of C", C.rho, band=(0.85, 0.95)),
            check("Steady correlation ρ of H", H.rho, band=(0.4, 0.6)),
        ],
        calibrated=True,
        note="The delays of 9, 25 and 60 ms were picked from a sweep, and this claim favoured V as "
        "a mean. It is judged on widths and heights, not on the names in the figure, whose limits "
        "of 10 and 25 ms were chosen knowing these widths. The hill is off centre and below 2/3.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
