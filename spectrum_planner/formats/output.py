"""Write results whole or not at all, and never over an input."""

import os
import secrets
import tempfile
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from spectrum_planner.errors import InputError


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
            tempfile.TemporaryFile(dir=nearest).close()
        except OSError as error:
            raise _unwritable(path.parent, error) from None


def write_files(files: Mapping[Path, bytes], inputs: Collection[Path] = ()) -> None:
    """Write these files, creating their folders. Raises InputError if that fails.

    All reach the disk under hidden names before any takes the place of an earlier result.
    """
    check_writable(files, inputs)
    staged = {path: path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.part") for path in files}
    try:
        for path, part in staged.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with part.open("xb") as file:
                file.write(files[path])
                file.flush()
                os.fsync(file.fileno())
        for path, part in staged.items():
            os.replace(part, path)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        for part in staged.values():
            with suppress(OSError):
                part.unlink()


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). Make room, close the file, or choose another folder."
    )
