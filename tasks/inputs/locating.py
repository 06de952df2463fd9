"""Finding an input: a path, or the name of a bundled example."""

import os
from importlib.resources import files
from pathlib import Path

from transitplan.schemas.errors import Fault, InputError, did_you_mean


def bundled_folders() -> dict[str, Path]:
    return {folder.name: folder for folder in sorted(Path(str(files("transitplan.data"))).glob("[!_]*/"))}


def examples() -> dict[str, Path]:
    """The bundled folders that are scenarios."""
    return {
        name: folder for name, folder in bundled_folders().items() if (folder / "scenario.yaml").is_file()
    }


def locate(source: str | os.PathLike[str]) -> Path:
    """A path that exists wins over a bundled example of the same name."""
    name, path = os.fspath(source), Path(source).expanduser()
    if path.exists():
        return path
    if name in examples():
        return examples()[name]
    remedy = f"{did_you_mean(name, examples())}Give a folder, or an example: {', '.join(examples())}."
    raise InputError(Fault("there is no such file, folder or bundled example", remedy, name))
