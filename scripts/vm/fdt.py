# SPDX-License-Identifier: GPL-2.0-only
"""Read a flattened devicetree."""

import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Optional

BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9


@dataclass(eq=False)
class Node:
    path: str
    parent: Optional["Node"]
    properties: dict[str, bytes] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def cells(self, name: str) -> list[int]:
        data = self.properties.get(name, b"")
        return [cell for cell, in struct.iter_unpack(">I", data)]

    def strings(self, name: str) -> list[str]:
        return self.properties.get(name, b"").decode().split("\0")[:-1]

    @property
    def enabled(self) -> bool:
        return (self.strings("status") in ([], ["okay"], ["ok"])
                and (not self.parent or self.parent.enabled))


def read(path: Path) -> Node:
    blob = path.read_bytes()
    at, names = struct.unpack_from(">II", blob, 8)

    def text(start: int) -> str:
        return blob[start:blob.index(0, start)].decode()

    node = top = Node("", None)
    while (tag := struct.unpack_from(">I", blob, at)[0]) != END:
        at += 4
        if tag == BEGIN_NODE:
            name = text(at)
            at += len(name) + 1
            node.children.append(Node(f"{node.path}/{name}".rstrip("/"), node))
            node = node.children[-1]
        elif tag == END_NODE:
            node = node.parent or top
        elif tag == PROPERTY:
            size, offset = struct.unpack_from(">II", blob, at)
            node.properties[text(names + offset)] = blob[at + 8:at + 8 + size]
            at += 8 + size
        at += -at % 4
    return top.children[0]
