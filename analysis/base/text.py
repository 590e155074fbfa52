"""Bytes as text, in whichever encoding an editor or a spreadsheet saved them."""

import codecs
import io
import re
from itertools import islice

import charset_normalizer

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file that starts so is in one of them."""
    halves = {"utf-16-le": head[1::2], "utf-16-be": head[::2]}
    is_padding = head.count(0) > 0.6 * len(head)  # as in the header of a binary file
    found = [name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark)]
    found += [n for n, half in halves.items() if half.count(0) > 0.8 * len(half) and not is_padding]
    return next(iter(found), None)


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page that had to be guessed for it, if one was."""
    encoding = wide_encoding(content[:4096]) or encoding
    try:
        return content.decode(encoding or "utf-8").replace("\ufeff", ""), None
    except UnicodeDecodeError:
        if encoding:
            raise
    # Numbers say nothing of a code page, and a few letters little, so the commonest comes first.
    words = b"".join(islice((line for line in io.BytesIO(content) if not line.isascii()), 200))
    is_western = not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", words)
    guess = None if is_western else charset_normalizer.from_bytes(words).best()
    encoding = guess.encoding if guess else "cp1252"
    return content.decode(encoding, errors="replace"), encoding
