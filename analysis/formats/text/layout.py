"""Find the separator, decimal mark, header and footer of a text file, as people really save one."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...limits import MAX_LINE_BYTES, require_at_most
from ...units import warn
from ..files import Options
from .headings import Heading, names_time
from .numerals import decimal_mark, is_number
from .separators import ONLY_NUMBERS, find_separator, raw_fields, split_line

# A spreadsheet's #N/A or #REF! is a damaged value, and no comment.
COMMENT = rb'[ \t]*"?(?:#(?!N/A|NV\b|[A-Z/0]+[!?])|%|//|```)'
IS_COMMENT = re.compile(COMMENT)
_LINE = re.compile(rb'(?:(?<![^\n,;\t|])"(?:[^"]|""){0,1000}+"|[^\n,;\t|]++|[,;\t|])*+\n')
# Besides the separator: commas, the spaces that are not within "spike time (ms)", and wide gaps.
_GAPS = (r"\s*,\s*", r"(?i)(?<!spike)\s+(?![\s(\[]|(?:id|no|nr|number|index)\b)", r"\s{2,}|\t")
BLANK = b' \t\n,;|"'
_SAMPLE_ROWS, _SAMPLE_BYTES, _FOOTER_BYTES = 300, 1_000_000, 100_000
_EMPTY_ROWS = re.compile(rb'\n(?:[ \t,;|"]*+\n)++')


class Line(NamedTuple):
    number: int
    start: int  # where it begins in the file
    text: str
    is_comment: bool


class Layout:
    """A text file whose separator, decimal mark and header have been found from its first rows."""

    def __init__(self, content: bytes, options: Options) -> None:
        self.content = content
        if b" # " in self.content or b"\t# " in self.content:  # a remark after a number
            self.content = re.sub(rb'(?<=\d)[ \t]+# [^\n"]*\n', b"\n", self.content)
        require_at_most(_longest_line(self.content), MAX_LINE_BYTES, "bytes in one line")
        lines = self._first_lines()
        rows = [line for line in lines if not line.is_comment]
        self.separator = find_separator([row.text for row in rows], options)
        self.names: list[str] = []
        self.header = ""
        self.first = self._find_header(lines, rows)
        rows = [row for row in rows if row.start >= self.first.start and row.text != self.header]
        self._drop_footer([self.split(row.text) for row in rows[: len(rows) // 2 + 1]])
        data = [row.text for row in rows if row.start < len(self.content)]
        self.sample = [self.split(text) for text in data]
        self.width = max((len(raw_fields(text, self.separator)) for text in data), default=0)
        self.decimal = options.decimal or decimal_mark(self.sample, self.separator)

    def split(self, text: str) -> list[str]:
        return split_line(text, self.separator)

    def _drop_footer(self, sample: list[list[str]]) -> None:
        """Leave out what follows an empty row, if it starts with words and holds no more data."""
        numeric = numeric_columns(sample)
        # Of a table with a header, only the time must be in every row.
        times = {n for n, name in enumerate(self.names[:1000]) if Heading.of(name).role == "time"}
        tail = max(self.first.start, len(self.content) - _FOOTER_BYTES)
        for blank in _EMPTY_ROWS.finditer(self.content, tail):
            rest = self.content[blank.end() :]
            title = rest.partition(b"\n")[0].decode()
            is_data = any(map(is_number, self.split(title)))
            if is_data or IS_COMMENT.match(rest) or title in ("", self.header):
                continue
            rows = [self.split(line) for line in rest.decode().splitlines()]
            if not any(_is_data(fields, times or numeric) for fields in rows):
                line = self.content.count(b"\n", 0, blank.end()) + 1
                title = title.strip(BLANK.decode())[:40]
                warn(f"all from line {line} on ({title!r}) is left out as a footer or second table")
                self.content = self.content[: blank.start() + 1]
            return

    def _lines(self) -> Iterator[Line]:
        number = 1
        for match in _LINE.finditer(self.content):
            if match[0].strip(BLANK):
                is_comment = bool(IS_COMMENT.match(match[0]))
                yield Line(number, match.start(), match[0].decode().rstrip("\n"), is_comment)
            number += match[0].count(b"\n")

    def _first_lines(self) -> list[Line]:
        lines, rows, size = [], 0, 0
        for line in self._lines():
            lines.append(line)
            rows, size = rows + (not line.is_comment), size + len(line.text)
            if rows >= _SAMPLE_ROWS or (size > _SAMPLE_BYTES and rows > 3) or len(lines) > 100_000:
                break
        return lines

    def _find_header(self, lines: list[Line], rows: list[Line]) -> Line:
        """Set `names`, and return the first line of data. All above the header is a title."""
        fields = {row: self.split(row.text) for row in rows}
        with_numbers = [each for each in fields.values() if any(map(is_number, each))]
        later = with_numbers[len(with_numbers) // 2 :]
        numeric, width = numeric_columns(later), max(map(len, later), default=0)
        end = Line(0, len(self.content), "", False)
        first = next((row for row in rows if _is_data(fields[row], numeric)), end)

        above = [line for line in lines if line.start < first.start][-20:]
        named = [(line, self._names(line, width)) for line in reversed(above)]
        headers = [(line, names) for line, names in named if names_time(names)]
        headers.sort(key=lambda each: _gives_units(each[1]))
        if not headers:
            headers = [each for each in named if not each[0].is_comment][:1]
            headers = [each for each in headers if _may_head(each[1], width)]
        if not headers:  # A damaged first row must not pass for a title.
            damaged = (row for row in above if self._resembles_data(row, width))
            return next(damaged, first)

        header, self.names = headers[0]
        self.header = header.text
        between = [row for row in rows if header.start < row.start < first.start]
        if between and _gives_units(units := fields[between[0]]):
            units = [unit.strip("()[]-") for unit in units] + [""] * len(self.names)
            self.names = [f"{n} ({u})" if u else n for n, u in zip(self.names, units, strict=False)]
            del between[0]
        return next((row for row in between if row.text.strip("-=|+: \t")), first)

    def _resembles_data(self, line: Line, width: int) -> bool:
        fields = self.split(line.text)
        is_title = self.separator == " " and fields[0].isalpha() and len(fields[0]) > 3
        if line.is_comment or is_title:  # "Session 3"
            return False
        if ONLY_NUMBERS.fullmatch(line.text) and re.search(r"\d", line.text):
            return True
        return is_number(fields[0]) or (len(fields) == width and any(map(is_number, fields)))

    def _names(self, line: Line, width: int) -> list[str]:
        """The fields of a line, if it could be the header of `width` columns."""
        text = line.text.lstrip(" \t#%/") if line.is_comment else line.text
        ways = [self.split(text)]
        if self.separator == " " or line.is_comment:
            ways += [re.split(gap, text.strip()) for gap in _GAPS]
        fitting = [names for names in ways if len(names) == width or not width]
        if line.is_comment and re.search("[:=]", text):  # "# time: 12" is a note.
            return []
        # Words that cannot be matched to the columns one by one are a title.
        is_parted = len(ways) == 1 and len(ways[0]) > 1
        return fitting[0] if fitting else ways[0] if is_parted else []


def _longest_line(content: bytes) -> int:
    """The length of the longest line, if it is past half the limit, found without a full scan."""
    probes = range(0, len(content), MAX_LINE_BYTES // 2)
    return max(content.find(b"\n", at) - content.rfind(b"\n", 0, at) - 1 for at in probes)


def numeric_columns(rows: list[list[str]]) -> set[int]:
    votes: Counter[int] = Counter()
    for row in rows:
        for index, field in enumerate(row[:10_000]):
            if field and field.lower() not in ("nan", "na"):
                votes[index] += 1 if is_number(field) else -1
    return {index for index, vote in votes.items() if vote >= 0}


def _is_data(fields: list[str], numeric: set[int]) -> bool:
    filled = [field for index, field in enumerate(fields) if index in numeric and field]
    return bool(filled) and all(is_number(field) or field.lower() == "nan" for field in filled)


def _gives_units(fields: list[str]) -> bool:
    headings = [Heading.of(field) for field in fields]
    return any(h.is_unit for h in headings) and not any(h.role and h.name for h in headings)


def _may_head(names: list[str], width: int) -> bool:
    return len(names) >= width > 0 and not any(re.match(r"[-+.]?\d", name) for name in names[:2])
