"""A matplotlib figure on which charts are placed in inches from the top left."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectrum_planner.report.charts.palette import MUTED
from spectrum_planner.report.charts.style import PAGE, label

MARGIN = 0.6
WIDTH = PAGE[0] - 2 * MARGIN
BODY_TOP, _REPORT_TOP = 1.25, 0.2
IN_REPORT = (PAGE[0], 6.58)  # What a page of a report has below its title.


class Sheet:
    """With a title it is a picture by itself. Without, it goes into a report. Charts begin at `top`."""

    def __init__(self, size: tuple[float, float] = IN_REPORT, title: str = "", subtitle: str = "") -> None:
        self.figure = Figure(figsize=size)
        self.width, self.height = size
        self.top = _REPORT_TOP
        if title:
            self._write_title(title, subtitle)

    def with_title(self, title: str, subtitle: str) -> "Sheet":
        """Make a sheet that was drawn for a report a picture by itself. It grows upwards, and its charts stay."""
        before, self.height = self.height, self.height + BODY_TOP - self.top
        self.figure.set_figheight(self.height)
        for axes in self.figure.axes:
            left, bottom, width, height = axes.get_position().bounds
            axes.set_position((left, bottom * before / self.height, width, height * before / self.height))
        self._write_title(title, subtitle)
        return self

    def _write_title(self, title: str, subtitle: str) -> None:
        self.top, left, letters = BODY_TOP, MARGIN / self.width, int(self.width * 6)
        self.figure.text(left, 1 - 0.6 / self.height, label(title, letters), fontsize=17, weight="bold")
        self.figure.text(
            left, 1 - 0.88 / self.height, label(subtitle, 2 * letters - 5), fontsize=10, color=MUTED
        )

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        return self.figure.add_axes(
            (x / self.width, 1 - (y + height) / self.height, width / self.width, height / self.height)
        )
