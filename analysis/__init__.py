"""Measures of spikes and signals, as plain functions.

They take arrays, Brian2 quantities and monitors, recordings and Neo objects, and `read` opens
files. Bare numbers are in SI units: seconds and hertz. A result is a DataArray, or a Dataset if it
has several parts, and keeps the dimensions that the measure does not use. A positive lag means
that the second signal follows the first.
"""

from importlib import import_module
from types import ModuleType

from .binning import bin_spikes, multiunit_activity
from .coincidences import jitter_test, spike_time_tiling
from .correlation import correlation_map, correlogram, pearson_correlation
from .firing import firing_rates, instantaneous_frequency, interval_cv, spike_times
from .formats import read, save_nwb, save_spikes_csv, to_neo
from .inputs import as_signal, as_spikes
from .modes import align_modes, eigenmodes, ensemble_modes
from .peaks import classify_peak, correlogram_peak
from .phase import hilbert_envelope, lag_estimates, phase_locking, phase_map, phase_surrogate
from .signals import crop, delay_embedding, shuffle_trials, smooth, split
from .spectra import (
    band_coherence,
    band_power,
    band_share,
    coherence,
    dominant_frequency,
    fourier_magnitude,
    periodogram,
    power_spectrum,
    spectral_centroid,
    spectrogram,
)
from .synchrony import sliding_synchrony, zero_lag_synchrony

__all__ = [
    "align_modes",
    "as_signal",
    "as_spikes",
    "band_coherence",
    "band_power",
    "band_share",
    "bin_spikes",
    "classify_peak",
    "coherence",
    "correlation_map",
    "correlogram",
    "correlogram_peak",
    "crop",
    "delay_embedding",
    "dominant_frequency",
    "eigenmodes",
    "ensemble_modes",
    "firing_rates",
    "fourier_magnitude",
    "hilbert_envelope",
    "instantaneous_frequency",
    "interval_cv",
    "jitter_test",
    "lag_estimates",
    "multiunit_activity",
    "pearson_correlation",
    "periodogram",
    "phase_locking",
    "phase_map",
    "phase_surrogate",
    "power_spectrum",
    "read",
    "save_nwb",
    "save_spikes_csv",
    "shuffle_trials",
    "sliding_synchrony",
    "smooth",
    "spectral_centroid",
    "spectrogram",
    "spike_time_tiling",
    "spike_times",
    "split",
    "to_neo",
    "zero_lag_synchrony",
]


def __getattr__(name: str) -> ModuleType:
    """Import `plot` on first use, since the measures do without it."""
    if name == "plot":
        return import_module(".plot", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
