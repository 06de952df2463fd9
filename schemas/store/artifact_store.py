"""The artifact store: a folder, a zip (to read) or any fsspec URL, with a subfolder for each artifact."""

import contextlib
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

import pandas as pd
from fsspec import AbstractFileSystem
from fsspec.core import url_to_fs
from fsspec.dircache import DirCache
from fsspec.implementations.local import LocalFileSystem

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.store import artifact, disk
from transitplan.schemas.store.artifact import MANIFEST_FILE, DamagedArtifactError, damaged
from transitplan.schemas.store.hashing import hash_bytes, hash_json
from transitplan.schemas.store.manifest import Manifest


class Store:
    """An artifact's id is `<stage>-<what went in>-<what came out>`; the first two parts are its recipe."""

    def __init__(self, files: AbstractFileSystem, root: str) -> None:
        self._files, self._root = files, root.rstrip("/")

    @classmethod
    def at(cls, place: str | Path) -> "Store":
        if isinstance(place, Path) or "://" not in place:
            return cls(LocalFileSystem(), Path(place).absolute().as_posix())
        try:
            files, root = url_to_fs(place)
        except (ConnectionError, TimeoutError):
            raise  # They may pass, so the task tries again.
        except Exception as error:  # Each file system's library has errors of its own.
            problem = f"the store {re.sub('//[^/]*@', '//', place)} cannot be opened: {error}"
            remedy = "Check the address and the login, and install the fsspec package for this kind of URL."
            raise InputError(Fault(problem, remedy)) from None
        # Others write there too. As an argument this would be passed on to SSH, which rejects it.
        files.dircache = DirCache(use_listings_cache=False)
        return cls(files, root)

    def publish(self, draft: Manifest, tables: Tables) -> Manifest:
        """Store the tables under the recipe that `draft.id` holds."""
        encoded = {name: artifact.encode_table(name, frame) for name, frame in tables.items()}
        described = {name: table_file for name, (_, table_file) in encoded.items()}
        outcome = hash_json(
            [{name: file.content_hash for name, file in described.items()}, draft.interrupted]
        )
        manifest = draft.model_copy(update={"id": f"{draft.id}-{outcome[:8]}", "tables": described})
        files = {f"{name}.parquet": content for name, (content, _) in encoded.items()}
        self._put(manifest.id, files | {MANIFEST_FILE: artifact.encode_manifest(manifest)})
        return self.manifest(manifest.id)

    def find(self, recipe: str) -> Manifest | None:
        """A whole, finished artifact of this recipe."""
        for artifact_id in self._names():
            if artifact_id.startswith(f"{recipe}-") and self._keep_if_whole(artifact_id):
                manifest = self.manifest(artifact_id)
                if not manifest.interrupted:
                    return manifest
        return None

    def has(self, artifact_id: str) -> bool:
        """Whether it is there and whole."""
        try:
            self.contents(artifact_id)
        except DamagedArtifactError:
            return False
        return True

    def take(self, source: "Store", artifact_id: str) -> None:
        if not self.has(artifact_id):
            self._put(artifact_id, source.contents(artifact_id))

    def manifest(self, artifact_id: str) -> Manifest:
        path = self._path(artifact_id, MANIFEST_FILE)
        return artifact.decode_manifest(self._read(path), path)

    def tables(self, artifact_id: str, names: Collection[str] | None = None) -> dict[str, pd.DataFrame]:
        manifest = self.manifest(artifact_id)
        return {
            name: artifact.decode_table(
                name, self._table_bytes(artifact_id, manifest, name), file, self._path(artifact_id, name)
            )
            for name, file in manifest.tables.items()
            if names is None or name in names
        }

    def contents(self, artifact_id: str) -> dict[str, bytes]:
        """Its files, each verified against the manifest, which comes last."""
        manifest = self.manifest(artifact_id)
        files = {
            f"{name}.parquet": self._table_bytes(artifact_id, manifest, name) for name in manifest.tables
        }
        return files | {MANIFEST_FILE: self._read(self._path(artifact_id, MANIFEST_FILE))}

    def removable(self, but: Collection[str]) -> Iterator[tuple[Manifest, int]]:
        """The other artifacts, with their bytes. A folder with a file of somebody else's is left out."""
        for name in self._names():
            if name in but or not self._files.isdir(self._path(name)):
                continue
            try:
                manifest = self.manifest(name)
            except InputError:
                continue
            listed = self._files.ls(self._path(name), detail=True)
            sizes = {file["name"].rsplit("/")[-1]: file["size"] for file in listed}
            own = {MANIFEST_FILE, *(f"{table}.parquet" for table in manifest.tables)}
            if manifest.id == name and own.issuperset(sizes):
                yield manifest, sum(sizes.values())

    def remove(self, artifact_id: str) -> None:
        with contextlib.suppress(FileNotFoundError):
            self._files.rm(self._path(artifact_id), recursive=True)

    def _names(self) -> list[str]:
        paths = self._files.ls(self._root, detail=False) if self._files.exists(self._root) else []
        return sorted(path.rstrip("/").rsplit("/")[-1] for path in paths)

    def _table_bytes(self, artifact_id: str, manifest: Manifest, name: str) -> bytes:
        path = self._path(artifact_id, f"{name}.parquet")
        content = self._read(path)
        if hash_bytes(content) != manifest.tables[name].file_hash:
            raise damaged(path, "the file is damaged or was changed: its hash is not the one in the manifest")
        return content

    def _keep_if_whole(self, artifact_id: str) -> bool:
        """A damaged artifact is removed, to make way for its replacement."""
        folder = self._path(artifact_id)
        being_uploaded = not self._is_local and not self._files.exists(f"{folder}/{MANIFEST_FILE}")
        if being_uploaded or not self._files.exists(folder):
            return False
        if self.has(artifact_id):
            return True
        self.remove(artifact_id)
        return False

    def _put(self, artifact_id: str, files: Mapping[str, bytes]) -> None:
        if self._keep_if_whole(artifact_id):
            return
        if self._is_local:
            disk.create_folder(Path(self._path(artifact_id)), files)
            return
        # Object stores cannot rename a folder. There an artifact exists once its manifest does.
        with disk.explaining_full_disk(self._root):
            self._files.makedirs(self._path(artifact_id), exist_ok=True)
            for name, content in files.items():
                self._files.pipe_file(self._path(artifact_id, name), content)

    def _read(self, path: str) -> bytes:
        try:
            return self._files.cat_file(path)
        except (FileNotFoundError, NotADirectoryError, KeyError):
            raise damaged(path, "the file is missing") from None

    def _path(self, *parts: str) -> str:
        return "/".join((self._root, *parts))

    @property
    def _is_local(self) -> bool:
        return isinstance(self._files, LocalFileSystem)
