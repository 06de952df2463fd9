"""Writing several files as one zip or one folder."""

import zipfile
from collections.abc import Mapping
from pathlib import Path


def write_files(files: Mapping[str, bytes], path: Path) -> None:
    """A zip if the path ends in .zip. It holds no dates, so the same files give the same zip."""
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in files.items():
                entry = zipfile.ZipInfo(name)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
        return
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content)
