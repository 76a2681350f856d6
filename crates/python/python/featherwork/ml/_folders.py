"""The folders that Spark saves. The library writes each stage's; this puts them in their places."""

from __future__ import annotations

import gzip
import json
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

from .. import _native
from ..errors import FeatherworkError, ReadWriteError, UnsupportedError

# Spark 3.5 and 4 both read a pipeline that claims this version.
SPARK_VERSION = "3.5.0"


def local(path: str | os.PathLike[str]) -> Path:
    text = os.fspath(path)
    if text.startswith("file:/") and urlparse(text).netloc in ("", "localhost"):
        return Path(unquote(urlparse(text).path))
    if re.match(r"[A-Za-z][\w+.-]+:/", text):
        raise UnsupportedError(f"{text} is not a local path. Use a local folder, and copy that.")
    return Path(text)


def replace(target: Path, write: Callable[[Path], None], overwrite: bool) -> None:
    """Has a folder written beside ``target``, and moves it there once it is whole."""
    target = Path(os.path.realpath(target))
    try:
        if target.exists():
            _check_replaceable(target, overwrite)
        target.parent.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".featherwork-", dir=target.parent))
        new, old = staging / "new", staging / "old"
        try:
            write(new)
            if not (overwrite and target.exists()):
                new.rename(target)
            elif not _native.swap_paths(new, target):
                target.rename(old)
                new.rename(target)
        finally:
            # If this fails too, the earlier model stays in the staging folder.
            if old.exists() and not target.exists():
                old.rename(target)
            shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        if isinstance(error, FeatherworkError):
            raise
        raise ReadWriteError(f"{target}: {error}") from error


def _check_replaceable(target: Path, overwrite: bool) -> None:
    """Only a saved model or an empty folder gives way, so that a mistyped path loses nothing."""
    if not overwrite:
        raise ReadWriteError(f"{target} already exists. Use write().overwrite().save(path).")
    if not (target.is_dir() and (read_metadata(target) or not any(target.iterdir()))):
        raise ReadWriteError(
            f"{target} exists, and is not a saved model. Remove it, or choose another path."
        )


def stage_folder(pipeline: Path, position: int, count: int, uid: str) -> Path:
    return pipeline / "stages" / f"{position:0{len(str(count))}}_{uid}"


def write_stages(
    stages: _native.Pipeline | _native.Model, places: Sequence[tuple[str, Path]]
) -> None:
    """Writes each stage with the uid, and in the folder, that it has in ``places``."""
    parent = places[0][1].parent
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=parent) as scratch:
        exported = Path(scratch, "pipeline")
        stages.export_spark(exported)
        folders = sorted((exported / "stages").iterdir())
        for written, (uid, folder) in zip(folders, places, strict=True):
            metadata = json.loads((written / "metadata/part-00000").read_bytes()) | {"uid": uid}
            if metadata["paramMap"].get("outputCol") == f"{uid}__output":
                metadata["defaultParamMap"]["outputCol"] = metadata["paramMap"].pop("outputCol")
            _write_metadata(written, metadata)
            written.rename(folder)


def write_pipeline(folder: Path, kind: str, uid: str, parameters: dict[str, Any]) -> None:
    metadata = {"class": kind, "timestamp": time.time_ns() // 10**6, "sparkVersion": SPARK_VERSION}
    _write_metadata(folder, metadata | {"uid": uid, "paramMap": parameters, "defaultParamMap": {}})
    (folder / "stages").mkdir()


def _write_metadata(folder: Path, metadata: dict[str, Any]) -> None:
    (folder / "metadata").mkdir(parents=True, exist_ok=True)
    text = json.dumps(metadata, separators=(",", ":"))
    (folder / "metadata/part-00000").write_text(f"{text}\n", encoding="utf-8")
    (folder / "metadata/_SUCCESS").touch()


def read_metadata(folder: Path) -> dict[str, Any] | None:
    """``None`` if it is missing or malformed. The library's own reader says which."""
    try:
        for part in sorted((folder / "metadata").glob("part-*")):
            data = part.read_bytes()
            text = gzip.decompress(data) if part.suffix == ".gz" else data
            if part.suffix != ".crc" and text.strip():
                metadata = json.loads(text)
                kinds = {"class": str, "uid": str, "paramMap": dict}
                is_whole = all(isinstance(metadata[key], kind) for key, kind in kinds.items())
                return metadata if is_whole else None
    except (OSError, EOFError, ValueError, LookupError, TypeError):
        pass
    return None


def for_spark(path: Path) -> str:
    """Without the scheme, Spark would look on its default file system."""
    return f"file://{path.absolute()}"
