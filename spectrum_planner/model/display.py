"""DataFrames and notebook views."""

import dataclasses
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame


def frame(rows: Iterable[object], row_type: type) -> "DataFrame":
    """Row objects as a DataFrame, without the columns that no row fills."""
    import pandas as pd

    names = [field.name for field in dataclasses.fields(row_type)]
    table = pd.DataFrame([[getattr(row, name) for name in names] for row in rows], columns=names)
    return table.dropna(axis="columns", how="all") if len(table) else table


def html_card(title: str, summary: str, table: "DataFrame") -> str:
    rows = table.to_html(max_rows=12, index=False, na_rep="")
    # These classes stop a notebook from typesetting a name such as $a_b$.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{escape(title)}</strong><br>'
        f"{escape(summary)}</p>{rows}</div>"
    )
