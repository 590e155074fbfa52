"""What `cortisync analyse` finds in a file: the overview's numbers as tables, and remarks."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from cortisync import analysis
from cortisync.analysis.base.wording import counted
from cortisync.analysis.firing import counts_and_durations
from cortisync.analysis.gaps import ratio
from cortisync.analysis.grid import spacing
from cortisync.analysis.inputs import select_spikes, trace_names
from cortisync.analysis.plot.activity import Activity, summarise
from cortisync.analysis.plot.populations import bin_width, observed_spikes
from cortisync.analysis.recordings import require_main_trace


class Findings:
    """The measures of the spikes and of the first trace, over all the time that each covers."""

    def __init__(self, recording: xr.Dataset) -> None:
        self.recording = recording
        self.tables: dict[str, dict[str, Any]] = {}
        self.remarks: list[str] = []
        if taken := self.recording.encoding.get("read_as"):
            self.remarks.append(f"Read {'; '.join(taken[:12])}{'; and more' * (len(taken) > 12)}.")
        window = self._measure_spikes() if self.recording.sizes.get("spike") else None
        if window is None:
            require_main_trace(self.recording)
            self.recording = self.recording.drop_dims("spike", errors="ignore")
        self._drop_unusable_traces()
        if window is None and not trace_names(self.recording):
            raise ValueError("there are no spikes and no signal to analyse")
        self.summary = summary = summarise(self.recording, window)
        if window is None:
            self.summary = summary = replace(summary, window=summary.span)
        self._add_tables("", summary.activity)
        for signal in summary.signals[:1]:
            if summary.spikes:
                self._add_tables("signal_", summary.of_trace(signal))
            sizes = [counted(size, str(dim)) for dim, size in signal.sizes.items() if dim != "time"]
            samples, rate = signal.sizes["time"], 1 / spacing(signal)
            timing = f"{signal.name}: {samples:,} samples at {rate:.6g} Hz"
            self.remarks.append(", ".join(filter(None, [timing, " × ".join(sizes)])) + ".")
        if others := trace_names(self.recording)[1:]:
            self.remarks.append(f"Only the first trace is measured, and not {', '.join(others)}.")

    def _drop_unusable_traces(self) -> None:
        for name in trace_names(self.recording):
            try:
                require_main_trace(self.recording)
                analysis.as_signal(self.recording, variable=name)
            except ValueError as error:
                warnings.warn(f"{name} is left out: {error}", stacklevel=1)
                self.recording = self.recording.drop_vars(name)

    def _measure_spikes(self) -> tuple[float, float]:
        """Add the table of rates, and return the time that was observed."""
        recording = self.recording.drop_vars(trace_names(self.recording))
        chosen, width = observed_spikes(recording), bin_width(recording)
        (start, stop), trials = chosen.span(), chosen.layout.sizes.get("trial", 1)
        if (stop - start) / width < 4:
            raise ValueError(
                f"the spikes span {stop - start:g} s, but the page needs 4 bins of {width:g} s. "
                "Check the unit of time, or choose window=(start, stop)"
            )
        counts, seconds = (each.reshape(trials, -1).sum(0) for each in counts_and_durations(chosen))
        cells = analysis.interval_cv(chosen)
        is_timed = select_spikes(recording).window is not None
        rates = ratio(counts, seconds * is_timed)
        columns = {"spikes": counts, "rate_Hz": rates, "interval_cv": cells.values}
        if chosen.gaps.train.size and is_timed:
            columns["observed_s"] = seconds
        labels = {str(name): cells[name].values for name in ["cell", *cells.coords]}
        self.tables["rates"] = labels | columns
        self.remarks.append(
            f"{int(counts.sum()):,} spikes of {counted(rates.size, 'cell')}"
            + f" from {start:g} to {stop:g} s"
            + f" in {trials:,} trials" * (trials > 1)
            + (f", at {np.nanmean(rates):.3g} Hz on average." if is_timed else ".")
        )
        if not is_timed:
            self.remarks.append("The file states no duration, so rates need --window START STOP.")
        if "group" in recording.coords and 0 < (noise := recording.group == "noise").mean() < 1:
            self.recording = self.recording.sel(cell=~noise)
            clusters = counted(int(noise.sum()), "noise cluster")
            self.remarks.append(f"Only rates.csv has the {clusters}.")
        return float(start), float(stop)

    def _add_tables(self, prefix: str, activity: Activity) -> None:
        power, curve = activity.spectrum, activity.correlogram
        names = power.population.values if power.sizes.get("population", 1) > 1 else ["power"]
        columns = zip(names, np.atleast_2d(power.transpose(..., "frequency")), strict=True)
        self.tables[f"{prefix}spectrum"] = {"frequency_Hz": power.frequency} | {
            f"{name} ({power.units})": values for name, values in columns
        }
        self.tables[f"{prefix}correlogram"] = {"lag_s": curve.lag, "correlation": curve}
