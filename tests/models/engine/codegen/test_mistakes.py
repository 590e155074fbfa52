"""A mistake in a user's Brian2 code is reported with its group, its line and a remedy."""

from dataclasses import dataclass, replace

import pytest
from brian2 import Quantity, pA

from cortisync.models import ParameterError, SimulationError
from cortisync.models.engine.codegen import generate
from cortisync.models.wilson1991 import Sheet


def make(**members):
    cls = dataclass(frozen=True)(type("Mine", (Sheet,), members))
    generate(cls(columns=3, rows=2, bar="none", trials=1), 0)


def adding(line):
    return {"equations": Sheet.equations + line}


def horizontal(**changes):
    def pathways(sheet):
        own = Sheet.pathways(sheet)
        return own | {"horizontal": replace(own["horizontal"], **changes)}

    return {"pathways": pathways}


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (adding("dm/dt = -m : 1"), "cells of Mine.*`dm/dt = -m : 1`.*units agree"),
        (adding("k = 1 +\n 2 : 1\ndm/dt = -m/ms"), "cells of Mine.*`dm/dt = -m/ms`.*its unit"),
        (adding("dm/dt = -m^2/ms : 1"), r"cells of Mine.*-m\^2.*power as \*\*"),
        (adding("dx/dt = -x/ms : 1"), "cells of Mine.*`dx/dt = -x/ms : 1`.*another name"),
        ({"own_reset": {"feedback": "g += 1"}}, r"feedback_spike.*`g \+= 1`.*Declare it"),
        ({"own_reset": {"cells": "v += 1"}}, r"cells_spike.*`v \+= 1`.*units agree"),
        ({"own_reset": {"P": "v = EL"}}, "Unknown population in own_reset"),
        ({"reset": "a_k += 1*nS"}, "interneurons share reset.*own_reset"),
        ({"initial_values": {"vv": "EL"}}, "initial_values, 'vv'. Did you mean"),
        ({"I_ext": 1 * pA, "__annotations__": {"I_ext": Quantity}}, "hides the model's field"),
        (horizontal(channel="nmda"), "channel 'nmda' needs da_nmda/dt"),
        (horizontal(on_pre="a_h_post += w"), "Give those statements as `transmission`"),
        (horizontal(rule=lambda pre, post, rng: 0.5), "True or False for each pair"),
    ],
)
def test_a_mistake_is_explained(members, message):
    with pytest.raises((ParameterError, SimulationError), match=message):
        make(**members)


def test_code_that_can_have_no_effect_is_warned_of():
    resource = "w : siemens\ndR/dt = (1 - R)/ms : 1 (event-driven)"
    with pytest.warns(UserWarning) as caught:
        make(own_reset={"cells": "V = EL"}, **horizontal(equations=resource, on_pre="R -= R/2"))
    said = " ".join(str(each.message) for each in caught)
    assert "cells assigns to V" in said
    assert "R never reaches cells" in said
