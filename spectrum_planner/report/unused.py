"""What the reading left out, for the summary, the PDF and the page."""

import os
from collections.abc import Sequence

from spectrum_planner.errors import of_unused
from spectrum_planner.findings.findings import Findings
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import shorten

NOT_USED_TITLE = "Not used"


def unused_lines(findings: Findings, most: int, longest: int = 1000) -> list[str]:
    return unused_lines_of(
        findings.scenario, findings.plan.warnings or findings.scenario.warnings, most, longest
    )


def unused_lines_of(scenario: Scenario, warnings: Sequence[str], most: int, longest: int = 1000) -> list[str]:
    """Up to `most` lines, of which the last may only count the others. Files are named without their folders."""
    lines = of_unused(warnings)
    for folder in {f"{path.parent}{os.sep}" for path in scenario.files}:
        lines = [line.removeprefix(folder) for line in lines]
    if len(lines) > most:
        lines[most - 1 :] = [f"There are {len(lines) - most + 1:,} more, under warnings in plan.json."]
    return [shorten(line, longest) for line in lines]
