"""A live request that has gained protection, for which the plan found no room.

The request in question is then that protection, as the planner states it. The working lightpaths are channels like any
other.
"""

from dataclasses import replace

from spectrum_planner.model.plan import LEFT_UNPROTECTED, Assignment
from spectrum_planner.model.rows import UNPROTECTED, Request
from spectrum_planner.planning.live.added_protection import protection_request, with_protection
from spectrum_planner.planning.live.staying import LiveRequest
from spectrum_planner.study.explain.situation import Situation

_SHARED_RULES = ("max_hops", "max_km", "max_ms", "avoid")


class LackingProtection(Situation):
    rules = _SHARED_RULES

    @property
    def given(self) -> Assignment:
        return Assignment(id=self.request.id, reason=LEFT_UNPROTECTED)

    @property
    def own_channels(self) -> list[int]:
        return []

    @property
    def least_profit(self) -> None:
        return None

    def as_in_the_scenario(self, eased: Request) -> Request:
        return replace(
            self.occupancy.requests[eased.id], **{rule: getattr(eased, rule) for rule in _SHARED_RULES}
        )

    def as_in_the_plan(self, placed: Assignment, before: Assignment) -> Assignment:
        return with_protection(replace(before, reason=None), placed)


def lacking_protection(situation: Situation) -> Situation:
    occupancy, request = situation.occupancy, situation.request
    channels = (occupancy.channels[number] for number in situation.own_channels)
    lightpaths = [
        (each, occupancy.unfolded(channel.blocks)) for channel in channels for each in channel.lightpaths
    ]
    live = LiveRequest(replace(request, protection=UNPROTECTED), lightpaths, situation.given, request)
    protection = replace(
        protection_request(situation.scenario, occupancy.context.allowed, live), locked=False
    )
    return LackingProtection(
        situation.scenario,
        situation.plan,
        situation.start,
        situation.earlier,
        occupancy,
        protection,
        situation.in_the_whole,
    )
