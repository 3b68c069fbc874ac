"""Every rule, objective and mode, mixed with live channels and moves, against the oracle."""

import pytest

from tests.support.mixed import FIRST_SHARED, FIRST_UPGRADED
from tests.support.together import Trial

_EACH = 10
# These have shown a fault.
_TELLING = (
    16, 46, 57, 86, 183, 398, 1219, 1585, 1759, 1795, 2116,
    11047, 12799, 16176, 16187, 17230, 17645, 18064, 18450, 24387, 1001197, 2000033, 2000082, 2000148,
)  # fmt: skip


@pytest.mark.parametrize("seed", [*range(0, 60, _EACH), FIRST_SHARED + 20, FIRST_UPGRADED + 50])
def test_plans_bounds_reasons_and_claims_are_true(seed):
    assert {each: faults for each in range(seed, seed + _EACH) if (faults := Trial(each).faults())} == {}


@pytest.mark.parametrize("mesh", _TELLING)
def test_a_fault_that_was_found_stays_mended(mesh):
    assert Trial(mesh).faults() == []
