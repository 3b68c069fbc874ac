"""GNPy's files as the user has them, in any wrapper, and as GNPy's own programs want them."""

import json
from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from spectrum_planner.errors import InputError, warn
from spectrum_planner.formats.document import parse_document
from spectrum_planner.formats.gnpy.entry import EQUIPMENT, NETWORK, SERVICES, Entry, objects_with
from spectrum_planner.formats.gnpy.workbook import has_services, workbook_network, workbook_services
from spectrum_planner.formats.text import decode, read_bytes
from spectrum_planner.formats.workbooks import Workbook, is_workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.words import quoted

_USUAL_EQUIPMENT, _USUAL_SIM_PARAMS = "eqpt_config.json", "sim_params.json"
_YANG = ("gnpy-network-topology:topology", "gnpy-eqpt-config:equipment")
EQUIPMENT_REMEDY = (
    f"Name it with --equipment; GNPy's own is {_USUAL_EQUIPMENT} in the folder that gnpy-example-data prints."
)

Found = tuple[str, Entry]  # An object, and the name that wraps it.


class Staged(NamedTuple):
    """The paths to give GNPy."""

    network: str
    equipment: list[str]
    configs: list[str]
    sim_params: str | None


class Sources:
    """A network, with the services and equipment that are named for it or that its own file holds."""

    def __init__(
        self,
        network: Path,
        services: Path | None = None,
        equipment: Sequence[Path] = (),
        sim_params: Path | None = None,
    ) -> None:
        self._path, self._services_path, self._sim_params = network, services, sim_params
        self._data, self.files = read_bytes(network), [network]
        self.book = Workbook(self._data, str(network)) if is_workbook(self._data) else None
        self._document = {} if self.book else _parsed(self._data, network)
        if not self.book:
            self._network = _find(self._document, NETWORK, network, "a GNPy network")[0]
        self.equipment_files = list(equipment)
        # As in GNPy, the library with the design rules comes first, and the first that has an item decides it.
        self._equipment = [
            found for path in equipment for found in self._open(path, EQUIPMENT, "GNPy's equipment")
        ]
        self._equipment += objects_with(self._document, EQUIPMENT, str(network))
        self._equipment.sort(key=lambda found: not found[1].has("SI"))
        if sim_params:
            _parsed(read_bytes(sim_params), sim_params)

    @cached_property
    def network(self) -> Entry:
        return workbook_network(self.book) if self.book else self._network[1]

    @property
    def equipment(self) -> list[Entry]:
        return [entry for _, entry in self._equipment]

    def services(self) -> Entry | None:
        """The services, if there are any. They need the equipment, which is then also looked for beside them."""
        if path := self._services_path:
            self.files.append(path)
            data = read_bytes(path)
            if is_workbook(data):
                found: Entry | None = workbook_services(Workbook(data, str(path)), self.book)
            else:
                found = _find(_parsed(data, path), SERVICES, path, "a file of GNPy services")[0][1]
        elif self.book:
            found = workbook_services(self.book, self.book) if has_services(self.book) else None
        else:
            found = next(
                (entry for _, entry in objects_with(self._document, SERVICES, str(self._path))), None
            )
        if not found or not found.rows("path-request"):
            return None
        if self.equip_from_beside():
            return found
        if path:
            raise InputError(f"{path}: services need the equipment library. {EQUIPMENT_REMEDY}")
        what = "the Service sheet is" if self.book else "its services are"
        warn(f"{self._path}: {what} not imported without the equipment library. {EQUIPMENT_REMEDY}")
        return None

    def equip_from_beside(self) -> bool:
        """Use the usual equipment file beside the others, if none was named. False if there is still none."""
        for path in (each.with_name(_USUAL_EQUIPMENT) for each in (self._services_path, self._path) if each):
            if not self._equipment and path.is_file():
                warn(f"no equipment was named, so {path} is used.")
                self._equipment = self._open(path, EQUIPMENT, "GNPy's equipment")
                self.equipment_files = [path]
        return bool(self._equipment)

    def stage(self, folder: Path) -> Staged:
        """Write copies into `folder`, without the wrappers and the metadata that GNPy refuses."""
        if self.book:
            network = folder / ("network.xlsx" if self._data.startswith(b"PK") else "network.xls")
            network.write_bytes(self._data)
        else:
            network = _write(folder / "network.json", self._network)
        equipment = [
            _write(folder / f"equipment-{at}.json", found) for at, found in enumerate(self._equipment)
        ]
        sim_params = self._raman_settings()
        return Staged(
            str(network),
            list(map(str, equipment)),
            self._configs(folder),
            str(sim_params.resolve()) if sim_params else None,
        )

    def _configs(self, folder: Path) -> list[str]:
        """The files that amplifiers name for their details, where the user has them. GNPy knows its own."""
        keys = ("advanced_config_from_json", "default_config_from_json")
        names = {
            Path(amp.text(key)).name
            for each in self.equipment
            for amp in each.rows("Edfa")
            for key in keys
            if amp.has(key)
        }
        found = {}
        for _, entry in objects_with(self._document, ("nf_ripple", "gain_ripple", "dgt"), str(self._path)):
            if entry.has("name") and (name := entry.text("name")) in names:
                details = {key: value for key, value in entry.fields.items() if key != "name"}
                found[name] = _write(folder / name, ("", Entry(name, details)))
        for path in (
            each.with_name(name) for each in (self._path, *self.equipment_files) for name in sorted(names)
        ):
            if path.is_file():
                found[path.name] = path.resolve()
        return list(map(str, found.values()))

    def _raman_settings(self) -> Path | None:
        if self._sim_params or not any(
            each.word("type") == "RamanFiber" for each in self.network.rows("elements")
        ):
            return self._sim_params
        if not (usual := self._path.with_name(_USUAL_SIM_PARAMS)).is_file():
            raise InputError(
                f"{self._path}: GNPy needs settings for its Raman fibres. Name them with --sim-params."
            )
        warn(f"the network has Raman fibres, so {usual} is used.")
        self._sim_params = usual
        return usual

    def _open(self, path: Path, keys: Collection[str], kind: str) -> list[Found]:
        self.files.append(path)
        return _find(_parsed(read_bytes(path), path), keys, path, kind)


def is_gnpy_network(data: bytes, path: Path) -> bool:
    """Whether a file is a workbook, or JSON with GNPy's elements. Raises InputError for malformed JSON."""
    if is_workbook(data):
        return True
    is_json = data.lstrip(b"\0 \t\r\n\xef\xbb\xbf\xfe\xff").startswith(b"{")
    return is_json and any(objects_with(_parsed(data, path), NETWORK, str(path)))


def _parsed(data: bytes, path: Path) -> Document:
    return parse_document(decode(data, str(path)), str(path), is_json=True)


def _find(document: Document, keys: Collection[str], path: Path, kind: str) -> list[Found]:
    if found := list(objects_with(document, keys, str(path))):
        return found
    raise InputError(
        f"{path}: it has no {quoted(next(iter(keys)))}, so it is not {kind}. Check the order of the files."
    )


def _write(path: Path, found: Found) -> Path:
    wrapper, entry = found
    fields = {key: value for key, value in entry.fields.items() if key not in ("metadata", "name")}
    path.write_text(json.dumps({wrapper: fields} if wrapper in _YANG else fields), encoding="ascii")
    return path
