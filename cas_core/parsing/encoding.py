"""From the bytes of a file to its text."""

from __future__ import annotations

import codecs
import re

from ..errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# In no Windows code page is one of these bytes a letter or sign of another meaning in an equation.
_SAFE_SIGNS = "\xa0\xad²³¹·×–—‘’´µ½¼¾"
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\xa0\u2007\u2009\u202f", " "),
        **dict.fromkeys("\xad\u200b\u200c\u200d\u2060\ufeff", ""),
        **dict.fromkeys("−‐‑‒–—", "-"),
    }
)


def decode(data: bytes) -> str:
    r"""The text in UTF-8, UTF-16, UTF-32 or a Windows code page, with plain spaces and line ends.

    A code page is not marked, so outside comments only signs that they all share are accepted.

    >>> decode("u_t − u²\r\n".encode("utf-16")), decode(b"u\xb2")
    ('u_t - u²\n', 'u²')
    """
    text = _text(bytes(data)).removesuffix("\x1a")
    if "\0" in text:
        raise InputError("this is not a text file: it holds zero bytes")
    return text.replace("\r\n", "\n").replace("\r", "\n").translate(_PLAIN)


def _text(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return data[len(mark) :].decode(encoding)
            except UnicodeDecodeError as error:
                place = error.start + len(mark) + 1
                raise InputError(
                    f"the file is marked as {encoding.upper()}, but is damaged at byte {place}"
                ) from None
    if b"\0" in data:
        return _wide(data)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)


def _wide(data: bytes) -> str:
    """Unmarked UTF-32 or UTF-16. Equations are mostly ASCII, which shows the byte order."""
    found = []
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            found.append((len(text.encode("ascii", "ignore")) / len(text), text))
    share, text = max(found, default=(0.0, ""))
    if share < 1 / 4:
        raise InputError("this is not a text file: it holds zero bytes, and is not UTF-16")
    return text


def _code_page(data: bytes) -> str:
    for number, line in enumerate(data.splitlines(), 1):
        for byte in re.findall(rb"[\x80-\xff]", line.partition(b"#")[0]):
            western, greek = (byte.decode(page, "replace") for page in ("cp1252", "cp1253"))
            if western not in _SAFE_SIGNS:
                meanings = f" ({western} in Western, {greek} in Greek)" if western != greek else ""
                raise InputError(
                    f"the file is not UTF-8, and the meaning of byte 0x{byte.hex().upper()} in "
                    f"line {number} depends on the code page{meanings}: "
                    "save the file in the UTF-8 encoding"
                )
    return data.decode("cp1252", "replace")
