"""What the paper says of Figure 4."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim, check, near
from cortisync.reproduce.wells2006 import BROKE_TIES, CHOSE_THE_RULE
from cortisync.reproduce.wells2006.claims.checks import count, exact, given, totals
from cortisync.reproduce.wells2006.claims.controls import NO_FEEDBACK, NO_INHIBITION, NO_LINKING
from cortisync.reproduce.wells2006.measures import Neurons, nth


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    pulled = N.together(2, 3, 4)
    end = nth(N[5], 0)  # N5 ends the first packet.
    restart = nth(N[1][N[1] > end], 0)
    regular = pulled[1:][np.diff(pulled) == 37]
    yield Claim(
        "T1-T16",
        "Section 3.1.1 gives the spike times of the pull-in, its end and its restart.",
        [
            exact("T1: first spike of N1", nth(N[1], 0), 70),
            exact("T2: first spike of N2–N4", nth(pulled, 0), 74),
            exact("T3: second spike of N2–N4", nth(pulled, 1), 111),
            exact("T4: first output, N26", nth(N[26], 0), 77),
            exact("T5: third spike of N1", nth(N[1], 2), 140),
            exact("T6: fourth spike of N1", nth(N[1], 3), 149),
            exact(
                "T7: last spike of N2–N4 at a 37 ms interval", nth(regular[regular < end], -1), 296
            ),
            exact("T8: first spike of N1's closing dipulse", nth(N[1][N[1] < end], -2), 315),
            exact("T9: second spike of N1's closing dipulse", nth(N[1][N[1] < end], -1), 320),
            exact("T10: last spike of N2–N4 in the packet", nth(pulled[pulled < end], -1), 319),
            exact("T11: N1 restarts", restart, 490),
            exact("T12: second spike of N1 after its restart", nth(N[1][N[1] > end], 1), 525),
            exact("T13: N2 and N4 restart", nth((both := N.together(2, 4))[both > end], 0), 526),
            exact("T14: N3 restarts", nth(N[3][N[3] > end], 0), 526),
            exact(
                "T15: first joint spike of N2–N4 after the restart",
                nth(pulled[pulled > end], 0),
                556,
            ),
            exact(
                "T16: spacing of the output after the restart",
                nth(np.diff(N[26][N[26] > restart]), 0),
                30,
            ),
            *totals(N),
        ],
        controls=[NO_LINKING, NO_FEEDBACK, NO_INHIBITION],
        cause="contradiction",
        note=f"{CHOSE_THE_RULE} T14 to T16 come from one sentence. N3 is N1's remote neighbour "
        "and is linked half as strongly. The paper's own rule turns the input at 554 ms into a "
        "spike at 555 ms; it is L-III(1) that fires at 556 ms.",
    )
    silence = nth(N[26][N[26] > end + 10], 0) - end  # The last volley needs some steps to leave.
    yield Claim(
        "P1",
        "N5 ends the packet and silences the column until 525 ms. L-VI follows L-III(2) with a lag "
        "of 1 ms.",
        [
            exact(
                "Time from the packet's last spike of N1 to that of N5",
                end - nth(N[1][N[1] < end], -1),
                1,
            ),
            check("Time from N5's spike to the next packet", silence, near(525 - 320), unit="ms"),
            count(
                "Spikes of N26 or N11 without a lag of 1 ms between them",
                given(N[26], len(np.setxor1d(N[26], N[11][N[11] + 1 < N.duration] + 1))),
                0,
            ),
        ],
        controls=[NO_INHIBITION],
        note=BROKE_TIES,
    )
