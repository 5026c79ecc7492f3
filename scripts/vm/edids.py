# SPDX-License-Identifier: GPL-2.0-only
"""EDIDs that tests make for themselves."""

import struct

WXGA = (69300, 1366, 48, 32, 10, 768, 3, 5, 18)
FULL_HD = (140000, 1920, 48, 32, 100, 1080, 3, 5, 23)


def sealed(block: bytes) -> bytes:
    return block[:127] + bytes([-sum(block[:127]) % 256])


def make(mode: tuple[int, ...] = WXGA, mm: tuple[int, int] = (309, 174),
         name: str = "B140XW99 V9", displayport: bool = False,
         maker: str = "AUO", cm: tuple[int, int] | None = None) -> bytes:
    """A base block. The mode is as in Panel, and a back porch may be < 0."""
    khz, hactive, hfront, hsync, hback, vactive, vfront, vsync, vback = mode
    hblank, vblank = hfront + hsync + hback, vfront + vsync + vback

    def split(first: int, second: int) -> bytes:
        return bytes([first & 255, second & 255,
                      first >> 8 << 4 | second >> 8])

    def text(words: str) -> bytes:
        return b"\0\0\0\xfe\0" + f"{words}\n".ljust(13).encode()[:13]

    code = sum((ord(letter) - 64) << shift
               for letter, shift in zip(maker, (10, 5, 0)))
    width, height = cm or (round(mm[0] / 10), round(mm[1] / 10))
    return sealed(b"".join([
        bytes.fromhex("00ffffffffffff00"), struct.pack(">H", code),
        struct.pack("<HI", 0x9999, 0),
        bytes([1, 20, 1, 4, 0x95 if displayport else 0x90, width, height, 120,
               2]),
        bytes.fromhex("a0a59b59548f271e5054"), bytes(3), b"\1" * 16,
        struct.pack("<H", khz // 10),
        split(hactive, hblank), split(vactive, vblank),
        bytes([hfront & 255, hsync & 255, (vfront & 15) << 4 | vsync & 15,
               hfront >> 8 << 6 | hsync >> 8 << 4 | vfront >> 4 << 2
               | vsync >> 4]),
        split(*mm), b"\0\0\x18",
        b"\0\0\0\x10" + bytes(14), text(maker), text(name), b"\0"]))
