"""The smallest tables that read, and the messages for those that do not."""

import pytest

from spectrum_planner import InputError

LINKS, REQUESTS = "From;To;km\nAsh;Elm;80\nElm;Oak;90", "From;To;slots\nAsh;Oak;4"
MODES = "name;gbps;slots;reach_km\nm;100;4;900"


def refusal(read, *arguments, **tables):
    with pytest.raises(InputError) as raised:
        read(*arguments, **tables)
    return raised.value.faults
