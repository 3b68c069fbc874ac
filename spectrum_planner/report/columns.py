"""A table as a list of columns, so that each heading stands beside its cell and its condition."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

Item = TypeVar("Item")


class Column(NamedTuple, Generic[Item]):
    title: str
    align: str  # "l" or "r".
    cell: Callable[[Item], str]
    is_shown: bool = True


class Table(NamedTuple):
    header: list[str]
    align: str
    rows: list[list[str]]


def tabulated(columns: Sequence[Column[Item]], items: Iterable[Item]) -> Table:
    shown = [column for column in columns if column.is_shown]
    rows = [[column.cell(item) for column in shown] for item in items]
    return Table([column.title for column in shown], "".join(column.align for column in shown), rows)
