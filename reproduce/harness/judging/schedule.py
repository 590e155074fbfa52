"""Share the evaluations of scripts among workers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from cortisync.models.engine.studies import Runner

from .evaluation import Evaluation, Judged
from .outcomes import Judging
from .record import usual_seconds


def evaluate(evaluations: Sequence[Evaluation], runner: Runner) -> Iterator[tuple[int, Judged]]:
    """The place of each evaluation and what it gave, in the order of their ends."""
    # A worker would take longer to start, or be in the script's way.
    here = [n for n, each in enumerate(evaluations) if each.is_cached or each.script.has_workers]
    # The longest first, so that no core is left with one of them at the end.
    shared = sorted(
        sorted({*range(len(evaluations))} - {*here}),
        key=lambda place: -(usual_seconds(evaluations[place].script) or 0),
    )
    for places, its in ((here, replace(runner, jobs=1, scheduler=None)), (shared, runner)):
        chosen = [evaluations[place] for place in places]
        models = {
            type(model): model
            for each in chosen[::-1]
            if not each.conditions.is_as_written
            for model in each.models
        }
        points = [(replace(each, errors=[]),) for each in chosen]
        for number, judged in its.each(Evaluation.judge, points, [*models.values()]):
            yield places[number], cast(Judged, judged)


def finish(judgings: Sequence[Judging], runner: Runner, progress: bool = True) -> Iterator[Judging]:
    """Run what each script asks for, and yield it as soon as it has enough."""
    stage, left = "scripts", list(judgings)
    while left:
        tasks = [(place, each) for place, judging in enumerate(left) for each in judging.wanted()]
        outstanding = Counter(place for place, _ in tasks)
        yield from (judging for place, judging in enumerate(left) if place not in outstanding)
        again = []
        with runner.counting(stage, len(tasks), progress) as counted:
            for number, judged in evaluate([each for _, each in tasks], counted):
                place, evaluation = tasks[number]
                left[place].add(evaluation, judged)
                outstanding[place] -= 1
                if not outstanding[place]:
                    if left[place].wanted():
                        again.append(left[place])
                    else:
                        yield left[place]
        stage, left = "further seeds, to tell real changes from noise", again
