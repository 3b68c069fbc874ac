"""A small network, services and equipment in GNPy's format."""

import json
from itertools import pairwise
from pathlib import Path

MODE = {"format": "mode 1", "OSNR": 12, "bit_rate": 100e9, "min_spacing": 37.5e9}
EQUIPMENT = {"Transceiver": [{"type_variety": "Voyager", "mode": [MODE]}]}


def written(name, document):
    Path(name).write_text(json.dumps(document))
    return name


def network(*fibres):
    """Each fibre is (one site, the other, km)."""
    elements, paths = [], []
    for site in dict.fromkeys(site for *ends, _ in fibres for site in ends):
        elements += [{"uid": f"roadm {site}", "type": "Roadm"}, {"uid": f"trx {site}", "type": "Transceiver"}]
        paths.append([f"trx {site}", f"roadm {site}", f"trx {site}"])
    for number, (*ends, km) in enumerate(fibres):
        for start, end in (ends, ends[::-1]):
            uid, params = (
                f"fibre {number} from {start}",
                {"length": km, "length_units": "km", "loss_coef": 0.2},
            )
            elements.append({"uid": uid, "type": "Fiber", "type_variety": "SSMF", "params": params})
            paths.append([f"roadm {start}", uid, f"roadm {end}"])
    connections = [{"from_node": start, "to_node": end} for path in paths for start, end in pairwise(path)]
    return {"elements": elements, "connections": connections}


def service(name, source, target, gbps=100, n=None, m=None, via=()):
    signal = {"trx_type": "Voyager", "trx_mode": "mode 1", "spacing": 50e9, "path_bandwidth": gbps * 1e9}
    hops = [
        {"index": at, "num-unnum-hop": {"node-id": uid, "hop-type": "STRICT"}} for at, uid in enumerate(via)
    ]
    return {
        "request-id": name,
        "source": f"trx {source}",
        "destination": f"trx {target}",
        "path-constraints": {"te-bandwidth": signal | {"effective-freq-slot": [{"N": n, "M": m}]}},
        "explicit-route-objects": {"route-object-include-exclude": hops},
    }
