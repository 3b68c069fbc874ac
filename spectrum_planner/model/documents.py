"""Names for the values of a TOML or JSON document, whose types are known only once they are checked."""

from typing import Any, TypeAlias

Json: TypeAlias = Any
Document: TypeAlias = dict[str, Json]
