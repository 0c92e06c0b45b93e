"""A second reader and writer of checkpoints, written from docs/checkpoint-format.md alone."""

import ctypes
import io
import struct
from dataclasses import dataclass

from .packed_format import XXHASH

MAGIC = b"\x89BPSCKP\n"
Fields = dict[str, bytes]


def checksum(summed: bytes) -> bytes:
    return struct.pack("<Q", XXHASH.XXH3_64bits(summed, ctypes.c_size_t(len(summed))))


def fields_of(data: bytes) -> Fields:
    """That of version 1 has the name ''."""
    version = struct.unpack_from("<Q", data, 8)[0]
    assert data[:8] == MAGIC and version in (1, 2)
    offset, fields, joined = 16, {}, b""
    name_bytes = 16 if version == 2 else 0
    while offset < len(data):
        end = offset + 8 + struct.unpack_from("<Q", data, offset)[0]
        assert data[end:end + 8] == checksum(data[offset - 8:end])
        joined += data[offset + 8:end]
        if end == offset + 8:
            fields[joined[:name_bytes].rstrip(b"\0").decode()] = joined[name_bytes:]
            joined = b""
        offset = end + 8
    assert not joined and list(fields)[-1] == ("end" if version == 2 else "")
    return fields


def checkpoint_of(fields: Fields) -> bytes:
    """In version 2, with short frames."""
    data = MAGIC + struct.pack("<Q", 2)
    for name, content in fields.items():
        joined = name.encode().ljust(16, b"\0") + content
        for payload in [*(joined[at:at + 1000] for at in range(0, len(joined), 1000)), b""]:
            frame = struct.pack("<Q", len(payload)) + payload
            data += frame + checksum(data[-8:] + frame)
    return data


def set_bytes(count: int) -> int:
    return 8 * ((count + 63) // 64 + 1)


class Reader:
    def __init__(self, fields: Fields) -> None:
        self.is_version_1 = "" in fields
        self.fields = [field for field in fields.items() if not field[0].startswith("~")]
        self.file = io.BytesIO(fields.get("", b""))

    def field(self, name: str) -> None:
        if not self.is_version_1:
            assert self.file.read() == b"" and self.fields[0][0] == name
            self.file = io.BytesIO(self.fields.pop(0)[1])

    def numbers(self, code: str, count: int) -> tuple[int, ...]:
        return struct.unpack(f"<{count}{code}", self.file.read(count * struct.calcsize(code)))

    def word(self) -> int:
        return self.numbers("Q", 1)[0]

    def skip(self, length: int) -> None:
        assert len(self.file.read(length)) == length

    def skip_if_any(self, length: int) -> None:
        self.skip(length * self.word())


@dataclass
class Checkpoint:
    phase: int
    reads: int
    size: int
    passes: list[int]


def skip_old_weighted_kernel(file: Reader, online: int, offline: int, is_ordered: bool) -> None:
    file.skip(8 * 10 + 4 * (online + offline) * is_ordered)
    file.skip(8 * (4 + online + offline) + 8 * online)
    file.skip_if_any(4 * online)
    edges = file.numbers("I", online + 1)[-1]
    assert len(file.file.read()) in (8 * edges, 16 * edges)


def skip_phase(file: Reader, found: Checkpoint, online: int, offline: int) -> None:
    names = "categories", "copies", "bids", "labels", "parts", "stage", "order"
    file.field(names[found.phase - 1])
    if found.phase == 3:
        file.skip(16 + 4 * offline)
        holds = file.word()
        file.skip(4 * offline + 28 * (holds + 1))
    elif found.phase == 7:
        file.skip_if_any(4 * online)
        file.skip_if_any(4 * offline)
        file.field("assignment")
        file.skip_if_any(16 * found.size)
    else:
        copies, labels = 4 * offline * len(found.passes), 16 + offline + 4 * online
        parts = 8 + 2 * (set_bytes(online) + set_bytes(offline))
        file.skip({1: offline, 2: copies, 4: labels, 5: parts, 6: 24}[found.phase])


def read_checkpoint(data: bytes, online: int, offline: int) -> Checkpoint:
    """Of a graph with so many vertex numbers, or of points in few dimensions."""
    file = Reader(fields_of(data))
    file.field("job")
    marks, (phase, reads) = file.numbers("Q", 19), file.numbers("Q", 2)
    file.field("totals")
    totals = file.numbers("Q", 10)
    found = Checkpoint(phase, reads, totals[0], list(file.numbers("Q", file.word())))
    file.field("pairs")
    file.skip_if_any(4 * online)
    file.skip_if_any(16 * found.size)
    file.field("prices")
    file.skip(file.word() * 8 * (1 + online + offline))
    file.field("sides")
    for count in (online, offline):
        file.skip(4 * 8)
        for _ in range(4):
            file.skip_if_any(set_bytes(count))
    file.skip(8 * {4: 9, 6: 11, 7: 61}.get(phase, 0) * file.is_version_1)
    if file.is_version_1 and phase == 7:
        skip_old_weighted_kernel(file, online, offline, is_ordered=marks[5] > 0)
    else:
        skip_phase(file, found, online, offline)
    file.field("end")
    assert file.file.read() == b"" or (file.is_version_1 and phase == 6)
    return found
