"""What engineers call our tables and columns.

`everyday` words are read as ours if the cells bear them out. `hints` are less sure, or in other languages,
and are only suggested for `rename`.
"""


def words(text: str) -> tuple[str, ...]:
    """The words of a list that is separated by commas."""
    return tuple(" ".join(word.split()) for word in text.split(",") if word.strip())
