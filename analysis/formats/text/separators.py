"""Find what parts the fields of a text file, and split its lines there."""

import csv
import re

from ..files import Options
from .numerals import is_number

ONLY_NUMBERS = re.compile(r'[-+\d.,;|eE\s"]+')


def raw_fields(text: str, separator: str) -> list[str]:
    """Split a line at a separator, where " " is any white space."""
    if '"' in text and len(text) < csv.field_size_limit():
        text = text.strip().replace("\t", " ") if separator == " " else text
        lines = [text.replace("\n", " ")]
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    return text.split(None if separator == " " else separator)


def split_line(text: str, separator: str) -> list[str]:
    """Return a line's trimmed fields, without the empty ones at its end."""
    fields = [field.strip() for field in raw_fields(text, separator)] or [""]
    while len(fields) > 1 and not fields[-1]:
        fields.pop()
    return fields


def find_separator(lines: list[str], options: Options) -> str:
    """Find what parts the fields. A comma may be a decimal mark, and a space part of a label."""
    data = [line for line in lines if re.search(r"\d", line)]
    half = len(data) // 2  # In the first half, a line with words may be a title.
    data = [*filter(ONLY_NUMBERS.fullmatch, data[:half]), *data[half:]] or lines[-1:]

    def digits(separator: str) -> int:
        fields = (field for line in data for field in split_line(line, separator)[:100])
        numbers = (field for field in fields if is_number(field, grouped=separator not in ", "))
        return sum(len(re.sub(r"\D", "", number)) for number in numbers)

    for separator in "\t;|":
        is_used = sum(separator in line for line in data) > len(data) / 2
        if is_used and (digits(separator) >= digits(" ") / 2):
            return separator
    if not any("," in line for line in data) or options.decimal == ",":
        return "," if options.decimal == "," and '"' in "".join(data) else " "
    if digits(",") != digits(" "):
        return "," if digits(",") > digits(" ") else " "
    # Every line reads like 12,5: two whole numbers, or one with a decimal comma.
    header = [line for line in lines if not re.match(r'\s*"?[-+\d]', line)][-1:]
    if options.decimal == "." or not all(is_number(line.strip(' "')) for line in data):
        return ","
    if options.columns or header:
        return "," if len(options.columns or split_line(header[0], ",")) > 1 else " "
    raise ValueError(
        f'{data[-1].strip()!r} could be one number or two. Give decimal="," for one, '
        'or columns=["cell", "time"] for two'
    )
