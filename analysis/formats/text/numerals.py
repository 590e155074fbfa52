"""Numbers as they are written in different countries."""

import re

import numpy as np
import pandas as pd


def _pattern(mark: str, groups: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|\d+)" if groups else r"\d+"
    return rf"[-+−]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?"


_GROUPS = {".": ",'’ \u202f", ",": ".'’ \u202f"}  # what may part the thousands, for each mark
_NUMBER = {mark: re.compile(_pattern(mark, groups), re.ASCII) for mark, groups in _GROUPS.items()}
_UNGROUPED = re.compile(_pattern(".,", ""), re.ASCII)


def is_number(field: str, *, grouped: bool = True) -> bool:
    """Whether a field is a number with either decimal mark, and perhaps `grouped` thousands."""
    patterns = [_UNGROUPED, *_NUMBER.values()] if grouped else [_UNGROUPED]
    return any(pattern.fullmatch(field) for pattern in patterns)


def decimal_mark(rows: list[list[str]], separator: str) -> str:
    """Find the decimal mark from the numbers that only one mark explains, such as 0,5.

    >>> decimal_mark([["1.234", "0,5"]], "\\t")
    ','
    """
    votes, usual, doubtful = {".": 0, ",": 0}, "," if separator == ";" else ".", None
    for row in rows:
        for field in row[:1000]:
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(field)]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks and re.search("[.,]", field) and usual not in field:
                doubtful = field
    if any(votes.values()):
        return max(votes, key=lambda mark: votes[mark])
    if doubtful:
        raise ValueError(
            f"in {doubtful!r} the mark may part decimals or thousands. "
            'Name the decimal mark: decimal="." or decimal=","'
        )
    return usual


def parse_numbers(fields: pd.Series, decimal: str) -> pd.Series:
    """Convert text to numbers, with NaN for what is none."""
    table = str.maketrans(decimal + "−", ".-", _GROUPS[decimal])
    matches = _NUMBER[decimal].fullmatch
    values = [float(text.translate(table)) if matches(text) else np.nan for text in fields.tolist()]
    return pd.Series(values, fields.index, float)
