"""One simulation of a script: its objects under the script's names, in Brian2's own order."""

import copy
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count, groupby
from types import SimpleNamespace
from typing import Any, Self

import numpy as np
from brian2 import (
    BrianObject,
    EventMonitor,
    MagicNetwork,
    Network,
    NeuronGroup,
    PopulationRateMonitor,
    Quantity,
    StateMonitor,
    Subgroup,
    collect,
    get_device,
    second,
)
from brian2.core.network import _get_all_objects
from brian2.synapses.synapses import SynapticPathway

from ..definition import Requested

_MONITORS = (EventMonitor, StateMonitor, PopulationRateMonitor)
# A name that Brian2 has made up: the kind, its number, and what marks a part of that object.
_MADE_UP = re.compile(
    r"((neurongroup|spatialneuron|synapses|poissongroup|poissoninput|spikegeneratorgroup"
    r"|(?:spike|event|state|rate)monitor)(?:_\d+)?)(_\D.*)?"
)
_SHARED = ("t_", "_id", "_stopped", "_profiling_info")


def objects_to_run(network: Network, level: int) -> set[BrianObject]:
    """What `network.run` would simulate. New objects restart the magic network, as in Brian2."""
    if not isinstance(network, MagicNetwork):
        return set(network.objects)
    network._update_magic_objects(level + 1)
    network.check_dependencies()
    network.objects = set()
    return set(collect(level + 1))


def _of_leader(name: str) -> Any:
    return property(
        lambda self: getattr(self._leader, name), lambda self, x: setattr(self._leader, name, x)
    )


class ScriptNetwork(Network):
    """Stands in for a script's own Network, so that it can also hold what `record` adds.

    It has `time_left` to run, and then sees the `variables_of_script`. `stated` holds attributes
    for its recording, and `parts` the subgroup of each cell of a group that is made of such.
    """

    t_, _id, _stopped, _profiling_info = map(_of_leader, _SHARED)

    def __init__(self, start: float, ranks: dict[str, str], keeps_names: bool) -> None:
        self._leader: Any = SimpleNamespace()
        super().__init__(name="script_network*")
        self.time_left: Quantity = 0 * second
        self.variables_of_script: Mapping[str, Any] = {}
        self.stated: dict[str, Any] = {}
        self.parts: dict[str, list[str]] = {}
        self.steps: set[float] = set()
        self.is_recorded = False
        self._scripts: set[BrianObject] = set()
        self._names: dict[BrianObject, tuple[str, str]] = {}  # Brian2's, and the script's.
        self._paused: set[BrianObject] = set()
        self._start, self._ranks, self._keeps_names = start, ranks, keeps_names

    @property
    def added(self) -> set[BrianObject]:
        """The objects that are not the script's."""
        return set(self.objects) - self._scripts

    def follow(self, network: Network, objects: set[BrianObject], names: Mapping[str, Any]) -> None:
        """Get ready for a run of the script's `network`. `names` are the variables at that call."""
        self.objects, self._scripts = self.added | objects, objects
        self._leader, self.schedule = network, network.schedule
        present, known = _get_all_objects(objects), set(self._names)
        self._paused |= {each for each in present if not each.active} | (known - present)
        self._paused |= present - known if known else set()
        self._choose_names(present - known, dict(_holders(names)))
        groups = [each for each in present if isinstance(each, NeuronGroup)] or present
        self.steps |= {float(each.clock.dt_) for each in groups if hasattr(each.clock, "dt_")}
        self.stated["dt"] = min(self.steps, default=get_device().defaultclock.dt_)

    def _choose_names(self, new: set[BrianObject], holders: dict[BrianObject, str]) -> None:
        owners = dict(self._names.values())
        taken = {name.casefold() for name in (*owners.values(), *(n.name for n in self.added))}
        for each in sorted(new, key=lambda o: (bool(_MADE_UP.match(o.name)), len(o.name), o.name)):
            name = each.name
            made_up = None if self._keeps_names else _MADE_UP.fullmatch(name)
            if made_up and not isinstance(each, SynapticPathway):
                owner, kind, part = made_up.groups()
                name = holders.get(each) or (owners.get(owner, owner) + part if part else kind)
            options = (f"{name}_{n}" if n else name for n in count())
            name = owners[each.name] = next(n for n in options if n.casefold() not in taken)
            taken.add(name.casefold())
            self._names[each] = each.name, name
            # All simulations list their groups in the order of the first.
            vars(each)["_first_name"] = self._ranks.setdefault(name, each.name)
        for group in (each for each in new if isinstance(each, NeuronGroup)):
            parts = [n for n in holders if isinstance(n, Subgroup) and n.source.name == group.name]
            parts = sorted((n for n in parts if getattr(n, "contiguous", 1)), key=lambda n: n.start)
            if parts[1:] and [0, *(n.stop for n in parts)] == [
                *(n.start for n in parts),
                len(group),
            ]:
                labels = np.repeat([holders[n] for n in parts], [len(n) for n in parts])
                self.parts[self._names[group][1]] = labels.tolist()

    def go_back(self, network: Network, restored: set[BrianObject]) -> None:
        """Follow a `restore`. The monitors of `record` start anew, unless they were `restored`."""
        lost = {each for each in self.added - restored if isinstance(each, Requested)}
        self.objects -= lost
        present = _get_all_objects(network.objects)
        self._names = {each: names for each, names in self._names.items() if each in present}
        self._paused, self.steps = set(), set()
        if lost:
            self._start = network.t_

    def finish(self) -> None:
        """A monitor that the script has removed still has its place in the recording."""
        self._take_names(scripts=True)
        for each in self.ended().objects - _get_all_objects(self.objects):
            each.active = False
            self.objects.add(each)

    def _take_names(self, scripts: bool) -> None:
        for each, names in self._names.items():
            each._name = names[scripts]

    def let_go(self) -> None:
        """The magic network goes on to other simulations. A script may still stop any other."""
        if isinstance(self._leader, MagicNetwork):
            self._leader = SimpleNamespace(**{n: getattr(self._leader, n, None) for n in _SHARED})

    @contextmanager
    def named(self) -> Iterator[None]:
        """The script itself only ever sees Brian2's names."""
        self._take_names(scripts=True)
        try:
            yield
        finally:
            self._take_names(scripts=False)
            self.let_go()

    def ended(self) -> Self:
        """A copy with nothing left to run, and with every monitor that it has ever held."""
        whole = copy.copy(self)
        whole.objects = self.objects | {each for each in self._names if isinstance(each, _MONITORS)}
        whole.always_active = {self._names[n][1] for n in self._names.keys() - self._paused}
        whole.time_left = 0 * second
        whole.stated = self.stated | {"duration": self.t_ - self._start}
        whole.stated |= {"start": self._start} if self._start else {}
        return whole

    @property
    def sorted_objects(self) -> list[BrianObject]:
        """Brian2 runs the objects of one slot in the order of the names that it gave them."""
        slots = groupby(super().sorted_objects, lambda each: (each.when, each.order))
        brians = {each: names[0] for each, names in self._names.items()}
        return [n for _, slot in slots for n in sorted(slot, key=lambda n: brians.get(n, n.name))]

    def before_run(self, run_namespace: Mapping[str, Any]) -> None:
        super().before_run(self.variables_of_script)


def _holders(variables: Mapping[str, Any]) -> Iterator[tuple[BrianObject, str]]:
    """Objects with the names that hold them. The best comes last: the first plain variable."""
    own = [*variables.items()]
    inner = [
        pair
        for name, value in own
        if name == "self" or type(value) is dict or type(value).__module__ == "__main__"
        for pair in (value if type(value) is dict else getattr(value, "__dict__", {})).items()
    ]
    lists = ((name, value) for name, value in own + inner if type(value) in (list, tuple))
    inner += [(f"{name}_{n}", each) for name, items in lists for n, each in enumerate(items[:100])]
    for name, value in reversed(own + inner):
        if issubclass(type(value), BrianObject) and re.fullmatch(r"[A-Za-z]\w*", str(name), re.A):
            yield value, str(name)


@contextmanager
def constants_stay_readable(network: Network) -> Iterator[None]:
    """Brian2's C++ device forgets all values at a run, even those that no run changes."""
    known, objects = getattr(get_device(), "array_cache", {}), network.sorted_objects
    groups = (each for each in objects if isinstance(each, NeuronGroup))
    kept = {v: known[v] for g in groups for v in g.variables.values() if v.constant and v in known}
    yield
    code = "\n".join(str(vars(each).get("abstract_code")) for each in objects)
    written = set(re.findall(r"(\w+?)(?:_pre|_post)? *[-+*/%]*=(?!=)", code))
    known.update((each, value) for each, value in kept.items() if each.name not in written)
