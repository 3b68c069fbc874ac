"""A comparison of plans in words and figures, shared by the terminal, the PDF and `--json`."""

import math
from collections.abc import Callable, Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.service import carried, jain_index
from spectrum_planner.model.documents import Document
from spectrum_planner.model.plan import ALL_ROUTES, AT_MINIMUM, Plan, achieved, percent_gap, scope
from spectrum_planner.report.summary import Figure, measure
from spectrum_planner.words import amount, counted


def plan_names(plans: Sequence[Plan]) -> list[str]:
    """Headings for the plans of a comparison, in the order that `compare` gives them."""
    if plans[0].objective == "fair":
        return ["Fair", "Most profitable"]
    return ["Contiguous", "Non-contiguous", "First fit"][: len(plans)]


def comparison_rows(compared: Sequence[Findings]) -> list[list[str]]:
    """The table of a comparison: each row is a title, and then a figure for each plan."""
    objective = compared[0].plan.objective
    has_profit, has_offers = not compared[0].carries_most, bool(compared[0].offered.upgrades)
    in_slots = ", without the requests in slots" * bool(compared[0].in_slots)
    rows: dict[str, tuple[bool, Callable[[Findings], str]]] = {
        "Slots used": (objective == "spectrum", lambda findings: f"{findings.plan.slots_used:,}"),
        "Fewest possible": (objective == "spectrum", lambda findings: f"{findings.plan.slots_bound:,}"),
        "Cost": (compared[0].plan.cost is not None, lambda findings: amount(findings.plan.cost or 0)),
        "Upgrades bought": (has_offers, lambda findings: f"{len(findings.purchases.bought):,}"),
        "Cost of upgrades": (has_offers, lambda findings: amount(findings.purchases.cost)),
        "Least possible": (objective == "cost", lambda findings: amount(findings.plan.cost_bound or 0)),
        "Profit": (objective not in AT_MINIMUM and has_profit, lambda findings: amount(findings.plan.profit)),
        "Bound": (objective == "profit" and has_profit, lambda findings: amount(findings.plan.bound)),
        "Gap": (objective == "profit" and has_profit, lambda findings: percent_gap(findings.plan)),
        "Smallest share": (
            objective == "fair",
            lambda findings: counted(min(findings.widths, default=0), "slot"),
        ),
        "Jain's index": (objective == "fair", lambda findings: f"{jain_index(findings.widths):.3f}"),
        "Proved optimal": (True, lambda findings: "yes" if findings.plan.optimal else "no"),
        f"Carried (Gb/s{in_slots})": (
            bool(compared[0].gbps),
            lambda findings: amount((findings.gbps or (0,))[0]),
        ),
        "Served in full": (True, lambda findings: f"{findings.full:,}"),
        "Served in part": (True, lambda findings: f"{findings.partial:,}"),
        "Not served": (True, lambda findings: f"{findings.unserved:,}"),
        "Split requests": (True, lambda findings: f"{findings.split:,}"),
        "Moves": (bool(compared[0].plan.max_moves), lambda findings: f"{len(findings.plan.moves):,}"),
        "Algorithm": (True, lambda findings: findings.plan.algorithm),
        "Seconds": (True, lambda findings: f"{findings.plan.seconds:.2f}"),
    }
    claims, plan = ("Fewest possible", "Least possible", "Bound", "Gap", "Proved optimal"), compared[0].plan
    limits = ["candidate routes"] * (plan.bound_covers != ALL_ROUTES)
    limits += ["allowed moves" if plan.max_moves else "no moves"] * (plan.max_moves is not None)
    return [
        [title + (f" ({', '.join(limits)})" if limits and title in claims else ""), *map(cell, compared)]
        for title, (shown, cell) in rows.items()
        if shown
    ]


def comparison_figures(compared: Sequence[Findings]) -> list[Figure]:
    """The headline figures of a comparison, such as the price of contiguity or of fairness."""
    first, second, *baseline = (findings.plan for findings in compared)
    if first.objective == "fair":
        return _fairness_figures(compared)
    figures = [("Price of contiguity", *_price_of_contiguity(compared))]
    if first.objective == "spectrum":
        return [*figures, ("Slots used", f"{first.slots_used:,}", compared[0].spectrum_saving())]
    if first.objective == "cost":
        saved = [amount((each.cost or 0) - (first.cost or 0)) for each in baseline]
        return [
            *figures,
            *(("Saved against first fit", each, "with one block a lightpath") for each in saved),
        ]
    gain = "n/a", "first fit does not serve the required requests"
    if baseline:
        (name, own), (_, first_fit) = measure(compared[0]), measure(compared[2])
        more = f"{amount(own - first_fit)} more" + f" {name}" * compared[0].carries_most
        gain = (
            f"{(own - first_fit) / abs(first_fit) if first_fit else 0:.1%}",
            f"{more}, with one block a request",
        )
    split = f"{compared[1].split:,}", f"of {second.served:,} served in the non-contiguous plan"
    return [*figures, ("Gain over first fit", *gain), ("Split requests", *split)]


def price_range(contiguous: Plan, split: Plan) -> tuple[float, float]:
    """The least and the most that the best contiguous plan can be behind the best non-contiguous one.

    Each of those lies between the plan found and its proved limit. The unit is that of the objective.
    """
    (_, found, limit), (_, split_found, split_limit) = achieved(contiguous), achieved(split)
    sign = -1 if contiguous.objective in AT_MINIMUM else 1
    return max(0, sign * (split_found - limit)), max(0, sign * (split_limit - found))


def _share_range(contiguous: Plan, split: Plan) -> tuple[float, float] | None:
    """`price_range` as shares of the best non-contiguous profit, or None if that may be a loss or nothing."""
    if contiguous.objective != "profit" or min(contiguous.profit, split.profit) <= 0:
        return None
    return max(0.0, 1 - contiguous.bound / split.profit), max(0.0, 1 - contiguous.profit / split.bound)


def _price_of_contiguity(compared: Sequence[Findings]) -> tuple[str, str]:
    contiguous, split = compared[0].plan, compared[1].plan
    (name, own), (_, other) = measure(compared[0]), measure(compared[1])
    if compared[0].carries_most:
        proof = f"proved{scope(contiguous)}" if contiguous.optimal and split.optimal else "not proved"
        return amount(other - own), f"fewer {name} than in the non-contiguous plan; {proof}"
    ends = list(map(amount, price_range(contiguous, split)))
    if shares := _share_range(contiguous, split):
        # A range is rounded outwards, so that it still holds the price.
        low, high = (round(share * 10_000, 6) for share in shares)
        ends = [
            f"{end / 10_000:.2%}" for end in ([low] if low == high else (math.floor(low), math.ceil(high)))
        ]
    unit = " slots" * (contiguous.objective == "spectrum")
    found = f"differ by {amount(abs(other - own))}" if other != own else "are equally good"
    remark = f"proved by the bounds{scope(contiguous)}; the plans found {found}"
    value = " to ".join(dict.fromkeys(ends)) + unit
    return "1 slot" if value == "1 slots" else value, remark


def _fairness_figures(compared: Sequence[Findings]) -> list[Figure]:
    smallest = [min(findings.widths, default=0) for findings in compared]
    jain = [jain_index(findings.widths) for findings in compared]
    fair, most = _earned(compared)
    return [
        (
            "Price of fairness",
            f"{_price(compared):.2%}",
            f"{amount(most - fair)} less than the most profitable plan",
        ),
        (
            "Smallest share",
            counted(smallest[0], "slot"),
            f"against {smallest[1]} in the most profitable plan",
        ),
        ("Jain's index", f"{jain[0]:.3f}", f"against {jain[1]:.3f} in the most profitable plan"),
    ]


def _earned(compared: Sequence[Findings]) -> list[float]:
    """The profits of the first two plans, or what they carry if no profit is stated."""
    return [carried(each.plan) if compared[1].carries_most else each.plan.profit for each in compared[:2]]


def _price(compared: Sequence[Findings]) -> float:
    """The share of what the second plan earns that the first gives up."""
    first, second = _earned(compared)
    return (second - first) / abs(second) if second else 0


def comparison_document(compared: Sequence[Findings]) -> Document:
    """What `compare --json` prints."""
    first, second = compared[0].plan, compared[1].plan
    figures: Document = {}
    if first.objective == "profit":
        shares = None if compared[0].carries_most else _share_range(first, second)
        figures = {
            "price_of_contiguity": _price(compared),
            "price_of_contiguity_range": shares and list(shares),
        }
    elif first.objective == "fair":
        figures = {
            "price_of_fairness": _price(compared),
            "smallest_share": [min(findings.widths, default=0) for findings in compared],
            "jain_index": [jain_index(findings.widths) for findings in compared],
        }
    return {**figures, "plans": [findings.plan.to_dict() for findings in compared]}
