"""The stored end of a run, from which another goes on. `codegen/templates/state.h` writes it."""

import json
import math
import os
import struct
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any, Self

import numpy as np
import xarray as xr
from brian2 import Quantity, second

from ..errors import ParameterError
from .parameter_specs import Parameter, parameter

STATE_VERSION = 1
#: The attribute that marks the variable of a recording in which its state lies.
STATE_MARK = "state_format_version"
#: Marks a state whose arrays are not named after a script's variables, as in release 0.3.
BRIANS_NAMES = "has_brian2_names"
# The format's version, a checksum of all that follows, the time, dt and the network's seed.
_HEADER = struct.Struct("<QQddq")
#: The attribute of a recording whose script has kept the seeds that it names itself.
OWN_SEEDS = "own_seeds"


class _Unnamed(int):
    """The seed 0, when nobody has asked for it."""


NO_SEED = _Unnamed(0)


def is_named(seed: object) -> bool:
    """Whether the user has chosen a seed. If not, a script keeps its own."""
    return not isinstance(seed, _Unnamed)


class State(str):
    """The bytes of a state. As text it is the file that they came from, or else a description.

    Two states are equal if their `content` is. `parameters` are those of the run that ended so.
    With `from_zero`, the recording of the next run counts its times from its own start.
    """

    content: bytes
    parameters: dict[str, Any]
    from_zero: bool
    identity: str
    time: float
    dt: float
    seed: int

    def __new__(
        cls, content: bytes, parameters: dict[str, Any], file: str = "", from_zero: bool = False
    ) -> Self:
        *_, time, dt, seed = _HEADER.unpack_from(content)
        identity = f"<the state {sha256(content).hexdigest()[:16]} at {time:g} s>"
        state = super().__new__(cls, file or identity)
        state.content, state.parameters, state.from_zero = content, parameters, from_zero
        state.identity = identity + ", timed from 0" * from_zero
        state.time, state.dt, state.seed = time, dt, seed
        return state

    def __reduce__(self) -> tuple[Any, ...]:
        return State, (self.content, self.parameters, str(self), self.from_zero)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and self.identity == other.identity

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.identity)


class _StateParameter(Parameter):
    def check(self, name: str, value: Any) -> State | None:
        if value is None or isinstance(value, State):
            return value
        if isinstance(value, xr.Dataset):
            return _state_of(value, "")
        if not isinstance(value, str | os.PathLike):
            raise ParameterError(
                f"{name} must be a recording or the path of a saved one, not "
                f"{type(value).__name__}."
            )
        path = Path(value).expanduser()
        try:  # Lazily, since the rest of the recording may be large.
            with (
                path.open("rb") as file,
                xr.open_dataset(file, engine="h5netcdf", decode_timedelta=False) as recording,
            ):
                return _state_of(recording, str(path))
        except ParameterError:
            raise
        except (OSError, ValueError, RuntimeError, KeyError) as error:
            reason = "It is damaged or not netCDF." if path.exists() else "There is no such file."
            raise ParameterError(f"{name}: cannot open {path}. {reason}") from error


def state_parameter(meaning: str) -> Any:
    """A field that is given a recording or its file, and holds the `State` in that."""
    return _StateParameter(**vars(parameter(None, meaning, kind=str).metadata["parameter"])).field()


def elapsed(model: Any) -> Quantity:
    """The time at which a model's run begins: 0, or the end of the run in `start_from`.

    A run of trials waits for the start of the next period.
    """
    time = model.start_from.time if model.start_from else 0.0
    if time and (trials := model.trial_layout()):
        time = math.ceil(time / float(trials.period) - 1e-9) * float(trials.period)
    return time * second


def timed_from_zero(model: Any) -> Any:
    """The model for code that expects every recording to start at 0, as a paper's scripts do."""
    if (state := model.start_from) is None:
        return model
    return replace(model, start_from=State(state.content, state.parameters, str(state), True))


def network_seed(model: Any, seed: int) -> int:
    """The seed of the wiring and the initial values. A continued run keeps that of the first."""
    if not (state := model.start_from):
        return seed
    return NO_SEED if state.parameters.get(OWN_SEEDS) and not state.seed else int(state.seed)


def _state_of(recording: xr.Dataset, file: str) -> State:
    source = f"start_from: {file or 'the recording'}"
    stored = next((v for v in recording.variables.values() if STATE_MARK in v.attrs), None)
    if stored is None:
        raise ParameterError(f"{source} holds no state. Make it with keep_state=True.")
    if str(version := stored.attrs[STATE_MARK]) != str(STATE_VERSION):
        raise ParameterError(
            f"{source} has a state of format version {version}, but this release reads version "
            f"{STATE_VERSION}. Upgrade cortisync to go on from it."
        )
    content = stored.values.tobytes()
    if content[:16] != struct.pack("<QQ", STATE_VERSION, _digest(content[16:])) or not content[16:]:
        raise ParameterError(f"{source} holds a damaged state.")
    seeding = {OWN_SEEDS: True} if OWN_SEEDS in recording.attrs else {}
    is_old = "script" not in recording.attrs or BRIANS_NAMES in recording.attrs
    return State(
        content,
        json.loads(recording.attrs.get("parameters", "{}")) | seeding | {BRIANS_NAMES: is_old},
        file,
    )


def _digest(content: bytes) -> int:
    """As `digest` in state.h."""
    words = np.frombuffer(content + bytes(-len(content) % 8), "<u8")
    mixed = words + np.arange(1, words.size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> 32) * np.uint64(0xD6E8FEB86659FD93)
    return (len(content) + int((mixed ^ mixed >> 32).sum())) % 2**64
