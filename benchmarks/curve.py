"""Profit against time, as a share of the bound. Writes reports/profit-against-time.png."""

from argparse import Namespace
from pathlib import Path

from matplotlib.ticker import PercentFormatter

from benchmarks import peers
from benchmarks.common import scenarios_in
from benchmarks.generate import KINDS, UNSEEN_SEED
from spectrum_planner import solve
from spectrum_planner.report.charts.palette import BLUE, MUTED, ORANGE
from spectrum_planner.report.charts.sheet import Sheet
from spectrum_planner.report.charts.style import chart_style, figure_bytes, tidy_axes

_LIMITS = (0.3, 1, 3, 10)
_PICTURE = Path("reports/profit-against-time.png")


def run(arguments: Namespace) -> None:
    own = {name: KINDS[name](UNSEEN_SEED) for name in ("elastic", "brownfield", "mesh")}
    scenarios = scenarios_in(arguments.folder) if arguments.folder else own
    peer_limits = [limit for limit in (1, 3, 10, 30, 60) if limit <= arguments.peer_limit]
    with chart_style(scenarios):
        size = (1.2 + 3.4 * len(scenarios), 5)
        page = Sheet(size, "Profit against time", "Each point is one run. 100% is the proved bound.")
        for at, (name, scenario) in enumerate(scenarios.items()):
            axes = page.axes(1.05 + 3.4 * at, 1.4, 2.8, 2.6)
            plans = [solve(scenario, time_limit=limit) for limit in _LIMITS]
            bound = min(plan.bound for plan in plans)
            axes.plot(
                _LIMITS, [plan.profit / bound for plan in plans], "o-", color=BLUE, label="Spectrum Planner"
            )
            axes.plot(
                peer_limits,
                [peers.cp_sat(scenario, limit) / bound for limit in peer_limits],
                "s-",
                color=ORANGE,
                label="CP-SAT",
            )
            axes.axhline(
                peers.sorted_first_fit(scenario) / bound,
                color=MUTED,
                linestyle="--",
                label="Sorted first fit",
            )
            axes.axhline(peers.in_file_order(scenario) / bound, color=MUTED, linestyle=":", label="First fit")
            axes.set(title=name, xscale="log", xlabel="Time limit (s)", ylim=(0.65, 1.01))
            axes.set_xticks(ticks := sorted({*_LIMITS, *peer_limits}), [f"{tick:g}" for tick in ticks])
            axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
            tidy_axes(axes)
        page.figure.legend(*axes.get_legend_handles_labels(), ncols=4, loc="lower center")
        _PICTURE.parent.mkdir(exist_ok=True)
        _PICTURE.write_bytes(figure_bytes(page.figure, "png"))
    print(f"Written: {_PICTURE}")
