"""Everyday English headings for each column, the surest first. A unit may follow any of them.

A word belongs here only if it has one meaning in its table. "Latency" on a request may be a limit or a
measurement, and "Price" is seldom for each Gb/s, so those are at most hints.
"""

from itertools import product

from spectrum_planner.scenario.vocabulary import words


def _joined(first: str, second: str) -> tuple[str, ...]:
    """Each of the first words with each of the second, in either order."""
    pairs = list(product(words(first), words(second)))
    return (*(f"{one} {other}" for one, other in pairs), *(f"{other} {one}" for one, other in pairs))


def _end(sides: str, alone: str) -> tuple[str, ...]:
    places = (
        "site, site name, node, node name, end, endpoint, side, location, loc, roadm, pop, city, station, "
    )
    places += "office, point, terminal, ne, site id, site code, node id, clli"
    return (*_joined(sides, places), *words(alone))


def _identifiers(things: str) -> tuple[str, ...]:
    return (*_joined(things, "id, ref, reference, code, name, no, number, label"), *words(things))


_ENDS = {
    "source": _end(
        "a, a end, from, source, src, origin, originating, start, ingress, head, near, local, west, 1",
        "start, ingress, origination",
    ),
    "target": _end(
        "z, b, z end, b end, to, target, dst, dest, destination, terminating, "
        "end, egress, tail, far, remote, east, 2",
        "end, egress, sink, termination",
    ),
}
_MOST, _LEAST = "max, maximum", "min, minimum"
_RATES = "rate, bit rate, data rate, client rate, service rate, line rate, bandwidth, bw, capacity, speed"
_SLOTS = words("number of slots, no of slots, num slots, slot count, frequency slots, fs, fsu, fsus")
_WIDTHS = words(
    "width, channel width, slot width, spectral width, spectrum width, spacing, channel spacing, "
    "min spacing, spectrum, passband, occupied bandwidth, occupied spectrum"
)
# With a unit in brackets, these are a width too.
_WIDTHS_WITH_UNIT = words(
    "bandwidth ghz, bw ghz, size ghz, channel bandwidth ghz, channel size ghz, slot size ghz"
)
_SLOTS_WITH_UNIT = words("width slots, size slots, spectrum slots, bandwidth slots")
_GRID = {
    "grid_ghz": words("grid, laser grid, tuning grid, fixed grid"),
    "grid_offset_ghz": words("grid offset"),
}
_FREQUENCY = "frequency, freq, wavelength"
_EDGES = {
    "low_thz": (
        *_joined("start, low, lower, min, from", _FREQUENCY),
        *words("low, f min, lower edge, start, from"),
    ),
    "high_thz": (
        *_joined("end, stop, high, upper, max, to", _FREQUENCY),
        *words("high, f max, upper edge, end, stop, to"),
    ),
}
_ROUTE = words(
    "route, path, working route, working path, primary route, primary path, site list, node list, routing"
)
_LINKS = words("links, spans, span ids, fibres, fibers, link list, sections")
_BANDS = words("bands, band, supported bands, lit bands, optical band")
_MODE = words(
    "mode, transceiver, transponder, transceiver type, transponder type, operational mode, modem, optic"
)
_GROOM = words("groomed, grooming, groomable, may be groomed")
_CIRCUITS = "circuit, ckt, service, demand, request, order, connection, lightpath, wave, och, path"

VIA = words("via, via site, via sites, via node, via nodes, through, pass through, waypoint, waypoints")
VIA += words("route via, transit, transit site, transit node")

BOTH_ENDS = words("a z, a to z, from to, ends, endpoints, site pair, node pair")
ENDS_OF_LINK = (*BOTH_ENDS, *_identifiers("link, span, fibre, fiber, section, segment, oms, route"))

SITES = {
    "name": (*_identifiers("site, node, location, pop, roadm, station, office"), *words("id, code, clli")),
    "latitude": words("latitude, lat, gps lat, gps latitude"),
    "longitude": words("longitude, lon, long, lng, gps lon, gps long, gps longitude"),
    "regenerate": words(
        "3r, 3r site, regen site, regen allowed, regen capable, can regenerate, regenerator site, oeo"
    ),
    "switch": words(
        "switching, can switch, switch site, switching site, otn switch, otn switching, grooming site, can groom"
    ),
}
LINKS = {
    **_ENDS,
    "km": (
        *words("length, distance"),
        *_joined("fibre, fiber, span, link, route, optical, cable, section, total", "length, distance, km"),
        *_joined("otdr, measured, actual, physical", "length, distance, km"),
        *words("len, dist, kms, kilometres, kilometers"),
    ),
    "id": (*_identifiers("link, span, fibre, fiber, section, segment, oms"), *words("name, ref, route id")),
    "one_way": words("unidirectional, simplex"),
    "gsnr_db": words("gsnr, link gsnr, span gsnr"),
    "bands": _BANDS,
    "risks": (
        *words(
            "srlg, srg, risk, shared risk, risk group, risk groups, shared risk group, shared risk link group"
        ),
        *words("srlg id, srlg ids, duct, ducts, duct id, shared duct, conduit, conduits, conduit id, trench"),
    ),
    "ms": words("latency, delay, one way latency, one way delay, propagation delay"),
}
REQUESTS = {
    "id": (
        *(word for word in _identifiers(_CIRCUITS) if word != "path"),  # Alone, it is a route.
        *words("name, ref, reference, req, req id, cid"),
    ),
    **_ENDS,
    "gbps": (
        *words(_RATES),
        *_joined(
            "required, requested, service, client, circuit, demand", "bandwidth, bw, capacity, rate, speed"
        ),
        *_joined("gbps, rate, capacity", "per channel, per circuit, per service, per wave, each"),
        *words("gbps, traffic, throughput, demand, size gbps, volume gbps"),
    ),
    "min_gbps": (*_joined(_LEAST, _RATES), *words("min gbps, min mbps, committed rate, guaranteed rate")),
    "max_gbps": (*_joined(_MOST, _RATES), *words("max gbps, max mbps, peak rate")),
    "slots": (*_SLOTS, *_SLOTS_WITH_UNIT, *_joined("required, needed, requested", "slots")),
    "width_ghz": (
        *_WIDTHS,
        *_WIDTHS_WITH_UNIT,
        "ghz",
        *_joined("required, needed, requested", "spectrum, width"),
    ),
    "count": (
        *words("qty, quantity"),
        *_joined(
            "number of, no of, num, count, qty", "circuits, services, waves, wavelengths, channels, lambdas"
        ),
    ),
    "required": words("must have, must carry, must be served, compulsory"),
    "route": _ROUTE,
    "links": _LINKS,
    "modes": (*_MODE, "allowed modes"),
    "via": VIA
    + words("must pass, go via, must go via, must pass through")
    + _joined("include", "site, sites, node, nodes, links"),
    "avoid": (
        *words("avoid, exclude, exclusions, must avoid, must not use, must not pass, not via"),
        *_joined("avoid, exclude, excluded", "site, sites, node, nodes, link, links, spans"),
    ),
    "max_km": _joined(f"{_MOST}, limit", "length, distance, route length, path length"),
    "max_hops": words("hop limit, max hop count"),
    "max_ms": _joined(
        f"{_MOST}, limit, budget, sla, target, requirement, required",
        "latency, delay, one way latency, one way delay",
    ),
    "protection": (
        *words(
            "protected, protect, prot, is protected, 1+1, 1+1 protected, resilience, resiliency, redundancy"
        ),
        *_joined("protection", "type, scheme, class, level, mode, required, needed, 1+1"),
    ),
    "diverse": words("diversity group, diversity groups, disjoint group, disjointness group"),
    "disjoint": words("diversity type, disjointness type"),
    "locked": words("lock, do not move"),
    "groom": _GROOM,
    **_GRID,
}
# Where a live channel lies, in the reserved table or in an earlier plan.
CHANNELS = {
    "id": (*_identifiers(_CIRCUITS), *words("channel name, name, ref, label, media channel")),
    **_ENDS,
    "route": (*_ROUTE, *_joined("node, nodes, site, sites", "traversed, sequence")),
    "link": _identifiers("link, span, fibre, fiber, section, segment, oms"),
    "links": (*_LINKS, *_identifiers("link, span, fibre, fiber, section, segment, oms")),
    "first_slot": words("start slot, starting slot, from slot, slot start, first slot index"),
    "slots": (*_SLOTS, *_SLOTS_WITH_UNIT),
    "center_thz": (
        *_joined("center, centre, central, channel, carrier, itu, tx", _FREQUENCY),
        *words("frequency, freq, center, centre, wavelength, lambda, λ, thz, nm"),
    ),
    "width_ghz": (*_WIDTHS, *_WIDTHS_WITH_UNIT, "bandwidth", "bw", "ghz"),
    **_EDGES,
    "channel": words("channel, ch, chan, channel no, channel number, channel id, channel name, dwdm channel"),
    "movable": words("can move, retunable, can be moved"),
    "transceiver_mode": _MODE,
}
MODES = {
    "name": (
        *_MODE,
        *_identifiers("mode, transceiver, transponder, profile"),
        *words("model, type, id, format, modulation, product, part, part number, card, line card, pluggable"),
        "part no",
    ),
    "gbps": (*words(_RATES), *words("net rate, payload, payload rate, throughput, gbps")),
    "slots": (*_SLOTS, *_SLOTS_WITH_UNIT),
    "width_ghz": (*_WIDTHS, *_WIDTHS_WITH_UNIT, "ghz"),
    "reach_km": (
        *_joined(_MOST, "reach, distance, length, range"),
        *words("reach, optical reach, range, distance, max km, km"),
    ),
    "min_gsnr_db": (*_joined(f"{_LEAST}, required, threshold", "gsnr"), "gsnr"),
    "bands": _BANDS,
    "low_thz": _joined("min, lowest", _FREQUENCY),
    "high_thz": _joined("max, highest", _FREQUENCY),
    "cost": words(
        "unit cost, unit price, cost each, price each, cost per unit, price per unit, price, list price, "
        "capex"
    )
    + _joined("cost, price", "usd, eur, gbp"),
    **_GRID,
}
BANDS = {"name": words("band id, id"), **_EDGES}
UPGRADES = {
    "id": words("name, option, option id, item, project, upgrade name, ref"),
    "cost": words("price, capex, total cost, upgrade cost, estimated cost, investment"),
    "links": words(
        "span, spans, fibre, fibres, fiber, fibers, section, sections, segment, segments, affected links"
    ),
    "band": words("new band, band name, added band, band to add, optical band, upgrade band, spectrum"),
    **_ENDS,
}
SETTINGS = {
    "name": words("title, project, project name, scenario, scenario name, network name"),
    "slots": (*_SLOTS, *words("total slots, slots per link, slots per fibre, slots per fiber")),
    "slot_ghz": words("slot width, slot size, slot granularity, granularity ghz"),
    "start_thz": words("start frequency, start freq, band start, lowest frequency, lower band edge"),
    "end_thz": words("end frequency, end freq, stop frequency, band end, highest frequency, upper band edge"),
    "guard_slots": words("guard band slots, guard slots"),
    "guard_ghz": words("guard band ghz"),
    "k_routes": words("k shortest paths, k paths, candidate routes, candidate paths"),
    "margin_db": words("system margin, design margin, gsnr margin"),
    "one_way": words("unidirectional"),
    "groom": (*_GROOM, "traffic grooming"),
    "switch_cost": words("switching cost, switch cost per gbps, switching cost per gbps, otn switching cost"),
}
LEAVES = {
    "id": (*_identifiers("leaf, site, node"), "name"),
    "hubs": words("hub ids, candidate hubs, hub sites"),
}

# A sheet's name need only hold one of these. The first table that fits wins, so "Live circuits" is reserved.
SHEETS = {
    "reserved": words(
        "reserved, live, existing, lit, in service, occupied, blocked, in use, installed, unusable"
    ),
    "upgrades": words("upgrade, expansion"),
    "modes": words("mode, transceiver, transponder, xponder, modem, optic, pluggable, modulation, equipment"),
    "traffic": words("matrix, pivot, traffic"),
    "links": words("link, fibre, fiber, span, section, segment, cable, topology, edge, network"),
    "requests": words(
        "request, demand, circuit, service, order, connection, traffic, wavelength, lightpath, forecast"
    ),
    "sites": words("site, node, location, pop, roadm, city, cities, office, station"),
    "bands": words("band"),
    "settings": words("setting, parameter, param, config, configuration, option, setup, general, assumption"),
}
# Such a sheet is not taken for a table, whatever its headings.
NOT_CURRENT = words(
    "old, backup, archive, archived, copy, example, template, result, output, cancelled, obsolete, history"
)
