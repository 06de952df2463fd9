"""An artifact as bytes: Parquet tables and a manifest, to and from the files of its folder."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import ValidationError

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.store.hashing import hash_bytes, hash_json, hash_table
from transitplan.schemas.store.manifest import FORMAT_VERSION, Manifest, TableFile
from transitplan.schemas.tables import TABLES

MANIFEST_FILE = "manifest.json"


class DamagedArtifactError(InputError):
    """An artifact's files are missing or are not those that its manifest describes."""


def damaged(file: str, problem: str) -> DamagedArtifactError:
    remedy = "Get a fresh copy, or repeat the command that made it: that rebuilds what is damaged."
    return DamagedArtifactError(Fault(problem, remedy, file))


def to_arrow(name: str, frame: pd.DataFrame) -> pa.Table:
    table = TABLES[name]
    return pa.Table.from_pandas(table.frame(frame), table.arrow_schema, preserve_index=False)


def encode_table(name: str, frame: pd.DataFrame) -> tuple[bytes, TableFile]:
    table, sink = to_arrow(name, frame).replace_schema_metadata(), pa.BufferOutputStream()
    pq.write_table(table, sink, compression="zstd")
    content = sink.getvalue().to_pybytes()
    return content, TableFile(rows=len(table), content_hash=hash_table(table), file_hash=hash_bytes(content))


def decode_table(name: str, content: bytes, described: TableFile, file: str) -> pd.DataFrame:
    """The table in today's shape: columns that were declared after it was stored get their defaults."""
    try:
        table = pq.ParquetFile(pa.BufferReader(content)).read()
    except (pa.ArrowException, OSError):
        raise damaged(file, "it is not a Parquet file") from None
    if name not in TABLES:
        raise InputError(Fault(f"this release has no table {name}", "Upgrade transitplan.", file))
    declared = TABLES[name].arrow_schema
    wrong = [
        f.name for f in table.schema if f.name in declared.names and f.type != declared.field(f.name).type
    ]
    missing = [c.name for c in TABLES[name].columns if c.required and c.name not in table.column_names]
    if wrong or missing:
        raise damaged(file, f"these columns are missing or of the wrong type: {', '.join(wrong + missing)}")
    if hash_table(table) != described.content_hash:
        raise damaged(file, "its values do not match the hash in the manifest")
    return TABLES[name].frame(table.to_pandas())


def encode_manifest(manifest: Manifest) -> bytes:
    fields = manifest.model_dump(mode="json")
    return json.dumps(fields | {"checksum": hash_json(fields)}, indent=1).encode()


def decode_manifest(content: bytes, file: str) -> Manifest:
    fields = decode_versioned(content, file)
    if fields.pop("checksum", None) != hash_json(fields):
        raise damaged(file, "it does not match its checksum")
    try:
        return Manifest.model_validate(fields)
    except ValidationError:
        raise damaged(file, "it is not a manifest") from None


def decode_versioned(content: bytes, file: str) -> dict[str, Any]:
    """A manifest or run record of a format that this release opens. Migrations belong here."""
    try:
        fields = json.loads(content)
    except (ValueError, RecursionError):
        raise damaged(file, "it is not valid JSON") from None
    version = fields.get("format_version") if isinstance(fields, Mapping) else None
    if not isinstance(version, int):
        raise damaged(file, "it has no format version")
    if version > FORMAT_VERSION:
        problem = (
            f"it has format version {version}, newer than version {FORMAT_VERSION} that this release reads"
        )
        raise InputError(Fault(problem, "Upgrade transitplan to open it.", file))
    return dict(fields)
