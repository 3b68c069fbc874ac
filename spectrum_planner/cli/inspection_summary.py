"""What `inspect` prints: what was read, what was not used, what cannot be served, and what is tight."""

from collections import defaultdict
from collections.abc import Iterator

from spectrum_planner.cli.console import say, say_table, unused_without_repeats
from spectrum_planner.findings.naming import link_name
from spectrum_planner.model.documents import Document
from spectrum_planner.report.summary import spectrum_in_words
from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines_of
from spectrum_planner.scenario.scenario import Scenario, describe
from spectrum_planner.words import amount, counted, first_few, listed

_MOST_ROWS = 30
_MOST_LINKS, _MOST_SITES = 8, 4  # Named for one bottleneck.
_PLAIN_REASONS = {"no-route": "no links join its sites", "no-spectrum": "it is wider than the band"}


def say_inspection(scenario: Scenario, found: Document) -> None:
    say(f"{scenario.name}: a {describe(scenario)}", "", "Read:")
    say_table([], [row for row in _read(scenario) if row[1]], "ll")
    unused = unused_lines_of(scenario, scenario.warnings, len(scenario.warnings))
    _say_list(NOT_USED_TITLE, unused_without_repeats(unused), "nothing")
    _say_list("Cannot be served, even on an empty network", _unservable(found), "none")
    if scenario.network.has_loops:
        _say_bottlenecks(scenario, found["bottlenecks"])
    else:
        _say_loads(scenario, found["loads"])
    if any(map(scenario.is_client, scenario.requests)):
        say("A groomed request counts with its share of a full trunk, so a plan may need more.")
    _say_guarantees(found)


def _say_list(title: str, lines: list[str], if_empty: str) -> None:
    say("", f"{title}:" + f" {if_empty}." * (not lines), *(f"  {line}" for line in lines))


def _read(scenario: Scenario) -> Iterator[list[str]]:
    requests, grid = scenario.requests, scenario.grid
    yield ["Files", ", ".join(dict.fromkeys(path.name for path in scenario.files))]
    abilities = {
        "can regenerate": sum(each.regenerate for each in scenario.sites),
        "can switch": sum(each.switch for each in scenario.sites),
    }
    yield ["Sites", _counts(len(scenario.sites), abilities)]
    km = scenario.network.km_along(range(len(scenario.links)))
    one_way = {
        "one-way": sum(scenario.network.one_way),
        "with shared risks": sum(bool(each.risks) for each in scenario.links),
    }
    yield [
        "Links",
        _counts(len(scenario.links), one_way) + ("" if km is None else f"; {amount(round(km))} km"),
    ]
    guard = f", with a guard of {counted(scenario.guard_slots, 'slot')}" * bool(scenario.guard_slots)
    yield ["Spectrum", f"{spectrum_in_words(scenario)}, in slots of {grid.slot_ghz:g} GHz{guard}"]
    yield ["Modes", listed((mode.name for mode in scenario.modes), 5)]
    kinds = {
        "groomed": sum(map(scenario.is_client, requests)),
        "required": sum(each.required for each in requests),
        "protected": sum(each.is_protected for each in requests),
        "diverse": sum(bool(each.diverse) for each in requests),
        "pinned": sum(bool(each.route or each.links) for each in requests),
    }
    yield ["Requests", _counts(len(requests), kinds)]
    sizes = {
        "Gb/s": sum(each.max_gbps or 0 for each in requests),
        "slots": sum(each.max_slots or 0 for each in requests),
    }
    yield ["Asked for", " and ".join(f"{amount(size)} {unit}" for unit, size in sizes.items() if size)]
    aim = "each slot earns 1" if scenario.upgrades and not sizes["Gb/s"] else "a plan aims to carry the most"
    yield ["Profit", f"none is stated, so {aim}" * bool(requests and not scenario.states_profit)]
    movable = {"movable": sum(each.movable for each in scenario.reserved)}
    yield ["Reserved rows", _counts(len(scenario.reserved), movable) * bool(scenario.reserved)]
    in_all = amount(sum(each.cost for each in scenario.upgrades))
    yield ["Upgrades", f"{len(scenario.upgrades):,} on offer, for {in_all} in all" * bool(scenario.upgrades)]


def _counts(total: int, kinds: dict[str, int]) -> str:
    some = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    return f"{total:,} ({some})" if some else f"{total:,}"


def _unservable(found: Document) -> list[str]:
    by_cause = defaultdict(list)
    for each in found["unservable"]:
        why = each.get("why") or _PLAIN_REASONS.get(each["reason"])
        by_cause[f"({each['reason']}): {why}" if why else f"({each['reason']})"].append(each["id"])
    lines = [f"{listed(names, 5)} {cause}." for cause, names in by_cause.items()]
    if len(lines) > _MOST_ROWS:
        lines[_MOST_ROWS:] = [f"There are {len(found['unservable']):,} in all; --json lists them."]
    return lines


def _say_bottlenecks(scenario: Scenario, found: list[Document]) -> None:
    if not found:
        return
    say("", "Bottlenecks. These loads in slots hold whatever the routes:")
    for each in found:
        names = [link_name(scenario.network, link) for link in each["links"]]
        sites = (
            listed(each["sites"])
            if len(each["sites"]) <= _MOST_SITES
            else f"{len(each['sites']):,} of the sites"
        )
        where = f"into and out of {sites}" if each["sites"] else "by pinned routes"
        required = f" ({each['required']:,} required)" * bool(each["required"])
        dark = f"; upgrades would add {each['dark']:,}" if each.get("dark") else ""
        say(
            f"  {_percent(each):>6}  {each['asked']:,} of {each['available']:,} asked{required} {where}{dark}",
            f"{'':10}on {first_few(names, _MOST_LINKS)}",
        )
    say(_verdict(found))


def _say_loads(scenario: Scenario, loads: list[Document]) -> None:
    """Where no request has a choice of routes, each link's load is what it is."""
    shown = loads
    if len(loads) > _MOST_ROWS:
        shown = sorted(loads, key=lambda load: load["available"] - load["asked"])[:_MOST_ROWS]
    keys = ["available", *["dark"] * bool(scenario.upgrades), "asked", "required"]
    rows = [
        [
            link_name(scenario.network, load["link"]),
            *(f"{load[key]:,}" for key in keys),
            _percent(load),
        ]
        for load in shown
    ]
    say("", "Load in slots:")
    say_table(["Link", *map(str.capitalize, keys), "Load"], rows, "lr" + "r" * len(keys))
    if len(shown) < len(loads):
        say(f"These are the {len(shown)} busiest of {len(loads):,} links; --json lists all.")


def _verdict(loads: list[Document]) -> str:
    even = ", even with every upgrade" * any("dark" in each for each in loads)
    if any(each["required"] > each["available"] + each.get("dark", 0) for each in loads):
        return f"The required requests cannot all be served{even}."
    if any(each["asked"] > each["available"] + each.get("dark", 0) for each in loads):
        return f"Over 100%, some requests must get less than they ask{even}."
    if any(each["asked"] > each["available"] for each in loads):
        return "Over 100%, some requests must get less than they ask, unless upgrades are bought."
    return "None was found over 100%. Only a plan can show that everything fits."


def _percent(load: Document) -> str:
    if not load["available"]:
        return "dark" if load.get("dark") else "closed"
    return f"{load['asked'] / load['available']:.0%}"


def _say_guarantees(found: Document) -> None:
    say("", "Guarantees. auto plans any scenario, and gives a proved bound.")
    by_verdict = defaultdict(list)
    for each in found["guarantees"]:
        if each["applies"]:
            by_verdict[f"gives {each['guarantee']}"].append(each["algorithm"])
        else:
            by_verdict[f"not here, as {_because(each['witness'])}"].append(each["algorithm"])
    say(*(f"  {', '.join(names)}: {verdict}." for verdict, names in by_verdict.items()))
    for kind in ("proper", "uniform") if found["topology"] == "line" else ():
        say(
            f"  {kind.capitalize()}: "
            + ("yes." if found[kind] else f"no; {_because(found[f'{kind}_witness'])}.")
        )


def _because(witness: Document) -> str:
    names, count = witness["requests"][:3], witness["count"]
    more = f" and {count - len(names):,} more" if count > len(names) else ""
    return f"it has {witness['why']}" + (f" ({listed(names)}{more})" if names else "")
