import json
import re
from html.parser import HTMLParser

import pytest

from cortisync.reproduce.cli import main
from tests.commands import ROOT

SCRIPT = '''"""<script>alert(1)</script> title."""
import xarray as xr
from cortisync.reproduce.harness import *

PAPER = Paper(name="my paper #1", authors="<i>A & B</i>", topic="t", citation="c")

def experiment(seed):
    return xr.Dataset({{"x": {value}}})

def draw(data):
    return plots.new_figure(1)

def claims(data):
    yield Claim("{id}", "x is <b>small</b>", [check("x", data.x, below(1), band=(0, 5))])

SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)
'''


@pytest.fixture
def reproduce(tmp_path):
    """Run a user's scripts that measure the given values, and return the status and results."""

    def run(**values):
        for name, value in values.items():
            (tmp_path / f"{name}.py").write_text(SCRIPT.format(value=value, id=name.upper()))
        scripts = [str(tmp_path / f"{name}.py") for name in values]
        status = main(["reproduce", *scripts, "--out", str(tmp_path / "out"), "--jobs", "1"])
        results = json.loads((tmp_path / "out" / "claims.json").read_text())
        return status, results, (tmp_path / "out" / "index.html").read_text()

    return run


def test_not_reproduced_is_a_result_and_not_a_failure(reproduce):
    status, results, page = reproduce(fig1=3)
    assert (status, results["claims"][0]["verdict"]) == (0, "not reproduced")
    assert "✗ fails" in page


@pytest.mark.parametrize("value", ["-1", "float('nan')"])
def test_a_value_outside_its_band_fails_the_run(reproduce, value, capsys):
    status, results, page = reproduce(fig1=value)
    assert (status, results["claims"][0]["in_band"]) == (1, False)
    assert "outside its recorded band" in page
    assert "outside its recorded band, 0 to 5" in capsys.readouterr().err


def test_a_failed_figure_costs_only_its_own_claims(reproduce):
    reproduce(fig1=0.5)
    status, results, page = reproduce(fig1="1 / 0", fig2=0.5)
    assert (status, [claim["id"] for claim in results["claims"]]) == (1, ["FIG2"])
    assert "ZeroDivisionError" in page


def test_reproducing_one_figure_keeps_the_others(reproduce):
    reproduce(fig10=0.5, fig2=0.5)
    _, results, _ = reproduce(fig2=3)
    verdicts = [(claim["id"], claim["verdict"]) for claim in results["claims"]]
    assert verdicts == [("FIG2", "not reproduced"), ("FIG10", "reproduced")]


def test_users_text_stays_text_and_the_page_needs_no_network(reproduce, tmp_path):
    _, _, page = reproduce(fig1=0.5)
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    assert not {"script", "i"} & {tag for tag, _ in tags}
    assert "x is &lt;b&gt;small" in page
    assert [a["src"] for tag, a in tags if tag == "img"] == ["my%20paper%20%231/fig1.png"] * 2
    assert not re.search(r"https?:|url\(", page)


def test_the_filters_the_search_and_the_links(toy, page, tmp_path):
    toy(".", "--controls", "--seeds", "3")
    page.goto((tmp_path / "out" / "index.html").as_uri())

    def shown():
        return page.locator(".claim:visible .statement a").all_inner_texts()

    assert len(shown()) == 6
    for flag, claims in {"evidence": ["NEEDS"], "specific": ["NEEDS", "FITTED"]}.items():
        page.select_option("[name=evidence]", flag)
        assert shown() == claims
    assert not page.locator("#toy-fig2").is_visible()
    page.select_option("[name=evidence]", "")
    page.fill("[name=words]", "SLOW  cells")
    assert (shown(), page.inner_text("output")) == (["DULL"], "1 of 6 claims")
    page.click(".statement a >> text=DULL")
    assert page.locator(":target").get_attribute("id") == "toy-DULL"
    page.get_by_text("Not evidence. It also holds under a control.").wait_for()  # It unfolds.
    page.select_option("[name=verdict]", "partly")
    assert shown() == []


def test_a_paper_can_be_chosen(reproduce, toy, page, tmp_path):
    toy("fig2.py")
    reproduce(fig9=0.5)
    page.goto((tmp_path / "out" / "index.html").as_uri())
    page.select_option("[name=paper]", "my paper #1")
    assert page.locator(".claim:visible .statement a").all_inner_texts() == ["FIG9"]


def test_claims_move_out_of_a_script_of_an_earlier_release(tmp_path):
    old = json.loads((ROOT / "tests" / "formats" / "1" / "claims.json").read_text())
    old["figures"][0]["figure"] = "text"
    old["claims"] = [old["claims"][0] | {"figure": "text", "id": id} for id in ("B5", "B8")]
    (tmp_path / "claims.json").write_text(json.dumps(old))
    for script, is_left in (("text_pull_in", True), ("text_packets", False)):
        assert main(["reproduce", f"wells2006/{script}", "--out", str(tmp_path)]) == 0
        new = json.loads((tmp_path / "claims.json").read_text())
        assert sorted(c["id"] for c in new["claims"] if c["id"] in ("B5", "B8")) == ["B5", "B8"]
        assert ("text" in [figure["figure"] for figure in new["figures"]]) == is_left


def test_the_filters_count_what_the_summary_counts_and_stay_in_the_address(toy, page, tmp_path):
    toy.write(
        "more",
        "def claims(data):\n"
        "    for id, extension in (('OWN', False), ('MORE', True)):\n"
        "        yield Claim(id, 'It is large.', [check('n', 0, above(1))], extension=extension)\n"
        'SCRIPT = Script(PAPER, __file__, "", lambda model, seed: xr.Dataset(), None, claims)',
    )
    toy("more.py")
    page.goto((tmp_path / "out" / "index.html").as_uri())
    page.select_option("[name=verdict]", "not reproduced")
    page.reload()
    assert page.input_value("[name=verdict]") == "not reproduced"
    assert page.inner_text(".summary .badge") == "✗ 1 not reproduced"
    assert page.inner_text("output") == "1 of 1 claims, and 1 beyond the papers"
    page.select_option("[name=verdict]", "partly")
    page.evaluate("location.hash = 'toy-OWN'")
    page.locator("#toy-OWN").wait_for(timeout=5000)
