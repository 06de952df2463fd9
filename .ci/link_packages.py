"""Shows the top-level folders to mypy and to editors under their one installed name, `transitplan`.

They cannot follow the import hook of an editable installation, so this makes a tree of links in the virtual
environment and puts it on the path. `make install` runs it.
"""

import shutil
import sys
import sysconfig
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TREE = Path(sys.prefix, "links")


def sources() -> list[Path]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = project["tool"]["setuptools"]["package-dir"]
    top = [path for path in (ROOT / folders.pop("transitplan")).iterdir() if path.name != "__pycache__"]
    return [*top, *(ROOT / folder for folder in folders.values())]


def link(source: Path, place: Path) -> bool:
    """Whether `place` follows later changes of `source`."""
    try:
        place.symlink_to(source, source.is_dir())
    except OSError:
        if sys.platform != "win32":
            raise
        # Outside developer mode, Windows lets users link folders, as junctions, but not files.
        if source.is_file():
            shutil.copyfile(source, place)
            return False
        import _winapi

        _winapi.CreateJunction(str(source), str(place))
    return True


def main() -> None:
    package = TREE / "transitplan"
    if package.exists():
        shutil.rmtree(package)  # It removes links and junctions without entering them.
    package.mkdir(parents=True)
    followed = [link(source, package / source.name) for source in sources()]
    # Python must never run a stale copy. mypy and Pyright then still find the tree through pyproject.toml.
    path_file = Path(sysconfig.get_path("purelib"), "transitplan-links.pth")
    path_file.write_text(f"{TREE}\n" if all(followed) else "", encoding="locale")


if __name__ == "__main__":
    main()
