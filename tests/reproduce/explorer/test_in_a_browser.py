"""The explorer as its user meets it: the command, a file with a model, and Chromium."""

import contextlib
import http.client
import re
import runpy
import signal
from urllib.parse import urlsplit

import matplotlib.pyplot as plt
import pytest
from brian2 import ms
from playwright.sync_api import expect

from cortisync.models import load, simulate
from cortisync.models.engine.definition import read_parameter_file, seed_in_file
from cortisync.reproduce.cli import main
from tests.commands import COMMAND, ROOT, descendants, have_ended, start, wait_for
from tests.toy import Leaky, steps_to_threshold

pytestmark = pytest.mark.slow

MARKUP = "<b id=bold>not bold</b> $$x$$"

expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Where `cortisync explore` serves a user's model. Ctrl-C must end it cleanly."""
    file = tmp_path_factory.mktemp("user") / "my model.py"
    source = (ROOT / "tests" / "toy.py").read_text(encoding="utf-8")
    file.write_text(source.replace("Number of cells", MARKUP), encoding="utf-8")
    with start([*COMMAND, "explore", f"{file}:Leaky", "--no-browser"]) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/\w+/", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGTERM)
            output, _ = server.communicate(timeout=60)
    complaints = [line for line in output.splitlines() if "403 GET" not in line]
    assert (server.returncode, complaints) == (0, [])


def enter(page, name, value):
    field = page.get_by_label(name, exact=True)
    field.fill(value)
    field.press("Enter")


def measure(page, name, run="now"):
    return page.locator(".measures > div", has_text=name).locator(f"dd.{run}")


def spikes(tau_in_steps, drive):
    return str(3 * (500 // steps_to_threshold(tau_in_steps, drive)))


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def control(page, name):
    return page.locator(".control", has=page.get_by_label(name, exact=True))


def drag(page, name, share):
    """Take a slider's handle, and let it go that share of the way along."""
    (handle := control(page, name).get_by_role("slider")).hover()
    track, y = control(page, name).locator(".noUi-base").bounding_box(), handle.bounding_box()["y"]
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], y + 5, steps=5)
    page.mouse.up()


def test_a_users_model(page, address, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    expect(measure(page, "spikes")).to_have_text(spikes(100, 2))
    expect(page.get_by_text(MARKUP)).to_be_visible()

    # A value far beyond the slider is run, and stands beside the first run.
    enter(page, "drive", "20")
    expect(measure(page, "spikes")).to_have_text(spikes(100, 20))
    expect(measure(page, "spikes", "pinned")).to_have_text(f"pinned: {spikes(100, 2)}")
    expect(page.locator("figure img")).to_have_count(2)

    enter(page, "tau", MARKUP)
    expect(page.locator(".control", has_text="Time constant")).to_contain_text(f"not '{MARKUP}'")
    assert page.locator("#bold").count() == 0
    enter(page, "tau", "10 ms")
    enter(page, "drive", "-1")
    enter(page, "leak", "-1000")
    expect(page.get_by_role("alert")).to_contain_text("diverged")
    expect(control(page, "leak")).to_contain_text("diverged")
    expect(page.get_by_role("button", name="Recording")).to_be_disabled()

    # A run of hours gives way to the next change.
    page.get_by_role("button", name="Reset").click()
    expect(page.get_by_label("leak", exact=True)).to_have_value("1")
    enter(page, "drive", "0")
    enter(page, "size", "1000")
    enter(page, "duration", "20000 s")
    expect(page.get_by_role("status")).to_contain_text("Simulating")
    page.get_by_role("button", name="Reset").click()
    expect(measure(page, "spikes")).to_have_text(spikes(100, 2))

    page.locator(".control", has_text="Time constant").get_by_role("slider").press("ArrowRight")
    expect(page.get_by_label("tau", exact=True)).to_have_value("11 ms")
    expect(measure(page, "spikes")).to_have_text(spikes(110, 2))
    page.get_by_role("button", name="Pin this run").click()
    expect(page.get_by_text("This run is pinned")).to_be_visible()

    expected = Leaky(tau=11 * ms)
    assert (
        Leaky(**read_parameter_file(Leaky, download(page, "Parameter file", tmp_path))) == expected
    )
    assert load(download(page, "Recording", tmp_path)).equals(simulate(expected))
    lines = runpy.run_path(download(page, "Python", tmp_path))
    plt.close()
    assert lines["recording"].equals(simulate(expected))
    assert (tmp_path / "explored.png").exists()
    assert [url for url in requests if not url.startswith((address, "data:", "blob:"))] == []


def test_the_controls_and_the_run_agree(page, address, tmp_path):
    page.goto(address)
    for _ in range(2):  # The second drag ends where the first did.
        expect(measure(page, "spikes")).to_have_text(spikes(100, 2))
        drag(page, "drive", -0.05)
        expect(page.get_by_label("drive", exact=True)).to_have_value("0")
        expect(measure(page, "spikes")).to_have_text("0")
        page.get_by_role("button", name="Reset").click()

    expect(measure(page, "spikes")).to_have_text(spikes(100, 2))
    control(page, "drive").get_by_role("slider").focus()
    for _ in range(12):
        page.keyboard.press("ArrowRight", delay=25)
    expect(page.get_by_label("drive", exact=True)).to_have_value("3.2")
    expect(measure(page, "spikes")).to_have_text(spikes(100, 3.2))
    enter(page, "drive", "20")
    expect(control(page, "drive").get_by_role("slider")).to_have_attribute("aria-valuenow", "20.0")

    for wrong in ("-1", "1.5", "abc", "9" * 23):
        enter(page, "seed", wrong)
        expect(control(page, "seed")).to_contain_text(re.compile(f"whole number.*not '?{wrong}"))
    enter(page, "seed", "7")
    expect(page.locator("figure.now")).to_contain_text("drive = 20; seed 7")
    file = download(page, "Parameter file", tmp_path)
    assert seed_in_file(Leaky, file) == 7

    page.get_by_label("Model").select_option("wells2006.Chain")
    expect(page.get_by_label("V_l", exact=True)).to_be_visible()
    page.get_by_label("Model").select_option("Leaky")
    expect(page.get_by_label("drive", exact=True)).to_have_value("20")
    expect(measure(page, "spikes", "pinned")).to_have_text(f"pinned: {spikes(100, 2)}")
    page.get_by_role("button", name="Reset").click()
    expect(page.get_by_label("seed", exact=True)).to_have_value("0")


def test_a_change_is_told_from_noise(page, address):
    page.goto(address)
    expect(page.locator("figure.now")).to_be_visible()
    enter(page, "noise", "10")
    expect(page.locator("figure.now")).to_contain_text("noise = 10")
    page.get_by_role("button", name="Pin this run").click()
    expect(page.get_by_text("This run is pinned")).to_be_visible()
    for drive, verdict in (("2.01", "within the noise"), ("5", "real change")):
        enter(page, "drive", drive)
        expect(page.locator("figure.now")).to_contain_text(f"drive = {drive}")
        page.get_by_role("button", name="Repeat on 7 seeds").click()
        expect(measure(page, "spikes", "scatter")).to_have_text(verdict)
    page.get_by_role("button", name="Scan drive").click()
    expect(page.get_by_alt_text("rate against drive")).to_be_visible()
    enter(page, "drive", "2.37")
    expect(page.locator("figure.now")).to_contain_text("drive = 2.37")
    page.get_by_role("button", name="Pin this run").click()
    enter(page, "drive", "4.21")
    expect(page.locator("figure.now")).to_contain_text("drive = 4.21")
    page.get_by_role("button", name="Scan drive").click()
    expect(page.locator(".answers .legend")).to_contain_text(
        re.compile(r"2\.37, .*4\.21, .*grey ring")
    )


def test_the_page_and_its_downloads_are_one_run_even_after_an_edit(page, tmp_path):
    (data := tmp_path / "drive.txt").write_text("2")
    (tmp_path / "cells.py").write_text(
        "from brian2 import *\ngain = 1.5\n"
        "g = NeuronGroup(1, 'dv/dt = (gain*d - v)/(10*ms) : 1\\nd : 1', threshold='v > 1',\n"
        "                reset='v = 0', method='exact')\n"
        "g.d = np.loadtxt('drive.txt')\nrun(50*ms)\n"
    )
    (downloads := tmp_path / "downloads").mkdir()
    with start([*COMMAND, "explore", "cells.py", "--no-browser"], tmp_path) as server:
        try:
            page.goto(re.search(r"http://\S+/", server.stdout.readline())[0])
            expect(page.locator("figure.now")).to_be_visible()
            recording = load(download(page, "Recording", downloads))
            with contextlib.chdir(downloads):
                again = runpy.run_path(str(download(page, "Python", downloads)))["recording"]
            plt.close()
            assert again.equals(recording)
            data.write_text("3")
            page.get_by_role("button", name="Parameter file").click()
            expect(page.get_by_role("alert")).to_contain_text("drive.txt has changed")
            expect(page.get_by_role("button", name="Recording")).to_be_disabled()
            page.reload()
            expect(page.get_by_role("alert")).to_contain_text("drive.txt has changed")
        finally:
            server.kill()


def test_the_page_says_when_its_server_has_gone(page):
    with start([*COMMAND, "explore", "--no-browser"]) as server:
        try:
            page.goto(re.search(r"http://\S+/", server.stdout.readline())[0])
            expect(page.locator("figure img")).to_be_visible()
            workers = descendants(server)
        finally:
            server.kill()
    expect(page.get_by_role("alert")).to_contain_text("lost its connection")
    wait_for(lambda: have_ended(workers))


def test_a_papers_model_and_its_claims_on_a_narrow_screen(page, address):
    page.set_viewport_size({"width": 420, "height": 800})
    page.goto(address)
    page.get_by_label("Model").select_option("wells2006.Chain")
    expect(measure(page, "Spikes")).to_have_text("1045")
    page.get_by_role("button", name="Cut the linking").click()
    expect(page.get_by_label("V_l", exact=True)).to_have_value("0")
    page.get_by_label("V_l", exact=True).scroll_into_view_if_needed()
    expect(page.get_by_role("status").first).to_be_in_viewport()
    # Only N1 is left, which follows every pulse of its 35 ms train but the first.
    expect(measure(page, "Spikes")).to_have_text(str(1000 // 35 - 1))

    expect(page.get_by_label("tau_l", exact=True)).to_have_count(0)
    page.get_by_role("button", name="more parameters").click()
    expect(page.get_by_label("tau_l", exact=True)).to_have_value("0.5 ms")

    page.get_by_role("button", name="Run the figure").click()
    expect(page.locator(".changes h3")).to_have_text(
        re.compile(r"[1-9]\d* of \d+ verdicts changed")
    )
    expect(page.locator(".flip").first).to_contain_text("✓ reproduced")
    assert page.evaluate("document.documentElement.scrollWidth") <= 420


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/{token}/", {}, 200),
        ("/", {}, 403),
        ("/0123/", {}, 403),
        ("/{token}/", {"Host": "localhost:{port}"}, 200),
        ("/{token}/", {"Host": "example.org:{port}"}, 403),
        ("/{token}/", {"Host": "localhost.example.org:{port}"}, 403),
        ("/{token}/ws", {"Origin": "http://example.org"}, 403),
        ("/{token}/ws", {"Origin": "http://127.0.0.1:1"}, 403),
        ("/{token}/autoload.js", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, 403),
    ],
)
def test_other_names_and_origins_are_refused(address, path, headers, status):
    port = urlsplit(address).port
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request(
        "GET",
        path.format(token=urlsplit(address).path[1:-1]),
        headers={k: v.format(port=port) for k, v in headers.items()},
    )
    assert connection.getresponse().status == status


def test_a_port_in_use_is_named(address, capsys):
    port = str(urlsplit(address).port)
    assert main(["explore", "--port", port, "--no-browser"]) == 2
    assert f"Cannot listen on port {port}" in capsys.readouterr().err
