import json
from pathlib import Path

import pytest

from spectrum_planner import save
from tests.study.growth.test_schedules import small_or_large_band
from tests.support.scenarios import ask, on_line


def test_json_alone_writes_nothing(cli):
    save(small_or_large_band(), "s.json")
    result = cli("grow", "s.json", "--json", "--time-limit", 20).json
    expected = {"period": 2, "profit": -7, "cost": 15, "upgrades": ["large"], "unserved": []}
    assert (result["cost"], result["runs_out"]) == (15, {"period": 2, "links": ["A-B"]})
    assert result["periods"][1].items() >= expected.items()
    assert not Path("reports").exists()


def test_a_required_request_that_finds_no_room_fails_the_run_but_not_its_files(cli):
    requests = [ask("A", "B", id=f"r{at}", slots=4, required=True, period=at) for at in (1, 2)]
    save(on_line(4, *requests), "s.json")
    ran = cli("grow", "s.json", "--out", "out")
    assert ran.code == 1 and 'not served in period 2: "r2"' in ran.err
    assert "The spectrum runs out in period 2, on A-B." in ran.out
    assert json.loads(Path("out/growth.json").read_text())["periods"][1]["unserved"] == ["r2"]
    assert Path("out/growth.pdf").read_bytes().startswith(b"%PDF")
    files = "out/period-2/scenario.json", "out/period-2/plan.json", "--from", "out/period-1/plan.json"
    assert cli("check", *files).code == 0
    assert "would be overwritten" in cli("grow", "s.json", "--out", "out", *files[2:], "--periods", 2).err


@pytest.mark.parametrize(
    ("flags", "fault"),
    [
        (("--growth", 30), "such as 0.1 for 10%"),
        (("--discount", -1), "discount: -1 will not do"),
        (("--periods", 0), "from 1 to 100"),
        (("--growth", 0.3), "Give --periods"),
        (("--periods", 100, "--growth", 5), "over 1,000,000 requests"),
    ],
)
def test_bad_options_are_refused(cli, flags, fault):
    save(on_line(4, ask("A", "B", slots=1)), "s.json")
    ran = cli("grow", "s.json", *flags)
    assert ran.code == 2 and fault in ran.err
