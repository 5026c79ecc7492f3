# SPDX-License-Identifier: GPL-2.0-only
"""Find EDIDs in the text that tools print and people save."""

import re
from typing import Iterator

HEADER = bytes.fromhex("00ffffffffffff00")
BLOCK = 128

GAP = r"[^0-9a-z]*"
ZERO, ONES = r"(?:\\x|0x)?00?h?", r"(?:\\x|0x|0)?ffh?"
HEX_HEADER = re.compile(GAP.join([ZERO, *[ONES] * 6, ZERO]), re.I)
DECIMAL_HEADER = re.compile(r"\b0(?:\D+255){6}\D+0\b")
# hexdump and od -x print little-endian words.
WORD_ROW = re.compile(r"^[0-9a-f]{6,8}((?: [0-9a-f]{4}){8}) *$", re.I | re.M)


def decode(raw: bytes) -> str:
    """Hex is ASCII in every code page, and in UTF-16 and 32 but for NULs."""
    # Less any byte-order mark and colours, and with each odd space as one
    raw = re.sub(rb"\A[\x80-\xff]+|\x1b\[[\d;]*[A-Za-z]", b"",
                 raw.replace(b"\0", b""))
    text = re.sub(rb"[\xc0-\xff][\x80-\xbf]*|[\x80-\xbf]", b" ", raw).decode()
    text = "\n".join(text.splitlines()).expandtabs()
    return re.sub(r"/\*.*?\*/|(?://|#)[^\n]*", " ", text, flags=re.S)


def hex_run(text: str) -> bytes:
    """The bytes at the start of the text, up to the first other word."""
    data = bytearray()
    for word in re.finditer(r"[0-9a-z]+", text, re.I):
        for part in word[0].lower().removesuffix("h").split("0x"):
            if re.fullmatch(r"x?(?:[0-9a-f]{2})*", part):
                data += bytes.fromhex(part.removeprefix("x"))
            elif re.fullmatch(r"0?[0-9a-f]{1,2}", part):
                data.append(int(part, 16))
            else:
                return bytes(data)
        if len(data) >= BLOCK:
            break
    return bytes(data)


def hex_dump(text: str, start: int) -> bytes:
    """Hex from start, less any offsets or log prefix and any ASCII column."""
    def shape(row: str) -> tuple[bool, str]:
        prefix = row[:column]
        return (any(map(str.isalnum, prefix)),
                re.sub(r"[0-9a-f\s]", "", prefix, flags=re.I))

    line = text.rfind("\n", 0, start) + 1
    column = start - line
    rows = list(filter(str.strip, text[line:line + 8192].splitlines()))
    if len(rows) < 2 or not shape(rows[0])[0] or \
            shape(rows[0]) != shape(rows[1]):
        return hex_run(text[start:])

    width = 1 << len(hex_run(rows[0][column:])).bit_length() >> 1
    data = b""
    for row in rows:
        part = hex_run(row[column:])[:width]
        if shape(row) != shape(rows[0]) or len(part) < width:
            break
        data += part
    return data


def blocks(raw: bytes) -> Iterator[bytes]:
    """What follows each EDID header in a file, up to a block of it."""
    if raw.startswith(HEADER):
        yield raw[:BLOCK]
        return

    text = decode(raw)
    for found in HEX_HEADER.finditer(text):
        yield hex_dump(text, found.start())[:BLOCK]
    for found in DECIMAL_HEADER.finditer(text):
        numbers = re.findall(r"\d{1,3}", text[found.start():])[:BLOCK]
        yield bytes(int(number) % 256 for number in numbers)
    words = "".join(WORD_ROW.findall(text)).split()
    swapped = b"".join(bytes.fromhex(word)[::-1] for word in words)
    if swapped.startswith(HEADER):
        yield swapped[:BLOCK]
