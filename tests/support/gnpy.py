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


def service(name, source, target, gbps=100, n=None, m=None, via=(), avoid=(), **changes):
    signal = {"trx_type": "Voyager", "trx_mode": "mode 1", "spacing": 50e9, "path_bandwidth": gbps * 1e9}
    hops = [
        {"index": at, "num-unnum-hop": {"node-id": uid, "hop-type": "STRICT"}} for at, uid in enumerate(via)
    ]
    exclusion = {"explicit-route-usage": "route-exclude-ero"}
    hops += [
        {"index": 99 + at, "num-unnum-hop": {"node-id": uid}, **exclusion} for at, uid in enumerate(avoid)
    ]
    signal |= changes
    return {
        "request-id": name,
        "bidirectional": False,
        "source": f"trx {source}",
        "destination": f"trx {target}",
        "path-constraints": {"te-bandwidth": signal | {"effective-freq-slot": [{"N": n, "M": m}]}},
        "explicit-route-objects": {"route-object-include-exclude": hops},
    }


def equipment(*modes, low=191.275e12, high=196.125e12, **more):
    """A whole library that GNPy can design with. Each mode is given as what it changes of MODE."""
    amplifier = {
        "type_variety": "amp",
        "type_def": "fixed_gain",
        "gain_flatmax": 26,
        "gain_min": 10,
        "p_max": 23,
        "nf0": 6,
    }
    span = {
        "power_mode": True,
        "delta_power_range_db": [0, 0, 1],
        "max_length": 110,
        "length_units": "km",
        "max_loss": 26,
    }
    restrictions = {"preamp_variety_list": [], "booster_variety_list": []}
    tuning = {"min": low + 50e9, "max": high - 50e9}
    signal = {"baud_rate": 32e9, "roll_off": 0.15, "tx_osnr": 38}
    design = {
        "f_min": tuning["min"],
        "f_max": tuning["max"],
        "spacing": 50e9,
        "power_dbm": 0,
        "power_range_db": [0, 0, 1],
    }
    modes = [MODE | signal | {"cost": 1} | each for each in modes or [{}]]
    return {
        "Edfa": [amplifier | {"f_min": low, "f_max": high, "allowed_for_design": True}],
        "Fiber": [
            {"type_variety": "SSMF", "dispersion": 1.67e-5, "effective_area": 83e-12, "pmd_coef": 3e-15}
        ],
        "Span": [span | {"padding": 10, "EOL": 0, "con_in": 0, "con_out": 0}],
        "Roadm": [
            {
                "target_pch_out_db": -20,
                "add_drop_osnr": 36,
                "pmd": 2e-12,
                "pdl": 1,
                "restrictions": restrictions,
            }
        ],
        "SI": [design | signal | {"sys_margins": 1.5}],
        "Transceiver": [{"type_variety": "Voyager", "frequency": tuning, "mode": modes}],
        **more,
    }
