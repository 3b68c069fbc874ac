"""Where compiled kernels are kept: a file for each, in the user's cache folder, named by a hash of its description.

A file is written whole and never changed, so any number of processes, versions and processors can share a folder.
"""

import os
import secrets
import shutil
import time
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

from spectrum_planner.folders import try_writing_in

_UNUSED_SECONDS = 30 * 24 * 3600
# Our files, finished or not, and the folders of earlier releases.
_OURS = ("*.kernel", "*.kernel.*.tmp", "[0-9a-f]" * 16)
failed_writes: list[Exception] = []


def writable_folder() -> Path | None:
    """None if no cache folder is writable. Every run must then compile."""
    return _folders()[1]


def holds(name: str) -> bool:
    return any(os.path.isfile(folder / name) for folder in _folders()[0])


def read(name: str) -> bytes | None:
    """None if the file is missing or damaged."""
    for folder in _folders()[0]:
        with suppress(OSError, zlib.error):
            content = zlib.decompress((folder / name).read_bytes())
            with suppress(OSError):
                os.utime(folder / name)
            return content
    return None


def write(name: str, content: bytes) -> None:
    """Keep the file if that is possible, and remove those that have long been unused."""
    if folder := writable_folder():
        _remove_unused(folder)
        unfinished = folder / f"{name}.{secrets.token_hex(8)}.tmp"
        try:
            unfinished.write_bytes(zlib.compress(content, 1))
            unfinished.replace(folder / name)
        except OSError as error:
            failed_writes.append(error)
            with suppress(OSError):
                unfinished.unlink()


def _remove_unused(folder: Path) -> None:
    for path in (path for pattern in _OURS for path in folder.glob(pattern)):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - _UNUSED_SECONDS:
                shutil.rmtree(path) if path.is_dir() else path.unlink()


@cache
def _folders() -> tuple[list[Path], Path | None]:
    """The folders to read, and the one to write in. They end at the first that is writable."""
    named = (os.environ.get(name) for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"))
    folders = []
    for base in filter(os.path.isabs, [*filter(None, named), os.path.expanduser("~/.cache")]):
        folders.append(folder := Path(base, "spectrum-planner"))
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            try_writing_in(folder)
            return folders, folder
    return folders, None
