"""Saves a table of slots × channels as a file that the command reads."""

from __future__ import annotations

import array
import io
import struct
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any

from .loading import Refusal

MOST_CELLS = 1_000_000_000
# Rows that are made one by one take far more time and memory than an array, and may have no end.
MOST_ROWS_OF_AN_ITERATOR = 5_000_000
EXPECTED = "expected a row for each slot, with a value for each channel"


def as_file(table: Any, slots: int = 0) -> tuple[bytes, str]:
    """Return a file's content and suffix: CSV if the columns have names, and else NumPy's format."""
    if hasattr(table, "columns") and hasattr(table, "to_csv"):
        check_shape(table.shape)
        if all(isinstance(name, str) and not name.strip().isdigit() for name in table.columns):
            truths = {name: "uint8" for name, kind in table.dtypes.items() if kind.kind == "b"}
            return table.astype(truths).to_csv(index=False, na_rep="nan").encode(), ".csv"
    if hasattr(table, "__array__"):
        return of_array(table), ".npy"
    if not isinstance(table, Iterable) or isinstance(table, (str, bytes, Mapping, Set)):
        raise Refusal(f"the recording is {table!r:.80}; {EXPECTED}")
    most = len(table) if isinstance(table, Sequence) else max(slots, MOST_ROWS_OF_AN_ITERATOR)
    return of_rows(table, most), ".npy"


def check_shape(shape: Sequence[int]) -> None:
    if 0 in shape:
        raise Refusal(f"the recording is empty; {EXPECTED}")
    if len(shape) != 2:
        raise Refusal(f"the recording has the shape {tuple(shape)}; {EXPECTED}")
    if shape[0] * shape[1] > MOST_CELLS:
        raise Refusal(f"the recording of {shape[0]} × {shape[1]} is over the limit of {MOST_CELLS} slots × channels")


def of_array(table: Any) -> bytes:
    import numpy as np

    values = np.asarray(table)
    if values.dtype.kind not in "biuf" and values.ndim > 0:
        return of_rows(values.tolist(), len(values))
    check_shape(values.shape)
    if values.dtype.kind != "b":
        are_bits = ((values == 0) | (values == 1)).all()
        values = values.astype(bool if are_bits else float)
    file = io.BytesIO()
    np.save(file, np.ascontiguousarray(values))
    return file.getvalue()


def of_rows(rows: Iterable[Any], most: int) -> bytes:
    """Take each row's values as it comes, since a generator may yield one row that it keeps changing."""
    slots = channels = 0
    values: array.array[Any] = array.array("B")
    for number, row in enumerate(rows):
        cells = row if type(row) is list else cells_of(row, number)
        slots += 1
        if number == 0:
            channels = len(cells)
            check_shape((len(rows) if isinstance(rows, Sequence) else 1, channels))
        if slots > most:
            raise Refusal(f"the recording is over the limit of {most} rows for an iterator; stop after slots rows")
        if slots * channels > MOST_CELLS:
            check_shape((slots, channels))
        if len(cells) != channels:
            raise Refusal(f"the recording is ragged: row {number} has {len(cells)} values, but row 0 has {channels}")
        try:
            values.fromlist(cells)
        except (TypeError, OverflowError):  # they are no small integers
            if values.typecode == "B":
                values = array.array("d", values)
            values.fromlist(numbers_of(cells, number))
    check_shape((slots, channels))
    kind = "|u1" if values.typecode == "B" else "<f8" if sys.byteorder == "little" else ">f8"
    header = repr({"descr": kind, "fortran_order": False, "shape": (slots, channels)}).encode().ljust(117) + b"\n"
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header + values.tobytes()


def cells_of(row: Any, number: int) -> list[Any]:
    cells = row.tolist() if hasattr(row, "tolist") else row
    if not isinstance(cells, Iterable) or isinstance(cells, (str, Mapping, Set)):
        raise Refusal(f"row {number} of the recording is {row!r:.80}; {EXPECTED}")
    return list(islice(cells, MOST_ROWS_OF_AN_ITERATOR))


def numbers_of(cells: list[Any], number: int) -> list[float]:
    for cell in cells:
        if isinstance(cell, (str, complex)) or not hasattr(cell, "__float__"):
            raise Refusal(f"row {number} of the recording holds {cell!r:.80}; expected true or 1 for busy, or a power")
    return [float(cell) for cell in cells]


def is_wider_than_long(table: Any) -> bool:
    """Report whether a table that as_file has taken, and that names no column, has more channels than slots."""
    if hasattr(table, "shape"):
        return bool(table.shape[1] > table.shape[0])
    return isinstance(table, Sequence) and hasattr(table[0], "__len__") and len(table[0]) > len(table)
