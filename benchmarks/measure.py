"""What every benchmark shares: how time is taken, and the rows that it reports."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Race:
    """The book beside one peer, measured in the same run."""

    work: str
    peer: str
    book_seconds: float
    peer_seconds: float
    target: float
    accuracy: str  # what was measured for both sides
    accurate: bool  # whether both met the accuracy that the row asks for

    @property
    def ratio(self) -> float:
        return self.peer_seconds / self.book_seconds


@dataclass(frozen=True)
class Growth:
    """One job at its usual size and a larger one. Each size is run in a process of its own."""

    work: str
    sizes: tuple[int, int]
    unit: str
    prepare: Callable[[int], Callable[[], object]]  # builds the inputs; returns the job to time
    expected: str  # how the job itself must grow, such as "linear"


def best_time(job: Callable[[], object], budget: float = 2.0) -> float:
    """The fastest of as many runs as fit in the budget. Call the job once first, to compile it."""
    best, deadline = float("inf"), time.perf_counter() + budget
    while True:
        started = time.perf_counter()
        job()
        best = min(best, time.perf_counter() - started)
        if time.perf_counter() > deadline:
            return best
