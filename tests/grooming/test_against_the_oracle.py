import pytest

from tests.support.grooming.together import Trial


@pytest.mark.parametrize("seed", [*range(18, 42), 327])
def test_a_plan_that_mixes_grooming_with_every_feature_is_valid_and_truly_bounded(seed):
    trial = Trial(seed)
    assert trial.faults() == []
    assert not {"as it is: short of the best", "as it is: a plan was missed"} & set(trial.tally)
