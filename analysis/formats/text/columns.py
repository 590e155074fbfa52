"""Turn a text file into columns or rows. What they mean is for `roles`."""

import io
import re
import unicodedata
import warnings
from itertools import islice

import numpy as np
import pandas as pd

from ...limits import MAX_COLUMNS, require_at_most
from .headings import Heading, names_time
from .layout import BLANK, COMMENT, IS_COMMENT, Layout, numeric_columns
from .numerals import is_number, parse_numbers

# Before version 3.1, pandas must be asked to read the last digit of a number exactly.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACT = {} if _IS_EXACT else {"float_precision": "round_trip"}


class Table(Layout):
    """The values of a text file."""

    def columns(self, roles: list[str] | None) -> list[pd.Series]:
        """Return the columns, as numbers if most of their first rows are, and else as text."""
        width = max(len(self.names), self.width)
        advice = 'Has it lost its line ends? For a line per cell, give columns=["trains"]'
        is_one_line = len(self.sample) + bool(self.names) < 2
        require_at_most(width, MAX_COLUMNS // (10 if is_one_line else 1), "columns", advice)
        if not self.sample:
            return [pd.Series([], dtype=float, name=name) for name in self.names]
        numeric = numeric_columns(self.sample)
        frame = self._parse(width, numeric)
        parsed, faults = {}, {}
        for index, column in frame.items():
            try:
                parsed[index] = self._numbers(column) if index in numeric else _text(column)
            except ValueError as error:
                parsed[index], faults[index] = _text(column.astype("category")), error
        frame = pd.DataFrame(parsed).dropna(how="all")
        names = self.names + [""] * width
        kept = [index for index in frame if names[index] or frame[index].notna().any()]
        for number, index in enumerate(kept):
            is_skipped = (roles or [])[number : number + 1] == ["skip"]
            is_note = not roles and self._holds_notes(names[index], frame[index])
            if index in faults and not (is_skipped or is_note):
                raise faults[index]
        if self.names and kept[-1] >= len(self.names):
            place = self.place(frame[kept[-1]].first_valid_index())
            raise ValueError(f"{place} has more fields than the header {self.names}")
        return [frame[index].rename(names[index]) for index in kept]

    def rows(self) -> list[np.ndarray]:
        """Return the numbers on each line. An empty line between others is an empty row."""
        rows = []
        lines = self.content[self.first.start :].rstrip(BLANK).split(b"\n")
        for number, line in enumerate(lines, self.first.number):
            if not IS_COMMENT.match(line):
                texts = [field for field in self.split(line.decode()) if field]
                while texts and texts[-1].lower() in ("nan", "na"):  # the padding of a matrix
                    texts.pop()
                fields = pd.Series(texts, dtype=str)
                values = parse_numbers(fields, self.decimal)
                if words := fields[values.isna()].tolist():
                    raise ValueError(f"line {number} has {words[0]!r}, no number")
                rows.append(values.to_numpy(float))
        return rows

    def place(self, row: int) -> str:
        """Name the line that holds a row of `columns`."""
        lines = enumerate(io.BytesIO(self._body()), self.first.number)
        blank = b" \n" if self.separator == "\t" else b" \t\n"
        filled = (number for number, line in lines if line.strip(blank))
        return f"line {next(islice(filled, row, None), self.first.number)}"

    def _holds_notes(self, name: str, column: pd.Series) -> bool:
        is_sparse = column.isna().mean() > 0.5
        return is_sparse and names_time(self.names) and not Heading.of(name).role

    def _body(self) -> bytes:
        """The lines of data, with comments and repeated headers emptied."""
        body = self.content[self.first.start :]
        if any(mark in body for mark in (b"#", b"%", b"//", b"```")):
            body = re.sub(rb"\n" + COMMENT + rb"[^\n]*", b"\n", body)
        if self.names:
            body = body.replace(b"\n" + self.header.encode() + b"\n", b"\n\n")
        return body

    def _parse(self, width: int, numeric: set[int]) -> pd.DataFrame:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # `_numbers` sees to it.
                return pd.read_csv(
                    io.BytesIO(self._body()),
                    sep=r"\s+" if self.separator == " " else self.separator,
                    names=range(width),
                    index_col=False,
                    dtype={index: "category" for index in range(width) if index not in numeric},
                    decimal=self.decimal,
                    skipinitialspace=True,
                    keep_default_na=False,
                    na_values=[""],
                    **_EXACT,
                )
        except pd.errors.ParserError as error:
            if found := re.search(r"line (\d+), saw", str(error)):
                line = self.first.number + int(found[1]) - 1
                raise ValueError(f"line {line} has more fields than those before it") from error
            raise ValueError("a quotation mark is never closed") from error

    def _numbers(self, column: pd.Series) -> pd.Series:
        if column.dtype.kind in "iuf":
            return column
        # Pandas gives up on a column for one odd value, or only on the part that holds it.
        odd = column.map(lambda value: isinstance(value, str)).astype(bool)
        text = column[odd].astype(str).str.strip()
        text = text[~text.str.lower().isin(["", "nan", "na"])]
        values = parse_numbers(text, self.decimal)
        if values.isna().any():
            row = values.index[values.isna()][0]
            other = {".": ",", ",": "."}[self.decimal]
            hint = f' with the decimal mark "{self.decimal}". Is it decimal="{other}"?'
            footer = ". Correct it, or if a footer or a second table starts there, delete that"
            raise ValueError(
                f"{self.place(row)} has {text[row]!r}, which is no number"
                + (hint if is_number(text[row]) else footer)
            )
        return pd.concat([column[~odd].astype(float), values]).reindex(column.index)


def _text(column: pd.Series) -> pd.Series:
    """Trim labels, and remove the apostrophe that keeps them text in a spreadsheet."""
    composed = (unicodedata.normalize("NFC", str(label)) for label in column.cat.categories)
    labels = [label.strip().removeprefix("'") or None for label in composed]
    values = np.array([*labels, None], dtype=object)[column.cat.codes]
    return pd.Series(values, column.index, object)
