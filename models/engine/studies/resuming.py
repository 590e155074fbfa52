"""The finished points of an unfinished sweep, kept so that it can resume.

The journal lies on the machine that started the sweep, since workers may share no disk with it.
It is removed when the sweep ends, so a later sweep never takes an old measure for a new one.
"""

import inspect
import pickle
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import joblib

from ..codegen import generate
from ..definition import Model, describe
from ..recordings import versions
from ..running import cache


@contextmanager
def journal(
    model: Model, measure: Callable[..., Any], grid: Any
) -> Iterator[tuple[dict[int, Any], Callable[[int, Any], None]]]:
    """The outcomes so far by point number, and a function that adds one."""
    project = generate(model, 0)
    parts = [
        versions(),
        repr(describe(model)),
        joblib.hash((grid, project.sources, project.inputs)),
        *(part for each in (*type(model).__mro__, measure) for part in _code_of(each, set())),
    ]
    with cache.locked("sweep", cache.fingerprint(parts)) as folder:
        folder.mkdir(exist_ok=True)
        done = {}
        for path in folder.iterdir():
            content = path.read_bytes()
            if content[:4] == _checksum(content[4:]) and content[4:]:
                done[int(path.name)] = pickle.loads(content[4:])

        def note(number: int, outcome: Any) -> None:
            done[number], content = outcome, pickle.dumps(outcome)
            (folder / str(number)).write_bytes(_checksum(content) + content)

        yield done, note
        shutil.rmtree(folder)


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _code_of(item: Any, seen: set[int]) -> Iterator[str | bytes]:
    """What tells one version of a class or function from another, also if it has no file."""
    if id(item) in seen or isinstance(item, ModuleType):
        return
    inner: list[Any] = []
    if isinstance(item, FunctionType | type):
        seen.add(id(item))
        yield item.__qualname__
        with suppress(OSError, TypeError):
            yield Path(inspect.getfile(item)).read_bytes()
    if isinstance(item, type):
        inner = [each for each in vars(item).values() if isinstance(each, FunctionType)]
        inner = [each.__code__ for each in inner if not each.__name__.startswith("__")]
    elif isinstance(item, FunctionType):
        used, home = inspect.getclosurevars(item), inspect.getmodule(item)
        values = [*used.nonlocals.values(), *dict(sorted(used.globals.items())).values()]
        nearby = [v for v in values if not callable(v) or inspect.getmodule(v) is home]
        inner = [item.__code__, *(item.__defaults__ or ()), *nearby]
    elif isinstance(item, CodeType):
        yield item.co_code + repr(item.co_names).encode()
        inner = list(item.co_consts)
    elif isinstance(item, partial):
        inner = [item.func, *item.args, *item.keywords.values()]
    else:
        try:
            yield joblib.hash(item)
        except (pickle.PicklingError, TypeError, AttributeError):
            yield repr(item)
    for each in inner:
        yield from _code_of(each, seen)
