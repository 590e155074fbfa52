"""A folder of results: the figures, claims.json and index.html."""

import io
import json
import re
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from cortisync.analysis.base.writing import File, require_free, write_folder
from cortisync.analysis.formats import as_csv
from cortisync.models import ParameterError
from cortisync.models.engine.recordings import FORMAT_VERSION, as_netcdf, check_format, versions
from cortisync.models.engine.running import cache
from cortisync.models.engine.studies import code_at_start

from ..authoring import Paper, Script
from ..drawing import maps, plots
from ..judging import (
    PAPERS,
    Outcome,
    Record,
    Variant,
    changes_of,
    describe_variant,
    in_words,
    is_same_variant,
    script_order,
    stored_name,
)
from . import page, tables

_SECONDS_BETWEEN_REPORTS = 2


def write_results(
    outcomes: Iterable[Outcome], papers: Sequence[Paper], variant: Variant | None, out: Path
) -> Iterator[Outcome]:
    """Pass the outcomes on, and bring the folder `out` up to date as they come."""
    described = {paper.name: tables.describe_paper(paper, variant) for paper in papers}
    unreported: list[Outcome] = []

    def write_report() -> None:
        batch, unreported[:] = unreported[:], []
        files = {
            (o.figure["paper"], name): content for o in batch for name, content in o.files.items()
        }
        with _changing(out, variant, papers, files) as results:
            for each in batch:
                results |= _merge(results, described[each.figure["paper"]], each)

    reported = time.monotonic()
    try:
        for outcome in outcomes:
            unreported.append(outcome)
            if time.monotonic() > reported + _SECONDS_BETWEEN_REPORTS:
                write_report()
                reported = time.monotonic()
            yield outcome
    finally:
        if unreported:
            write_report()


def write_map(table: xr.Dataset, paper: Paper, variant: Variant | None, out: Path) -> Record:
    """Add what `claim_map` or `sensitivity` gave to the folder, and return its entry."""
    varied = [str(dim) for dim in table.reproduced.dims if dim != "claim"]
    is_map = "value" not in table.coords
    scripts = [str(each) for each in table.script.values]
    name = "_".join(
        [*(["map", *varied] if is_map else ["sensitivity"]), *scripts * (len(scripts) == 1)]
    )
    rows = dict(table.reproduced.reset_coords(drop=True).to_dataframe().reset_index().items())
    files = {
        f"{name}.nc": as_netcdf(table),
        f"{name}.csv": as_csv(rows),
    }
    if len(varied) <= 2 and table.sizes["claim"]:
        with plots.style():
            figure = maps.draw(table)
            notice = table.attrs["variant"] and f"VARIANT: {table.attrs['variant']:.400}. "
            plots.stamp(
                figure,
                (notice + " ".join([*tables.remarks_on_map(table), paper.caveat])).replace(
                    "$", r"\$"
                ),
            )
            for kind in ("png", "pdf"):
                figure.savefig(content := io.BytesIO(), format=kind)
                files[f"{name}.{kind}"] = content.getvalue()
    entry = {
        "paper": paper.name,
        "figure": name,
        "title": f"Where the claims hold, over {' and '.join(varied)}"
        if is_map
        else "Which parameters the claims depend on",
        "seeds": table.seed.values.tolist(),
        "remarks": tables.remarks_on_map(table),
        "findings": tables.findings_of_map(table),
        "code": code_at_start(),
        "files": sorted(files),
    }
    with _changing(
        out, variant, [paper], {(paper.name, n): content for n, content in files.items()}
    ) as results:
        results |= _with_entries(
            results, tables.describe_paper(paper, variant), entry, maps=[entry]
        )
    return entry


def require_distinct(scripts: list[Script]) -> list[Script]:
    """Refuse two scripts whose results would take each other's place."""
    files: dict[tuple[str, str], str] = {}
    for script in scripts:
        if (
            other := files.setdefault((script.paper.name, stored_name(script)), script.file)
        ) != script.file:
            raise ParameterError(f"{other} and {script.file} have one name and paper. Rename one.")
    return scripts


@contextmanager
def _changing(
    out: Path,
    variant: Variant | None,
    papers: Sequence[Paper],
    files: Mapping[tuple[str, str], bytes],
) -> Iterator[Record]:
    """Let the caller change the contents of claims.json, then write them with the new `files`.

    While the files are moved in, the report lacks the figures that they replace, so even a kill
    leaves it true.
    """
    with cache.locked("report", cache.fingerprint([str(out.resolve())])):
        before = require_same_kind(out, variant, papers)
        yield (results := dict(before))
        steps = [File(f"{paper}/{name}", content) for (paper, name), content in files.items()]
        if replaced := _files(before) & files.keys():
            steps = _report(_without(before, replaced)) + steps
        steps += _report(results)
        if variant is not None:  # A picture from before an edit must not pass for a new one.
            outdated = _files(before) - _files(results)
            steps += [File(f"{Path(p).name}/{Path(name).name}", None) for p, name in outdated]
        write_folder(out, steps, partial(_is_listed, before))


def _report(results: Record) -> list[File]:
    texts = {
        "claims.json": json.dumps(results, indent=1, allow_nan=False) + "\n",
        "index.html": page.render(results),
    }
    return [File(name, text.encode(errors="replace")) for name, text in texts.items()]


def _is_listed(results: Record, name: str) -> bool:
    listed = {f"{paper}/{file}" for paper, file in _files(results)}
    return bool(results) and name in {"claims.json", "index.html", *listed}


def _files(results: Record) -> set[tuple[str, str]]:
    entries = [*results.get("figures", []), *results.get("maps", [])]
    return {(each["paper"], name) for each in entries for name in each["files"]}


def _without(results: Record, files: set[tuple[str, str]]) -> Record:
    gone = {(paper, Path(name).stem) for paper, name in files}
    return results | {
        key: [each for each in results.get(key, []) if (each["paper"], each["figure"]) not in gone]
        for key in ("figures", "claims", "maps")
    }


def read_results(out: Path) -> Record:
    """The contents of claims.json, or nothing if there is none or it is damaged."""
    try:
        results = json.loads((out / "claims.json").read_text(encoding="utf-8-sig"))
    except (FileNotFoundError, ValueError):
        return {}
    if not isinstance(results, dict):
        raise ParameterError(
            f"cortisync did not write {out / 'claims.json'}. Choose another --out."
        )
    check_format(results.get("format_version"), out / "claims.json")
    return results


def require_same_kind(out: Path, variant: Variant | None, papers: Sequence[Paper]) -> Record:
    """The folder's results, unless they are of other models or a file of the user's is there."""
    results = read_results(out)
    report = [File(name, None) for name in ("claims.json", "index.html")]
    require_free(out, report, partial(_is_listed, results))
    changes = {paper.name: changes_of(paper, variant or {}) for paper in papers}
    for paper in results.get("papers", []):
        if ("variant" in paper) != (variant is not None):
            held = "a variant" if variant is None else "the papers' own models"
        elif variant and changes.get(paper["paper"]) not in (None, paper["variant"]["changes"]):
            held = f"another variant ({in_words(paper['variant']['changes'])})"
        else:
            continue
        raise ParameterError(
            f"{out} holds results of {held}, and the two must not mix. Choose another --out."
        )
    return results


def folder_for(variant: Variant | None, papers: Sequence[Paper]) -> Path:
    """Where results go if the user does not say. Each variant has a folder of its own."""
    if variant is None:
        return Path("results")
    described = [describe_variant(paper, variant) for paper in papers]
    changes = [change for each in described for change in each["changes"]]
    words = in_words(changes).replace(", ", ",").replace(" ", "")
    name = re.sub(r"[^\w=,.+-]+", "_", words)[:60]
    if name != words or "..." in words or any(each["name"] == "class" for each in changes):
        name += "-" + cache.fingerprint(each["id"] for each in described if each["changes"])[:6]
    return Path("results", "variants", name)


def _merge(results: Record, paper: Record, outcome: Outcome) -> Record:
    results = _without_moved_claims(results, outcome.claims)
    return _with_entries(
        results, paper, outcome.figure, figures=[outcome.figure], claims=outcome.claims
    )


def _with_entries(results: Record, paper: Record, where: Record, **new: list[Record]) -> Record:
    """`results` with the entries of one script or map in place of its earlier ones.

    The others stay, unless the variant's class has been edited since.
    """
    is_new_variant = any(
        each["paper"] == paper["paper"]
        and not is_same_variant(each.get("variant"), paper.get("variant"))
        for each in results.get("papers", [])
    )

    def place(record: Record) -> tuple[Any, ...]:
        name = record["paper"]
        rank = PAPERS.index(name) if name in PAPERS else len(PAPERS)
        return rank, name, script_order(record.get("figure", ""))

    def replaced(key: str, new: list[Record], where: Record) -> list[Record]:
        depth = 2 if is_new_variant else 3
        kept = [e for e in results.get(key, []) if place(e)[:depth] != place(where)[:depth]]
        return sorted(kept + new, key=place)

    return {
        "format_version": FORMAT_VERSION,
        "versions": json.loads(versions()),
        "code": code_at_start(),
        "papers": replaced("papers", [paper], paper),
        **{key: replaced(key, new.get(key, []), where) for key in ("figures", "claims", "maps")},
    }


def _without_moved_claims(results: Record, new: list[Record]) -> Record:
    """Take each new claim from the script that held it in an earlier release, which may be gone."""

    def script(record: Record) -> str:
        return f"{record['paper']}/{record['figure']}"

    moved = {(claim["paper"], claim["id"]) for claim in new if not claim["own_script"]}
    claims = [
        claim
        for claim in results.get("claims", [])
        if claim["paper"] not in PAPERS
        or claim.get("own_script")
        or (claim["paper"], claim["id"]) not in moved
    ]
    emptied = {f"{paper}/text" for paper in PAPERS} - set(map(script, claims))
    figures = [figure for figure in results.get("figures", []) if script(figure) not in emptied]
    return results | {"claims": claims, "figures": figures}
