"""Parsers for the cells that name what another table declares: sites, links, modes and bands."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property

from spectrum_planner.model.network import Network
from spectrum_planner.scenario.checks.groups import group_names
from spectrum_planner.tables.values import cells
from spectrum_planner.tables.values.lists import Lookup, names_among
from spectrum_planner.words import name_key, quoted, suggestion

_ANY = cells.NO_RULE | {"any", "all", "auto", "*"}
_MOST_SUGGESTED = 50


class Declared:
    """The names of one kind. Called as a parser, it reads a list of them, as they were declared."""

    def __init__(
        self,
        kind: str,
        names: Sequence[str],
        lookup: Lookup | None = None,
        dashes: bool = False,
        any_is_empty: bool = True,
    ) -> None:
        self._kind, self._names, self._dashes = kind, names, dashes
        self._empty = _ANY if any_is_empty else cells.NO_RULE
        self._unknowns = 0
        self.lookup = lookup or self._by_name

    def __call__(self, cell: object, mark: str) -> tuple[str, ...] | None:
        names = self.as_typed(cell, mark)
        if unknown := [name for name in names or () if not self.lookup(name)]:
            raise self._unknown(unknown[0], 2 * len(unknown) <= len(names or ()))
        return names

    def one(self, cell: object, mark: str) -> str:
        """A parser for a single name."""
        if found := self.lookup(name := cells.text(cell)):
            return found[0]
        raise self._unknown(name, among_known=False)

    def _unknown(self, name: str, among_known: bool) -> cells.CellError:
        # Finding the nearest name is slow, and only the first few faults of a kind are shown.
        self._unknowns += 1
        remedy = suggestion(name, self._names if self._unknowns <= _MOST_SUGGESTED else self._names[:10])
        kind = cells.NearMiss if among_known or self._is_slip(name) else cells.CellError
        return kind(f"no {self._kind} {quoted(name)}. {remedy}")

    def as_typed(self, cell: object, mark: str) -> tuple[str, ...] | None:
        """Like a call, but an unknown name stays in the list."""
        if cells.is_placeholder(cell, self._empty) and not self.lookup(cells.text(cell)):
            return None
        return names_among(cell, self.lookup, self._dashes) or None

    def _by_name(self, name: str) -> Sequence[str]:
        key = name_key(name)
        found = self._by_key.get(key) or self._by_key.get(re.sub(f"[ -]?{self._kind}$", "", key))
        return [found] if found else []

    def _is_slip(self, name: str) -> bool:
        """Whether a name is a letter away from a declared one, or is numbered as they are. A note is neither."""
        return not self._near.isdisjoint(_near(name))

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in self._names}

    @cached_property
    def _near(self) -> set[str]:
        return {each for name in self._names for each in _near(name)}


def _near(name: str) -> set[str]:
    key = name_key(name)[:60]
    numbered = re.sub(r"\d+", "#", key)
    return (
        {numbered}
        if key.isdecimal()
        else {key, numbered, *(key[:at] + key[at + 1 :] for at in range(len(key)))}
    )


class NetworkNames:
    """A parser for each column that names sites or links."""

    def __init__(self, network: Network) -> None:
        self._network = network
        sites, links = list(network.site_number), list(network.link_number)
        self.sites = Declared("site", sites, self._site, dashes=True)
        self.links = Declared("link", links, self._link)
        self._avoid = Declared("site or link", sites + links, self._avoided, any_is_empty=False)
        self._via = Declared("site or link", sites + links, self._passed, dashes=True)

    @property
    def parsers(self) -> dict[str, cells.Parser]:
        return {
            **dict.fromkeys(("source", "target"), self.sites.one),
            "route": self.route,
            "links": self.links,
            "avoid": self._avoid,
            "via": self._via,
            "diverse": self._unless_placeholder(group_names, cells.NO_RULE),
        }

    @property
    def parsers_for_reserved(self) -> dict[str, cells.Parser]:
        end = self._unless_placeholder(self.sites.one, _ANY)
        return self.parsers | {"source": end, "target": end, "link": self.links, "via": self.sites}

    def route(self, cell: object, mark: str) -> tuple[str, ...] | None:
        """The sites of a route, or else its links."""
        try:
            return self.sites(cell, mark)
        except cells.CellError as error:
            if all(map(self._link, links := names_among(cell, self._link))):
                return links
            raise error

    def _unless_placeholder(
        self, parse: cells.Parser, words: frozenset[str]
    ) -> Callable[[object, str], object]:
        def guarded(cell: object, mark: str) -> object:
            is_empty = cells.is_placeholder(cell, words) and not self._passed(cells.text(cell))
            return None if is_empty else parse(cell, mark)

        return guarded

    def _site(self, name: str) -> Sequence[str]:
        return [found] if (found := self._network.find_site(name)) else []

    def _link(self, name: str) -> Sequence[str]:
        """The link with this id, or else the only one between the two sites of a name such as A-B."""
        if found := self._network.find_link(name):
            return [found]
        return between if len(between := self._between(name)) == 1 else []

    def _passed(self, name: str) -> Sequence[str]:
        return [name] if name in self._network.link_number else self._site(name) or self._link(name)

    def _avoided(self, name: str) -> Sequence[str]:
        return self._passed(name) or self._between(name)

    def _between(self, name: str) -> Sequence[str]:
        return self._by_ends.get(_dashed(name), ())

    @cached_property
    def _by_ends(self) -> dict[str, list[str]]:
        forward, backward = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        for link, is_one_way in zip(self._network.links, self._network.one_way):
            forward[_dashed(f"{link.source}-{link.target}")].append(link.id)
            (backward if is_one_way else forward)[_dashed(f"{link.target}-{link.source}")].append(link.id)
        return {**backward, **forward}


def _dashed(name: str) -> str:
    return re.sub(r" ?[-–—] ?", "-", name_key(name))
