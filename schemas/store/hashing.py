"""Hashes of bytes, settings and tables. Stored runs are verified with these, so they never change."""

import hashlib
import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def hash_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def hash_json(value: Any) -> str:
    return hash_bytes(json.dumps(value, sort_keys=True, separators=(",", ":")).encode())


def hash_table(table: pa.Table) -> str:
    """Of the values alone: the same whichever library version holds them, and blank columns do not count."""
    digest = hashlib.sha256(str(table.num_rows).encode())
    for name in sorted(table.column_names):
        column = table[name]
        if column.null_count == len(column):
            continue
        digest.update(name.encode() + pc.is_null(column).to_numpy().tobytes())
        values = column.drop_null()
        if pa.types.is_string(column.type):
            digest.update("\0".join(values.to_pylist()).encode())
        else:
            digest.update(np.asarray(values.to_numpy(), dtype="<f8").tobytes())
    return digest.hexdigest()
