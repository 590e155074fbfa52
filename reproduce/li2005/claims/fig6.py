"""What the paper says of Figure 6."""

from collections.abc import Iterator

import xarray as xr

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, Control, above, below, check, near
from cortisync.reproduce.li2005 import fig5, fig6
from cortisync.reproduce.li2005.claims.checks import NO_SYNCHRONY, in_hertz
from cortisync.reproduce.li2005.claims.controls import NO_INHIBITION, UNCOUPLED
from cortisync.reproduce.li2005.measures import AFTER, BEFORE, COUPLED, level, typical_frequency


def identical_columns(model: Columns, seed: int) -> xr.Dataset:
    return fig6.ensemble(fig5.homogeneous(model), fig6.HOMOGENEOUS_NETWORKS, seed)


IDENTICAL = Control("identical columns", rerun=identical_columns)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    odd, even = typical_frequency(data.lone_f.rename(lone_realisation="realisation"))
    yield Claim(
        "L23",
        "On their own the odd columns run at 8 Hz and the even ones at 18 Hz.",
        [
            in_hertz("Frequency of an uncoupled odd column", odd, near(8), data.lone_k[0]),
            in_hertz("Frequency of an uncoupled even column", even, near(18), data.lone_k[1]),
        ],
        controls=[NO_INHIBITION.only(fig6.lone)],
        note="The two rhythms are in the right order, but closer together.",
        cause="not in our fits",
    )

    oo, ee, oe = (level(data[f"ik_{pair}"], COUPLED) for pair in ("oo", "ee", "oe"))
    odd_in_step = "synchrony among the odd columns", oo.mean() > 0.1
    zero = NO_SYNCHRONY.provided(*odd_in_step)
    yield Claim(
        "L24",
        "Coupling synchronises the odd columns alone: their synchrony nears 0.8, while that of "
        "the other pairs hardly changes.",
        [
            check("Synchrony among the odd columns during coupling", oo, near(0.8)),
            check("Synchrony among the odd columns after coupling", level(data.ik_oo, AFTER), zero),
            check(
                "Change of synchrony among the even columns", ee - level(data.ik_ee, BEFORE), zero
            ),
            check(
                "Change of synchrony between odd and even columns",
                oe - level(data.ik_oe, BEFORE),
                zero,
            ),
            check(
                "Synchrony among the odd columns over the highest of the other pairs",
                oo.mean() / max(ee.mean(), oe.mean()),
                above(2).provided(*odd_in_step),
                published="specifically among the odd columns",
            ),
        ],
        controls=[UNCOUPLED, IDENTICAL],
        note="The odd columns synchronise best, but the even ones follow them in part. No number "
        "of contacts between columns that the text allows prevents that.",
        cause="not in our fits",
    )

    yield Claim(
        "L25",
        "Coupling enlarges the mean LFP of identical columns and of the odd columns, but not of "
        "the even ones.",
        [
            check(
                "Amplitude of the mean LFP of identical columns, coupled over uncoupled",
                data.homogeneous_growth,
                above(2),
                published="an obvious fluctuation",
            ),
            check(
                "Amplitude of the mean LFP of the odd columns, coupled over uncoupled",
                data.odd_growth,
                above(2),
                published="oscillates greatly",
            ),
            check(
                "Amplitude of the mean LFP of the even columns, coupled over uncoupled",
                data.even_growth,
                below(1.5).provided(*odd_in_step),
                published="no obvious change",
            ),
        ],
        controls=[UNCOUPLED, IDENTICAL],
        note="The growth of the even columns' LFP lies near its limit. The start of the columns "
        "was made random after the result was known, as in L21.",
        cause="open values",
        post_hoc=True,
    )
