"""Read text in any encoding and with any line ending."""

from pathlib import Path

from ...base.text import decode, wide_encoding
from ...limits import MAX_TEXT_BYTES, require_at_most
from ...units import warn


def is_text(head: bytes) -> bool:
    return b"\0" not in head or bool(wide_encoding(head))


def decoded(path: Path, encoding: str | None = None) -> bytes:
    """Return a text file as UTF-8, with every line ended by one newline."""
    require_at_most(path.stat().st_size, MAX_TEXT_BYTES, "bytes of text")
    with path.open("rb") as file:
        head = file.read(4096)
    encoding = wide_encoding(head) or encoding
    if encoding is None and not is_text(head):
        raise ValueError(
            "it is neither text nor NWB, SONATA or netCDF. For the formats of recording systems, "
            "install Neo (pip install 'cortisync[neo]') and keep the file's extension"
        )
    content = path.read_bytes()
    try:
        if encoding or not content.isascii():
            text, guess = decode(content, encoding)
            content = text.replace("\xa0", " ").encode()
            # A few Western lines are only a title or a header.
            if guess and (guess != "cp1252" or sum(not x.isascii() for x in text.split("\n")) > 3):
                warn(f'the file is not UTF-8, and was read as encoding="{guess}". Check its labels')
    except (UnicodeError, LookupError) as error:
        raise ValueError(f"it is not text in {encoding}: {error}") from error
    if b"\0" in content:
        raise ValueError("it is damaged: there are zero bytes amid the text")
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    content = content.removesuffix(b"\x1a")
    return content if content.endswith(b"\n") else content + b"\n"
