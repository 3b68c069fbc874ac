import pytest

from tests.support.restoration import faults


@pytest.mark.parametrize("seed", range(15))
def test_each_restoration_bound_and_blocking_link_is_true(seed):
    assert list(faults(seed)) == []
