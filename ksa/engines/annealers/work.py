"""These types say what every annealer is given, and what it gives back."""

from typing import NamedTuple

from ksa.devices.protocol import Device
from ksa.engines.annealers.schedule import Schedule
from ksa.engines.forms.bundles import Chosen
from ksa.model.choices import Choice


class Work(NamedTuple):
    device: Device
    seed: int
    chains: int | None
    moves: int | None
    schedule: Schedule
    start: Choice | None  # a feasible choice


class Found(NamedTuple):
    """Holds the best items of an annealer's form, and the chains and moves that repeat the run."""

    chosen: Chosen | None
    chains: int
    moves: int
