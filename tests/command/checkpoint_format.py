"""A second reader of checkpoints, written from docs/checkpoint-format.md alone."""

import ctypes
import io
import struct
from dataclasses import dataclass

from .packed_format import XXHASH


def joined_frames(data: bytes) -> bytes:
    assert data[:16] == b"\x89BPSCKP\n" + struct.pack("<Q", 1)
    offset, previous, payloads = 16, data[8:16], [b"?"]
    while payloads[-1]:
        end = offset + 8 + struct.unpack_from("<Q", data, offset)[0]
        summed = previous + data[offset:end]
        previous = struct.pack("<Q", XXHASH.XXH3_64bits(summed, ctypes.c_size_t(len(summed))))
        assert data[end:end + 8] == previous
        payloads.append(data[offset + 8:end])
        offset = end + 8
    assert offset == len(data)
    return b"".join(payloads[1:])


def set_bytes(count: int) -> int:
    return 8 * ((count + 63) // 64 + 1)


class Reader(io.BytesIO):
    def numbers(self, code: str, count: int) -> tuple[int, ...]:
        return struct.unpack(f"<{count}{code}", self.read(count * struct.calcsize(code)))

    def word(self) -> int:
        return self.numbers("Q", 1)[0]

    def skip(self, length: int) -> None:
        assert len(self.read(length)) == length

    def skip_if_any(self, length: int) -> None:
        self.skip(length * self.word())


@dataclass
class Checkpoint:
    phase: int
    reads: int
    size: int
    passes: list[int]


def skip_weighted_kernel(file: Reader, online: int, offline: int, is_ordered: bool) -> None:
    file.skip(8 * (11 + 7 + 8 + 35 + 10) + 4 * (online + offline) * is_ordered)
    file.skip(8 * (2 + 2 + online + offline) + 8 * online)
    file.skip_if_any(4 * online)
    edges = file.numbers("I", online + 1)[-1]
    assert len(file.read()) in (8 * edges, 16 * edges)


def skip_state(file: Reader, found: Checkpoint, online: int, offline: int) -> None:
    searches = 2 * (set_bytes(online) + set_bytes(offline))
    if found.phase == 3:
        file.skip(16 + 4 * offline)
        holds = file.word()
        file.skip(4 * offline + 28 * (holds + 1))
    elif found.phase == 6:
        file.skip(8 * (11 + 4))
        edges = file.numbers("Q", online + 1)[-1]
        file.skip(4 * edges + set_bytes(edges) + 4 * (online + offline) + searches)
    else:
        advice, labels = 4 * offline * len(found.passes), 8 * 11 + offline + 4 * online
        file.skip({1: offline, 2: advice, 4: labels, 5: 8 + searches}[found.phase])


def read_checkpoint(data: bytes, online: int, offline: int) -> Checkpoint:
    """Of a graph with so many vertex numbers, or of points in few dimensions."""
    file = Reader(joined_frames(data))
    marks, (phase, reads) = file.numbers("Q", 19), file.numbers("Q", 2)
    facts = file.numbers("Q", 10)
    found = Checkpoint(phase, reads, facts[0], list(file.numbers("Q", file.word())))
    file.skip_if_any(4 * online)
    file.skip_if_any(16 * found.size)
    file.skip(file.word() * 8 * (1 + online + offline))
    for count in (online, offline):
        file.skip(4 * 8)
        for _ in range(4):
            file.skip_if_any(set_bytes(count))
    if phase == 7:
        skip_weighted_kernel(file, online, offline, is_ordered=marks[5] > 0)
    else:
        skip_state(file, found, online, offline)
    assert file.read() == b""
    return found
