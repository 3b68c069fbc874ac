import pytest

from tests.support.mixed import FIRST_SHARED
from tests.support.restoration import faults


@pytest.mark.parametrize("seed", [*range(12), *range(FIRST_SHARED, FIRST_SHARED + 6)])
def test_each_restoration_bound_and_blocking_link_is_true(seed):
    assert list(faults(seed)) == []
