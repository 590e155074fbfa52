"""Read the units, trials and signals of an NWB file, and name all else that it holds."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...limits import MAX_SAMPLES
from ...recordings import make_recording
from ...stretches import Stretches
from ...trains import Spikes, as_populations
from ...units import warn
from ..files import Options, main_trace, noted, unused, warn_left_out
from .own import is_own, own_recording, own_tables
from .series import cut_trace, is_sampled, lies_within, rank, read_trace
from .tables import (
    as_observed,
    cut_spikes,
    other_columns,
    place_of,
    plain_columns,
    starts_and_stops,
    unit_spikes,
)
from .writing import import_pynwb


def read_nwb(path: Path, options: Options) -> xr.Dataset:
    pynwb = import_pynwb()
    from hdmf.build import ConstructError

    try:
        with pynwb.NWBHDF5IO(path, "r", load_namespaces=True) as reader:
            session = _Session(pynwb, reader.read(), options)
            recording = session.own() if is_own(session.file) else session.recording()
            warn_left_out(dict(session.unread.values()))
    except (ConstructError, TypeError, AttributeError) as error:
        raise ValueError(f"it is damaged, or no NWB 2 file ({str(error)[-200:]})") from error
    return noted(recording, *session.remarks)


class _Session:
    """A file, all of whose data count as left out until they are taken."""

    def __init__(self, pynwb: Any, file: Any, options: Options) -> None:
        self.pynwb, self.file, self.options = pynwb, file, options
        self.remarks: list[str] = []
        self.data = sorted(filter(self._is_data, file.objects.values()), key=place_of)
        reason = "only units, trials and numbers over time and channel are read"
        self.unread = {each.object_id: (place_of(each), reason) for each in self.data}

    def own(self) -> xr.Dataset:
        for each in (*own_tables(self.file).values(), *self.file.acquisition.values()):
            self._take(each)
        return own_recording(self.file)

    def recording(self) -> xr.Dataset:
        """Read any tool's file, cut into trials if the user says so or nothing is lost by it."""
        spikes, (main, others) = self._spikes(), self._series()
        starts, stops = starts_and_stops(self.file.trials)
        cut, lengths = self._should_cut(spikes, main), (stops - starts).round(9)
        if starts.size and np.ptp(lengths) < 1e-6:  # They differ only by rounding.
            lengths[:] = lengths.min()
        invalid = starts_and_stops(self.file.invalid_times)
        if invalid[0].size:
            self._take(self.file.invalid_times, "time that was not observed")

        traces: dict[str, xr.DataArray] = {}
        main_names = []
        for series in (*main, *others):
            is_main = any(series is each for each in main)
            room = MAX_SAMPLES - (0 if is_main else sum(each.size for each in traces.values()))
            try:
                is_unasked = cut and not self.options.trials
                if is_unasked and not lies_within(series, Stretches.of(0, starts, stops)):
                    raise ValueError("it goes on between the trials. Read it with trials=False")
                trace = read_trace(series, None if cut else self.options.window, room)
                trace.values[Stretches.of(0, *invalid).hold(0, trace.time.values)] = np.nan
                trace = cut_trace(trace, starts, lengths) if cut else trace
            except ValueError as error:
                self._leave(series, str(error))
                continue
            is_new = series.name not in (taken := {*traces, "interval"})
            name = unused(series.name if is_new else f"{series.parent.name}_{series.name}", taken)
            traces[name] = trace
            main_names += [name] * is_main
            self._take(series, f"the trace {name}")

        cause = self.unread.get(main[0].object_id) if main else None
        unread = cause and " is left out: ".join(cause)
        if spikes is None and not traces:
            raise ValueError(unread or "it holds neither units nor a signal that can be read")
        if spikes is not None:
            gaps = spikes.gaps.union(Stretches.for_all(spikes.layout.size, *invalid))
            spikes = spikes._replace(gaps=gaps)
            spikes = cut_spikes(spikes, starts, lengths) if cut else spikes
        attrs = {"description": str(self.file.session_description)}
        recording = make_recording(spikes, traces, attrs | main_trace(main_names, traces, unread))
        if not starts.size:
            return recording

        # Uncut, the trials are only a table, along a dimension that no measure takes for trials.
        dim, ids = "trial" if cut else "interval", self.file.trials.id.data[:]
        self._take(self.file.trials)
        for name in {"spike_trial", "unobserved_trial"} & set(recording):
            recording[name] = recording[name].copy(data=ids[recording[name].values])
        for name, values in plain_columns(self.file.trials).items():
            recording.coords[unused(f"trial_{name}", recording.variables)] = (dim, values)
        return recording.assign_coords({dim: ids})

    def _is_data(self, item: Any) -> bool:
        """Whether an object holds data itself, and does not describe the rig or group others."""
        from hdmf.common import DynamicTable

        if isinstance(item, DynamicTable):
            return len(item) > 0 and item is not self.file.electrodes
        if isinstance(item, self.pynwb.TimeSeries | self.pynwb.core.ScratchData):
            return True
        interface = self.pynwb.core.NWBDataInterface
        is_group = any(isinstance(each, interface | DynamicTable) for each in item.children)
        is_module = isinstance(item, self.pynwb.ProcessingModule)
        return isinstance(item, interface) and not is_group and not is_module

    def _take(self, item: Any, role: str = "") -> None:
        self.unread.pop(item.object_id, None)
        self.remarks += [f"{place_of(item)} as {role}"] * bool(role)
        if hasattr(item, "colnames"):
            self.unread |= {name: (name, why) for name, why in other_columns(item).items()}

    def _leave(self, item: Any, reason: str) -> None:
        self.unread[item.object_id] = (place_of(item), reason)

    def _spikes(self) -> Spikes | None:
        """The file's main table of units, or else all that its processing modules hold."""
        tables = [each for each in self.data if "spike_times" in getattr(each, "colnames", ())]
        if any(each is self.file.units for each in tables):
            for each in tables:
                self._leave(each, "the main table of units is read, and may hold the same spikes")
            tables = [self.file.units]
        parts = {}
        for units in tables:
            spikes = as_observed(unit_spikes(units), units)
            parts[place_of(units)] = spikes.described(plain_columns(units))
            self._take(units, "the cells and their spikes")
        if len(parts) > 1:
            warn(
                f"the tables of units {', '.join(parts)} are read as populations. If they are "
                "sortings of the same spikes, choose one by the label `population`"
            )
        return as_populations(parts) if parts else None

    def _series(self) -> tuple[list[Any], list[Any]]:
        """The neural signals, and the others, such as behaviour and stimuli."""
        pynwb, acquired = self.pynwb, {each.object_id for each in self.file.acquisition.values()}
        found = [s for s in self.data if isinstance(s, pynwb.TimeSeries) and is_sampled(pynwb, s)]
        found.sort(key=lambda each: (rank(pynwb, each, acquired), each.name))
        ranks = [rank(pynwb, each, acquired) for each in found]
        count = sum(each <= max(1, ranks[0]) and each < 3 for each in ranks)
        return (found[:count], found[count:]) if count or self.file.units else (found, [])

    def _should_cut(self, spikes: Spikes | None, series: list[Any]) -> bool:
        wish, (starts, stops) = self.options.trials, starts_and_stops(self.file.trials)
        is_sound = starts.size > 0 and bool((stops > starts).all())
        if wish and not is_sound:
            raise ValueError("it has no table of trials in which each has a start and a later stop")
        if wish is not None or not is_sound:
            return bool(wish)
        trials = Stretches.of(0, starts, stops)
        if np.ptp(stops - starts) >= 1e-6:
            loss = "differ in length"
        elif spikes is not None and not trials.hold(0, spikes.time).all():
            loss = "leave spikes out"
        elif longer := [each.name for each in series if not lies_within(each, trials)]:
            loss = f"leave part of {longer[0]} out"
        else:
            return True
        warn(f"its {starts.size} trials {loss}, so it is read whole. With trials=True it is cut")
        return False
