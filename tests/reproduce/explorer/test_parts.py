import asyncio
import os
import sys
import time
from dataclasses import dataclass, replace

import numpy as np
import psutil
import pytest
import xarray as xr
from brian2 import TimedArray, metre, ms, nS, pA, second
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

from cortisync.models import (
    SimulationError,
    chapman2002,
    parameter,
    parameters,
    silence,
    stimulate,
    wells2006,
    wilson1991,
)
from cortisync.models.engine.definition import counts_steps, parameter_file
from cortisync.models.engine.progress import announce
from cortisync.reproduce import explore
from cortisync.reproduce.cli import main
from cortisync.reproduce.explorer import worker
from cortisync.reproduce.explorer.background import BackgroundJobs
from cortisync.reproduce.explorer.controls import Form
from cortisync.reproduce.explorer.guides import guide_for
from cortisync.reproduce.explorer.python_lines import python_lines
from cortisync.reproduce.explorer.readings import Reading, Scatter
from cortisync.reproduce.explorer.runs import Observer
from cortisync.reproduce.explorer.sampling import sample
from cortisync.reproduce.explorer.scales import apply_scales, scales_of, widened
from cortisync.reproduce.explorer.spans import slider_range
from cortisync.reproduce.harness.judging import find_scripts, paper_of, papers
from tests.toy import Leaky, steps_to_threshold

GUIDES = {cls: guide for paper in papers() for cls, guide in paper.guides.items()}
each_class = pytest.mark.parametrize("cls", GUIDES, ids=lambda cls: cls.__name__)


def form_of(model):
    return Form(model, guide_for(model), on_change=lambda: None)


def rebuilt(model):
    exec(python_lines(model, seed=0).partition("recording =")[0], names := {})
    return names["model"]


@each_class
def test_a_guide_fits_its_class(cls):
    guide, form = GUIDES[cls], form_of(cls())
    assert {*guide.spans, *guide.opening} <= set(parameters(cls))
    assert form.shortened.keys() == guide.opening.keys()
    assert find_scripts([f"{paper_of(cls()).name}/{guide.figure}"])[0].claims
    for preset in guide.presets:
        form.apply(preset)
        assert form.opening != form.model() == rebuilt(form.model())


@each_class
def test_every_place_on_a_slider_is_a_valid_value(cls):
    model = cls()
    for name, spec in parameters(cls).items():
        value = getattr(model, name)
        if spec.kind in (int, float) and value is not None and spec.shapes == ((),):
            dt = model.dt if counts_steps(model, name) else None
            start, end, step = slider_range(spec, value, dt, GUIDES[cls].spans.get(name))
            unit = float(spec.unit or 1) * (value.__class__(1, dim=value.dim) if spec.unit else 1)
            for place in (start, min(start + step, end), end):
                spec.check(name, place * unit)


def test_a_slider_spans_the_default_and_not_the_valid_range():
    spec = parameter(2 * nS, at_least=0, at_most=10_000 * nS).metadata["parameter"]
    assert slider_range(spec, 2 * nS, dt=None) == pytest.approx((0, 6, 0.1))
    spec = parameter(5 * ms, above=0).metadata["parameter"]
    assert slider_range(spec, 5 * ms, dt=1 * ms) == pytest.approx((1, 15, 1))


def test_claims_get_what_was_typed_but_not_the_shorter_run():
    form = form_of(wilson1991.Sheet(tau_cl=20 / 3 * ms))
    form.enter({"bar": "broken"})
    assert form.model(shortened=False) == wilson1991.Sheet(tau_cl=20 / 3 * ms, bar="broken")
    assert form.model().trials < wilson1991.Sheet().trials
    assert form_of(wilson1991.Sheet(trials=30)).model().trials == 30


def test_a_subclass_gets_the_papers_guide_behind_its_own_parameters():
    @dataclass(frozen=True)
    class Mine(wells2006.Chain):
        gain: float = 1.0

    assert guide_for(Mine()).featured == ("gain", *GUIDES[wells2006.Chain].featured)


def test_the_python_lines_repeat_an_experiment():
    light = TimedArray([0, 0.5, 1], dt=20 * ms)
    sheet = wilson1991.Sheet(trials=2)
    lit = stimulate(sheet, "A*light(t)", cells="P", where="x < 3*mm", A=70 * pA, light=light)
    model = silence(lit, cells=[3, 4], start=10 * ms, stop=30 * ms)
    assert rebuilt(model) == model
    edited = replace(model, A=20 * pA, tau_cl=9 * ms, silence_start=5 * ms)
    assert parameter_file(rebuilt(edited), 0) == parameter_file(edited, 0)


@settings(max_examples=25)
@given(st.floats(0.1, 10))
def test_the_python_lines_give_the_model_to_the_last_bit(factor):
    sheet = wilson1991.Sheet()
    scaled = {name: factor * getattr(sheet, name) for name in ("c_m", "tau_k", "soma_size")}
    for model in (
        replace(sheet, **scaled),
        wells2006.Chain(pulse_times=[[1, 2] * ms, [] * ms, [3] * ms, [4] * ms], V_l=factor),
        chapman2002.AveragingLattice(
            signal=np.full((2, 2), factor), velocity=factor * metre / second
        ),
    ):
        assert rebuilt(model) == model


@pytest.mark.slow
def test_a_job_is_stopped_by_a_newer_one_or_by_its_memory(monkeypatch):
    lane = BackgroundJobs()

    def reporting():
        while True:
            announce("simulating", 0.5)
            time.sleep(0.01)

    def deaf():
        announce("simulating", 0.5)
        time.sleep(600)

    async def process_after(job):
        begun = asyncio.Event()
        first = asyncio.create_task(lane.run(job, lambda doing: "50%" in doing and begun.set()))
        await begun.wait()
        number = await lane.run(os.getpid, print)
        with pytest.raises(worker.Replaced):
            await first
        return number

    first = asyncio.run(lane.run(os.getpid, print))
    assert asyncio.run(process_after(reporting)) == first
    monkeypatch.setattr(worker, "PATIENCE", 0.1)
    second = asyncio.run(process_after(deaf))
    assert not psutil.pid_exists(first)

    monkeypatch.setattr(worker, "MOST_BYTES", 4.1 * psutil.Process(second).memory_info().rss)
    size = int(worker.MOST_BYTES)
    with pytest.raises(SimulationError, match="GB of memory that the page allows"):
        asyncio.run(lane.run(lambda: [b"x" * size, time.sleep(600)], print))
    assert not psutil.pid_exists(second)


def scatter(*values):
    return Scatter([Reading(value) for value in values])


@pytest.mark.parametrize(
    ("value", "units", "text"),
    [
        (0.08283, "1", "0.083"),
        (0.0996, "1", "0.10"),
        (-0.004217, "s", "−4.2 ms"),
        (1045, "1", "1045"),
        (123456, "1", "123,456"),
        (142.6, "Hz", "140 Hz"),
        (2.34e-10, "A", "230 pA"),
        (-0.0, "1", "0"),
        (np.nan, "s", "undefined"),
        (np.inf, "1", "undefined"),
    ],
)
def test_one_run_gives_two_digits_or_a_count(value, units, text):
    assert str(Reading.of(xr.DataArray(value, attrs={"units": units}))) == text


def test_the_scatter_decides_the_digits():
    assert str(scatter(0.0793, 0.0833, 0.0873)) == "0.083 ± 0.004"
    assert str(scatter(41.06, 42.26, 43.46)) == "42.3 ± 1.2"
    assert str(scatter(1045, 1045, 1045)) == "1045"
    assert str(scatter(1, 7, 4, np.nan)) == "4 ± 3 (defined on 3 of 4 seeds)"


def test_noise_is_seldom_called_real_and_a_large_change_mostly_is():
    rng = np.random.default_rng(0)

    def share_called_real(shift):
        pairs = rng.normal([[0], [shift]], 1, (300, 2, 7))
        return np.mean([scatter(*a).change_from(scatter(*b)) == "real" for a, b in pairs])

    assert share_called_real(0) < 0.01 and share_called_real(1) < 0.5 < share_called_real(3)
    assert scatter(1, 2, 3).change_from(scatter(4, 5, 6)) == "unclear"
    assert scatter(1, 1, 1).change_from(scatter(1, 1, 1)) == "none"
    assert scatter(*[1] * 7).change_from(scatter(*[2] * 7)) == "real"
    assert scatter(np.nan).change_from(scatter(np.nan)) is None


def test_a_scan_takes_the_parameter_last_touched_and_survives_a_failure():
    form = form_of(Leaky())
    form.enter({"drive": "2.5"})
    assert (form.scan().name, form.scan().values) == ("drive", [0, 1, 2, 2.5, 3, 4, 5, 6])
    changes = [{"drive": 3}, {"drive": -1, "leak": -1000}]
    observer = Observer.of(Leaky(), form.guide)
    good, bad = sample(observer, [(Leaky(), change, 0) for change in changes], seeds=2)
    assert good.scatters["spikes"].values == [3 * (500 // steps_to_threshold(100, 3))] * 2
    assert (
        not bad.scatters["spikes"].values
        and ["diverged" in each for each in bad.failures] == [True] * 2
    )

    form = form_of(wells2006.Chain())
    form.enter({"periods": "20, 20, 40, 40 ms"})
    assert form.scan().values[1] / ms == pytest.approx([10, 10, 20, 20])
    form.enter({"kind": "bandpass"})
    assert (form.scan().present, "highpass" in form.scan().values) == ("bandpass", True)


def test_a_trace_that_has_collapsed_is_drawn_on_the_scale_of_the_other():
    def figure(label, top):
        axes = Figure().subplots()
        axes.plot([0, top])
        axes.set(ylabel=label, ylim=(0, top))
        return axes.figure

    small, large, other = figure("v (µV)", 30), figure("v (mV)", 2), figure("w (mV)", 1)
    for each in (small, other):
        apply_scales(each, widened(scales_of(each), scales_of(large)))
    assert small.axes[0].get_ylim() == pytest.approx((0, 2000))
    assert other.axes[0].get_ylim() == pytest.approx((0, 1))
    assert widened({"linear: v": (100, 101)}, {"linear: v": (0, 3)}) == {"linear: v": (99, 102)}


def test_in_a_notebook_the_page_hands_back_its_run():
    page = explore(Leaky(drive=3))
    assert page.model == Leaky(drive=3)
    assert page.recording.sizes["spike"] == 36  # Three cells, each every 40 steps of 500


def test_without_panel_the_command_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "panel", None)
    assert main(["explore"]) == 2
    assert 'pip install ".[explore]"' in capsys.readouterr().err
