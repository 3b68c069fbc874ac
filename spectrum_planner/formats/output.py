"""Write results whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from spectrum_planner.errors import InputError
from spectrum_planner.folders import try_writing_in


def check_writable(paths: Iterable[Path], inputs: Collection[Path] = ()) -> None:
    """Raise InputError if a path cannot be written, or is one of the `inputs`.

    It leaves nothing on the disk, so it can be called before a long run.
    """
    for path in paths:
        try:
            if path.is_dir():
                raise InputError(f"{path}: this is a folder, where a file must go. Choose another name.")
            if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
                raise InputError(f"{path}: this is an input, and would be overwritten. Choose another place.")
            nearest = next(folder for folder in path.absolute().parents if folder.exists())
            try_writing_in(nearest)
        except OSError as error:
            raise _unwritable(path.parent, error) from None


def write_files(files: Mapping[Path, bytes], inputs: Collection[Path] = ()) -> None:
    """Write these files, creating their folders. Raises InputError if that fails.

    All reach the disk under hidden names before any takes the place of an earlier result. If one cannot, those
    before it are put back, so that a folder never holds the files of two runs.
    """
    check_writable(files, inputs)
    staged, kept = ({path: _hidden(path, suffix) for path in files} for suffix in ("part", "old"))
    replaced: list[Path] = []
    try:
        for path, part in staged.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with part.open("xb") as file:
                file.write(files[path])
                file.flush()
                os.fsync(file.fileno())
            if len(files) > 1 and path.exists():
                _keep(path, kept[path])
        for path, part in staged.items():
            os.replace(part, path)
            replaced.append(path)
    except BaseException as error:
        for each in replaced:
            # If even this fails, the earlier file stays under its hidden name.
            with suppress(OSError):
                os.replace(old, each) if (old := kept.pop(each)).exists() else each.unlink()
        if isinstance(error, OSError):
            raise _unwritable(path, error) from None
        raise
    finally:
        for spare in (*staged.values(), *kept.values()):
            with suppress(OSError):
                spare.unlink()


def _hidden(path: Path, suffix: str) -> Path:
    return path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.{suffix}")


def _keep(path: Path, spare: Path) -> None:
    try:
        os.link(path, spare)
    except OSError:  # Not every file system has hard links.
        shutil.copy2(path, spare)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). Make room, close the file, or choose another folder."
    )
