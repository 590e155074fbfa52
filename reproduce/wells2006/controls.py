"""Chains that lack one of the paper's mechanisms."""

from dataclasses import replace

import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Control
from cortisync.reproduce.wells2006.measures import Measures, as_dataset
from cortisync.reproduce.wells2006.protocol import Part, measured


def all_pass(chain: Chain) -> Chain:
    """L-IV gets the threshold of the other kernels, so that a single pulse fires it."""
    return replace(chain, theta_0_highpass=chain.theta_0, theta_0_beta=chain.theta_0)


ALL_PASS = Control("an all-pass L-IV", all_pass)
NO_LINKING = Control("no linking", {"V_l": 0})
NO_INHIBITION = Control("no inhibition", {"V_fi": 0})
NO_FEEDBACK = Control("no feedback from L-VI", {"w_VI_IV": 0})
NO_N45 = Control("no inhibition by N45", {"w_N45": 0})
NO_REFRACTORINESS = Control("no refractoriness", {"V_s": 0})


def instead(name: str, part: Part) -> Control:
    """A control that replaces the measures which `part` gives, and keeps the others."""

    def data(own: xr.Dataset, chain: Chain, seed: int) -> xr.Dataset:
        measures = part(chain, seed)
        return own.drop_vars(measures).assign(as_dataset(measures))

    return Control(name, data=data)


def only(control: Control, *parts: Part) -> Control:
    """The same control at less cost: only these parts of the experiment are run again."""

    def lesioned(chain: Chain, seed: int) -> Measures:
        (changed,) = control.applied_to([chain])
        assert isinstance(changed, Chain)
        return measured(changed, seed, *parts)

    return instead(control.name, lesioned)
