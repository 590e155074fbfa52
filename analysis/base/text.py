"""Bytes as text, in whichever encoding an editor or a spreadsheet saved them."""

import io
import re
from itertools import islice

from charset_normalizer import from_bytes
from charset_normalizer.utils import identify_sig_or_bom


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file that starts so is in one of them."""
    if (marked := identify_sig_or_bom(head)[0]) in ("utf_16", "utf_32"):
        return marked
    halves = {"utf_16_le": head[1::2], "utf_16_be": head[::2]}
    found = (name for name, half in halves.items() if half.count(0) > 0.8 * len(half))
    return None if head.count(0) > 0.6 * len(head) else next(found, None)  # Not for padding.


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page that had to be guessed for it, if one was."""
    encoding = wide_encoding(content[:4096]) or encoding
    try:
        return content.decode(encoding or "utf-8").replace("\ufeff", ""), None
    except UnicodeDecodeError:
        if encoding:
            raise
    # The library takes a lone "µs" for Chinese, so a few letters count as Western.
    words = b"".join(islice((line for line in io.BytesIO(content) if not line.isascii()), 200))
    is_western = not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", words)
    guess = None if is_western else from_bytes(words).best()
    encoding = guess.encoding if guess else "cp1252"
    return content.decode(encoding, errors="replace"), encoding
