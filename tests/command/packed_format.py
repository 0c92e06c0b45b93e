"""A second reader of the packed format, written from docs/packed-format.md alone."""

import ctypes
import struct
from collections.abc import Iterator

START, EDGES, ONLINE_NAMES, OFFLINE_NAMES, END = range(1, 6)
XXHASH = ctypes.CDLL("libxxhash.so.0")
XXHASH.XXH3_64bits.restype = ctypes.c_uint64


def chunks(data: bytes) -> Iterator[tuple[int, bytes]]:
    offset = sequence = previous = 0
    while offset < len(data):
        header = struct.unpack_from("<4sIHHIQQ", data, offset)
        magic, version, kind, encoding, length, *chain = header
        end = offset + 32 + length
        assert (magic, version, encoding, chain) == (b"\x89BPS", data[4], 1, [sequence, previous])
        (previous,) = struct.unpack_from("<Q", data, end)
        assert previous == XXHASH.XXH3_64bits(data[offset:end], ctypes.c_size_t(end - offset))
        yield kind, data[offset + 32:end]
        offset, sequence = end + 8, sequence + 1


def packed_list(payload: bytes, offset: int, count: int) -> tuple[list[int], int]:
    widths = payload[offset:offset + (count + 15) // 16]
    offset += len(widths)
    values = []
    for width in widths:
        bits = int.from_bytes(payload[offset:offset + 2 * width], "little")
        values += [bits >> lane * width & (1 << width) - 1 for lane in range(16)]
        offset += 2 * width
    return values[:count], offset


def block_values(payload: bytes, count: int) -> list[float]:
    places, lists, base, step = struct.unpack_from("<BBqQ", payload)
    lows, offset = packed_list(payload, 18, count)
    highs = packed_list(payload, offset, count)[0] if lists == 2 else [0] * count
    codes = [struct.pack("<Q", (base + step * (low + (high << 32))) % 2**64)
             for low, high in zip(lows, highs)]
    if places == 255:
        return [struct.unpack("<d", code)[0] for code in codes]
    return [struct.unpack("<q", code)[0] / 10**places for code in codes]


def add_block(payload: bytes, records: list[list[int]], values: list[float]) -> None:
    first, count, edges, _ = struct.unpack_from("<4I", payload)
    degrees, offset = packed_list(payload, 16, count)
    codes, offset = packed_list(payload, offset, edges)
    values += block_values(payload[offset:], edges) if offset < len(payload) else []
    gaps = iter(codes)
    records += [[] for _ in range(first + count - len(records))]
    head = 0
    for record, degree in zip(records[first:], degrees):
        if degree:
            code = next(gaps)
            head = (head + (code >> 1 ^ -(code & 1))) % 2**32
            record.append(head)
            record.extend(record[-1] + next(gaps) + 1 for _ in range(degree - 1))


def varint(payload: Iterator[int], byte: int) -> int:
    return byte if byte < 128 else byte - 128 + 128 * varint(payload, next(payload))


def names(data: bytes) -> Iterator[str]:
    payload = iter(data)
    previous = 0
    for byte in payload:
        code = varint(payload, byte)
        if code % 2:
            yield bytes(next(payload) for _ in range(code // 2)).decode()
        else:
            previous = previous + code // 2 if code else varint(payload, next(payload))
            yield str(previous)


def read(data: bytes) -> list[tuple[str, list[str]]]:
    """The records of a decompressed stream. In version 2 a neighbour is NAME=VALUE."""
    values: list[float] = []
    records: list[list[int]] = []
    tables: list[list[str]] = [[], []]
    for kind, payload in chunks(data):
        if kind == EDGES:
            add_block(payload, records, values)
        elif kind in (ONLINE_NAMES, OFFLINE_NAMES):
            tables[kind - ONLINE_NAMES] += names(payload)
    assert kind == END
    totals = struct.unpack({1: "<25Q", 2: "<25Q2dQ"}[data[4]], payload)
    assert totals[25:27] == ((min(values), max(values)) if values else ())
    assert totals[:2] == (sum(map(len, records)), max(map(len, records)))
    for side in (0, 1):
        numbers, _, _, has_table, first_name = totals[3 + 5 * side:8 + 5 * side]
        if not has_table:
            tables[side] = [str(first_name + number) for number in range(numbers)]
    endings = (f"={value!r}" for value in values)
    return [
        (name, [tables[1][at] + next(endings, "") for at in record])
        for name, record in zip(tables[0], records)
    ]
