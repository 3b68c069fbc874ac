"""Find out whether files can be written in a folder."""

import secrets
from pathlib import Path


def try_writing_in(folder: Path) -> None:
    """Make a file in the folder and remove it again. Raises OSError if that is not allowed.

    `tempfile` is no use for this. On Windows it takes a refusal for a clash of names whenever `os.access`
    calls the folder writable, which ignores access control lists, and then tries some two billion names.
    """
    trial = folder / f".{secrets.token_hex(8)}.tmp"
    trial.open("xb").close()
    trial.unlink(missing_ok=True)
