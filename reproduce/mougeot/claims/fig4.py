"""What the paper says of Figure 4."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from cortisync.reproduce.harness import Claim, above, check
from cortisync.reproduce.mougeot.claims.controls import CUT, NO_MEMORY, SHIFTED
from cortisync.reproduce.mougeot.measures import in_ms


def claims(data: xr.Dataset) -> Iterator[Claim]:
    T, C, H = (data.isel(delay=n) for n in range(3))
    wider = partial(check, criterion=above(0), unit="ms", published="wider")
    lower = partial(check, criterion=above(0), published="lower")
    yield Claim(
        "M11",
        "Short callosal delays give tall, narrow peaks (T) and long ones broad peaks (H), with C "
        "between them.",
        [
            check("Width of the T peak", in_ms(T.width), unit="ms"),
            wider("Width of the C peak minus that of the T peak", in_ms(C.width - T.width)),
            wider("Width of the H peak minus that of the C peak", in_ms(H.width - C.width)),
            lower("Height of the T peak minus that of the C peak", T.peak - C.peak),
            lower("Height of the C peak minus that of the H peak", C.peak - H.peak),
            check("Lag of the H peak", in_ms(H.d0), unit="ms"),
            check("Steady correlation ρ of the C pair", C.rho),
            check("Steady correlation ρ of the H pair", H.rho),
        ],
        controls=[CUT, NO_MEMORY, SHIFTED],
        note="The delays of 9, 25 and 60 ms were picked from a sweep, and this claim favoured V as "
        "a mean. It is judged on widths and heights, not on the names in the figure, whose limits "
        "of 10 and 25 ms were chosen knowing these widths. The hill is off centre and below 2/3.",
    )
