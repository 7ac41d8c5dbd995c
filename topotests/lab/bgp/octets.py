# SPDX-License-Identifier: GPL-2.0-or-later
"""Integers, addresses and prefixes as octets."""
import socket
from typing import Iterator


def u8(value: int) -> bytes:
    return value.to_bytes(1, "big")


def u16(value: int) -> bytes:
    return value.to_bytes(2, "big")


def u32(value: int) -> bytes:
    return value.to_bytes(4, "big")


def number(data: bytes) -> int:
    return int.from_bytes(data, "big")


def packed(text: str) -> bytes:
    return socket.inet_pton(socket.AF_INET6 if ":" in text else socket.AF_INET, text)


def address(data: bytes) -> str:
    return socket.inet_ntop(socket.AF_INET if len(data) == 4 else socket.AF_INET6, data)


def split_prefix(prefix: str) -> tuple[int, bytes]:
    """A prefix's length, and the octets that NLRI carry of it."""
    network, length = prefix.split("/")
    return int(length), packed(network)[:(int(length) + 7) // 8]


def chunks(data: bytes, size: int) -> Iterator[bytes]:
    reader = Reader(data)
    while reader:
        yield reader.take(size)


class Reader:
    """Reads from the front, and is true while octets are left. A short read is an error."""

    def __init__(self, data: bytes):
        self.data = data
        self.position = 0

    def __bool__(self) -> bool:
        return self.position < len(self.data)

    def take(self, size: int) -> bytes:
        end = self.position + size
        if size < 0 or end > len(self.data):
            raise ValueError(f"no {size} octets at {self.position} of {self.data.hex()}")
        value, self.position = self.data[self.position:end], end
        return value

    def number(self, size: int) -> int:
        return number(self.take(size))

    def counted(self, size: int) -> bytes:
        """A value that follows its length, which has `size` octets."""
        return self.take(self.number(size))

    def rest(self) -> bytes:
        return self.take(len(self.data) - self.position)
