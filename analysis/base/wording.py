"""Words for messages, and users' text made safe for the place where it is written."""

import re

# A leading apostrophe is escaped too, so that removing one always restores the text. So is what
# would start a comment.
_NOT_PLAIN_TEXT = re.compile(r"[=+\-@'\s#%/].*|[\d.][\d\s.,:/%eE+\-]*", re.DOTALL)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def for_markdown(text: str) -> str:
    """One line in which nothing is markup."""
    return re.sub(r"([\\`*_\[\]<>|$#&~!])", r"\\\1", " ".join(text.split()))


def for_spreadsheet(text: str) -> str:
    """With an apostrophe, if it would be read as a formula, a number or a date ("2/3", "1e5")."""
    return f"'{text}" if _NOT_PLAIN_TEXT.fullmatch(text) else text
