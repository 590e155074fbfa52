"""`cortisync reproduce`"""

from collections import Counter
from pathlib import Path
from typing import Any

from .options import Jobs, Scheduler, Seed, require_writable
from .output import problem, say, show_table


def reproduce(
    *targets: str,
    out: Path = Path("results"),
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> int:
    """Regenerate figures, test the papers' claims and write the report.

    Parameters
    ----------
    targets
        Papers (`wells2006`), figures (`wells2006/fig4`), `comparison`, or your own scripts and
        folders. The default is all five papers.
    out
        The folder for the figures, index.html and claims.json.
    """
    from cortisync.models.engine.definition import check_seed
    from cortisync.models.engine.progress import counting
    from cortisync.models.engine.studies import check_jobs
    from cortisync.reproduce.harness import results
    from cortisync.reproduce.harness.catalogue import find_scripts

    check_seed(seed)
    check_jobs(jobs)
    scripts = find_scripts(list(targets))
    require_writable(out, folder=True)

    finished = {}
    with counting("scripts", len(scripts)) as advance:
        for outcome in results.reproduce(scripts, out, seed, jobs, scheduler):
            finished[outcome.figure["paper"], outcome.figure["figure"]] = outcome
            advance()

    outcomes = [finished[script.paper.name, script.name] for script in scripts]
    claims = [claim for outcome in outcomes for claim in outcome.claims]
    _show_verdicts(claims)
    work = sum((outcome.work for outcome in outcomes), Counter[str]())
    say(f"Compiled {work['compiling']} programs and ran {work['simulating']} simulations.")
    say(f"Report: {out / 'index.html'}")

    failures = [
        "{paper}/{figure} failed: {error}".format_map(outcome.figure)
        for outcome in outcomes
        if outcome.figure["error"]
    ] + _out_of_band(claims)
    for failure in failures:
        problem(failure)
    return 1 if failures else 0


def _show_verdicts(claims: list[dict[str, Any]]) -> None:
    from cortisync.reproduce.harness.claims import MARKS
    from cortisync.reproduce.harness.tables import tally, verdict_in_words

    if not claims:
        return
    show_table(
        ["Claim", "Figure", "Verdict", "Statement"],
        [
            (c["id"], f"{c['paper']}/{c['figure']}", verdict_in_words(c), c["statement"])
            for c in claims
        ],
    )
    papers = dict.fromkeys(claim["paper"] for claim in claims)
    show_table(
        [
            "Paper",
            *(f"{mark} {verdict}" for verdict, mark in MARKS.items()),
            "calibrated",
            "marginal",
        ],
        [(paper, *tally(claims, paper).values()) for paper in papers],
    )


def _out_of_band(claims: list[dict[str, Any]]) -> list[str]:
    from cortisync.reproduce.harness.tables import band, measured

    return [
        f"{claim['paper']} {claim['id']}, {check['name']}: {measured(check)} is outside its "
        f"recorded band, {band(check)}."
        for claim in claims
        for check in claim["checks"]
        if not check["in_band"]
    ]
