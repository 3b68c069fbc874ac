"""Read the sheets of an xlsx, xls or ods workbook, whatever its file is called.

`Workbook` is the way in, and picks a reader by the file's content. Each kind has a file that turns a
sheet into the plain cells of `grid`. Writing is in `formats/spreadsheet`.
"""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from spectrum_planner import limits
from spectrum_planner.errors import InputError
from spectrum_planner.formats.workbooks.grid import Book, as_sheet
from spectrum_planner.tables.table import Sheet

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


class Workbook:
    def __init__(self, data: bytes, origin: str) -> None:
        self.origin = origin
        with self._explaining_damage():
            self._book = _open(data, origin)
        self.names = self._book.names

    def sheet(self, name: str) -> Sheet:
        origin = f"{self.origin}, sheet {name}"
        with self._explaining_damage():
            return as_sheet(self._book.read(name, origin), origin)

    @contextmanager
    def _explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException:  # Each library fails in its own way, a Rust panic among them.
            raise InputError(
                f"{self.origin}: this binary file is damaged, locked by a password, or not a workbook. "
                "Save it again as .xlsx, without a password."
            ) from None


def _open(data: bytes, origin: str) -> Book:
    if data.startswith(_COMPOUND):
        from spectrum_planner.formats.workbooks.xls import XlsBook

        return XlsBook(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_unzipped_size(archive, origin)
    if "content.xml" in archive.namelist():
        from spectrum_planner.formats.workbooks.ods import OdsBook

        return OdsBook(archive, origin)
    from spectrum_planner.formats.workbooks.xlsx import XlsxBook

    return XlsxBook(data, archive)


def _check_unzipped_size(archive: zipfile.ZipFile, origin: str) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
        raise InputError(
            f"{origin}: over the limit of {limits.FILE_BYTES >> 20} MB once unzipped. Save the tables as CSV."
        )
    # A member that understates its size fails its checksum here, before another library inflates it.
    if archive.testzip():
        raise zipfile.BadZipFile
