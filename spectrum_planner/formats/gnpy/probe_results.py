"""The JSON that is exchanged with `probe`. Noise is a ratio to the signal, in 0.1 nm."""

from typing import TypedDict

# The worst noise of each kind of path ("add", "drop" and "express"), and the worst "pmd" in ps and "pdl" in dB.
RoadmFigures = dict[str, float]


class ProbeJob(TypedDict):
    network: str
    equipment: list[str]
    configs: list[str]
    sim_params: str | None
    signals: list[dict[str, str | float]]  # Each as a service's `te-bandwidth`.


class SignalResult(TypedDict, total=False):
    """What a line does to one signal. It has only `gsnr_db` if the line does not pass the signal."""

    gsnr_db: float
    dispersion: list[float]  # The least and the most, in ps/nm.
    pmd: float
    pdl: float
    start: RoadmFigures
    end: RoadmFigures
    launch_dbm: float
    onward_dbm: dict[str, float]  # By the first element of each line that follows.
    rx_dbm: list[float]  # The weakest and the strongest channel.
    rx_noise: float


class LineResult(TypedDict):
    uids: list[str]  # Its elements, with the Roadm or transceiver at each end.
    bands: list[list[float]]  # The ranges in Hz that all its amplifiers pass.
    signals: list[SignalResult]


class ModeResult(TypedDict):
    baud_ghz: float
    tx_osnr_db: float | None
    need_db: float


class ProbeResult(TypedDict):
    lines: list[LineResult]
    modes: list[ModeResult]  # One for each signal of the job.
    margin_db: float
