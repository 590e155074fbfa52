"""Rewrite the generated parts of the README and the docs from the code and a folder of results.

A generated part lies between `<!-- generated: NAME ARGUMENTS -->` and `<!-- end -->`, where NAME
is one of the functions in `PARTS`. Run it with `make docs`. `--tables PAGE...` rewrites only the
parts that need no results.
"""

import io
import re
import subprocess
import sys
from contextlib import chdir
from os import environ
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.ticker import EngFormatter
from PIL import Image

from cortisync.models import export, load
from cortisync.reproduce.harness.authoring import MARKS
from cortisync.reproduce.harness.drawing import calibrations, plots
from cortisync.reproduce.harness.judging import find_model, papers
from cortisync.reproduce.harness.report import read_results, tables

DOCS = Path(__file__).resolve().parent
BLOCK = re.compile(r"(<!-- generated: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def parameters(results, model):
    rows = [row for row in tables.parameter_rows(find_model(model)) if row["standing"]]
    return table(
        ["Name", "Default", "Meaning", "In the paper"],
        [(f"`{row['name']}`", row["value"], row["meaning"], row["standing"]) for row in rows],
    )


def readings(results, name):
    (paper,) = [paper for paper in papers() if paper.name == name]
    rows = [row.values() for row in tables.describe_paper(paper)["readings"]]
    return table(["The paper", "Used here", "Status"], rows)


def fits(results, paper):
    """The distinct fits of a paper's calibration, and how many of them give each verdict."""
    data = load(DOCS.parent / "reproduce" / paper / "calibration.nc")
    columns = {name: each for name, each in data.data_vars.items() if each.dims == ("fit",)}
    text = table(
        ["Fit", *(f"`{name}`" for name in columns)],
        [
            (n + 1, *(with_unit(each[n]) for each in columns.values()))
            for n in range(data.sizes["fit"])
        ],
    )
    if "verdict" not in data:
        return text
    groups = {}
    for claim in data.claim.values:
        found = list(data.verdict.sel(claim=claim).values)
        counts = (f"{found.count(v)} {v}" for v in (*MARKS, "failed") if v in found)
        groups.setdefault(", ".join(counts), []).append(claim)
    rows = [(", ".join(claims), counts) for counts, claims in groups.items()]
    return text + "\n" + table(["Claims that were not fitted", "Verdicts over the fits"], rows)


def with_unit(value):
    if value.dtype.kind not in "iuf":
        return value.item()
    units, rounded = value.attrs.get("units", "1"), f"{value.item():.3g}"
    return rounded if units == "1" else EngFormatter(units).format_data(float(rounded))


def as_usual(claim):
    """A claim with its commonest verdict over all seeds, and not that of the seed which was run."""
    tally = claim["tally"]
    usual = max(tally, key=lambda verdict: (tally[verdict], verdict == claim["verdict"]))
    return claim | {
        "verdict": usual,
        "specific": claim["specific"] if usual == "reproduced" else None,
    }


def verdicts(results, paper):
    def remarks(claim):
        yield claim["marginal"] and f"It is {claim['marginal']}."
        for check in claim["checks"]:
            if check["holds"] is False:
                wanted = check["criterion"].lstrip("= ")
                yield f"{check['name']}: {tables.measured(check)}, not {wanted}."
        yield tables.cause(claim)
        if claim["specific"] is False:
            yield f"Also holds with {' and with '.join(tables.survived(claim))}."
        elif claim["specific"] and not any(each["informative"] for each in claim["controls"]):
            yield "None of its controls is informative."
        elif claim["specific"]:
            failed = [each["name"] for each in claim["controls"] if each["informative"]]
            yield f"Fails with {' and with '.join(failed)}."
        elif claim["verdict"] == "reproduced":
            yield claim["no_control"]

    return table(
        ["Claim", "Script", "The paper says", "Verdict", "Checks that fail, or controls"],
        [
            (
                c["id"],
                c["figure"],
                c["statement"],
                tables.verdict_in_words(c),
                " ".join(filter(None, remarks(c))),
            )
            for c in results["claims"]
            if c["paper"] == paper
        ],
    )


def summary(results):
    tallies = {
        f"[{paper.authors}](docs/{paper.name}.md): {paper.topic}": tables.tally(
            results["claims"], paper.name
        )
        for paper in papers()
    }
    columns = [*MARKS, "calibrated"]
    headings = [*map(tables.marked, MARKS), "fitted"]
    return table(
        ["Paper", *headings], [(name, *map(row.get, columns)) for name, row in tallies.items()]
    )


def comparison(results):
    data = load(results["folder"] / "comparison" / "zero_lag.nc").median("run")
    delays = [1, 4, 7, 10, 20]

    def cell(point):
        lag = "no peak" if point.lag.isnull() else f"{point.lag:.0f} ms"
        return f"{point.at_zero:.2f}, {lag}"

    return table(
        ["Delay", *(f"{delay} ms" for delay in delays), "Uncoupled"],
        [
            (
                model,
                *(cell(own.sel(delay=delay)) for delay in delays),
                f"{round(float(own.control_at_zero), 2) + 0:.2f}",
            )
            for model, own in ((model, data.sel(model=model)) for model in data.model.values)
        ],
    )


def gallery(results):
    text = ""
    for paper in papers():
        text += f"\n## [{paper.authors}]({paper.name}.md)\n"
        for figure in drawn(results, paper.name):
            image = f"figures/{paper.name}-{figure['figure']}.webp"
            text += f"\n**{figure['title']}**\n\n![{figure['title']}]({image})\n"
    return text + "\n"


def drawn(results, paper):
    own = [figure for figure in results["figures"] if figure["paper"] == paper]
    return [figure for figure in own if f"{figure['figure']}.png" in figure["files"]]


def shrink_figures(folder):
    (DOCS / "figures").mkdir(exist_ok=True)
    for path in folder.glob("*/*.png"):
        shrink(path, f"{path.parent.name}-{path.stem}")


def shrink(picture, name):
    image = Image.open(picture).convert("RGB")
    image.thumbnail((900, 2000))
    image.save(DOCS / "figures" / f"{name}.webp", quality=70, method=6)


def draw_readme():
    """The pictures of the README's snippet, and of the script that it exports."""
    (code,) = re.findall(r"(?s)```python\n(.*?)```", (DOCS.parent / "README.md").read_text())
    with TemporaryDirectory() as folder, chdir(folder):
        exec(code, {})
        shrink("columns.png", "readme-stimulus")
        export(find_model("wells2006")(), "chain.py")
        save = "import brian2; brian2.prefs.codegen.target = 'numpy'; import chain; "
        save += "chain.figure.savefig('chain.png', dpi=130)"
        subprocess.run(
            [sys.executable, "-c", save], env=environ | {"MPLBACKEND": "agg"}, check=True
        )
        shrink("chain.png", "readme-script")


def draw_calibrations():
    for path in DOCS.parent.glob("reproduce/*/calibration.nc"):
        with plots.style():
            calibrations.draw(load(path)).savefig(picture := io.BytesIO(), format="png")
        shrink(picture, f"{path.parent.name}-calibration")


FROM_THE_CODE = (parameters, readings, fits)
PARTS = (*FROM_THE_CODE, verdicts, summary, comparison, gallery)


def updated(text, results):
    def fill(match):
        name, *arguments = match[2].split()
        (part,) = [part for part in PARTS if part.__name__ == name]
        if results is None and part not in FROM_THE_CODE:
            return match[0]
        return match[1] + part(results, *arguments) + match[3]

    return BLOCK.sub(fill, text)


if __name__ == "__main__":
    if sys.argv[1] == "--tables":
        results, pages = None, list(map(Path, sys.argv[2:]))
    else:
        folder = Path(sys.argv[1])
        results = read_results(folder) | {"folder": folder}
        results["claims"] = list(map(as_usual, results["claims"]))
        pages = [DOCS.parent / "README.md", *DOCS.glob("*.md")]
        shrink_figures(folder)
        draw_calibrations()
        draw_readme()
    for page in pages:
        page.write_text(updated(page.read_text(encoding="utf-8"), results), encoding="utf-8")
