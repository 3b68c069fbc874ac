"""Warn of what has changed under the live requests since the earlier plan, in the verifier's words."""

from spectrum_planner.errors import warn
from spectrum_planner.model.plan import LEFT_UNPROTECTED, Plan
from spectrum_planner.verify.earlier import Earlier
from spectrum_planner.words import listed, quoted

_MOST_NAMED = 10


def warn_of_changes(earlier: Earlier) -> None:
    plan = earlier.plan
    if plan.regridded:
        warn(
            "the earlier plan was made on another grid. Its channels keep their frequencies, not their slot numbers."
        )
    if plan.released and not plan.lightpaths:
        warn(f"nothing is live, as the scenario has none of the earlier plan's {listed(plan.released, 5)}.")
    if plan.relinked:
        pairs = (f"{old} is now {new}" for old, new in plan.relinked.items())
        warn(
            f"links of the earlier plan are taken to be renamed, with their channels still lit: {listed(pairs)}."
        )
    if unprotected := [name for name in earlier.vacated if name in earlier.live]:
        warn(f"the protection of {listed(unprotected)} is no longer asked for, and is released.")
    remedy = "Unless it is required, it may be left out."
    for name, why in list(earlier.displaced.items())[:_MOST_NAMED]:
        warn(f"the live request {quoted(name)} cannot stay, and is planned anew: {why}. {remedy}")
    if rest := list(earlier.displaced)[_MOST_NAMED:]:
        warn(f"these live requests cannot stay either, and are planned anew: {listed(rest, 200)}.")


def warn_of_missing_protection(plan: Plan) -> None:
    if names := [given.id for given in plan.assignments if given.reason == LEFT_UNPROTECTED]:
        warn(
            f"no disjoint route within reach and with room was found to protect {listed(names)}, "
            "so only the working route is kept. "
            "To have both routes planned anew, take the request out of the earlier plan."
        )
