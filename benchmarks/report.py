"""``make bench``: each model beside its peers, then growth, then waiting times, as Markdown tables.

Name sections to run only those: ``python -m benchmarks races growth waits``.
"""

import importlib
import multiprocessing
import os
import platform
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from joblib.externals.loky import get_reusable_executor

from benchmarks.measure import best_time

MODELS = ("colorado", "guadalajara", "sirnet")
FIRST_CHAPTERS = ("guadalajara/sectors", "sirnet/flattening", "colorado/regions")
Row = list[str]


def duration(seconds: float) -> str:
    for size, unit in ((1, "s"), (1e-3, "ms")):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def outcome(met: bool) -> str:
    return "met" if met else "MISSED"


def races() -> Iterator[Row]:
    yield ["Work", "Against", "Book", "Peer", "Ratio", "Target", "Accuracy"]
    for model in MODELS:
        for race in importlib.import_module(f"benchmarks.{model}").races():
            times = [duration(race.book_seconds), duration(race.peer_seconds)]
            target = f"{race.target:g}×, {outcome(race.ratio >= race.target and race.accurate)}"
            yield [race.work, race.peer, *times, f"{race.ratio:,.1f}×", target, race.accuracy]


def measure_growth(model: str, number: int, size: int) -> tuple[float, float]:
    job = importlib.import_module(f"benchmarks.{model}").GROWTH[number].prepare(size)
    first = best_time(job, budget=0)
    seconds = first if first > 20 else best_time(job)  # a long job hardly feels its warm-up
    get_reusable_executor().shutdown()  # idle workers would hold this process for five minutes
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def growth() -> Iterator[Row]:
    yield ["Work", "Size", "Time", "Peak memory", "The job needs"]
    # Forked from a small server, because a child of this process would inherit its peak memory.
    context = multiprocessing.get_context("forkserver")
    for model in MODELS:
        for number, case in enumerate(importlib.import_module(f"benchmarks.{model}").GROWTH):
            measured = []
            for size in case.sizes:
                with ProcessPoolExecutor(1, context) as fresh:
                    measured.append(fresh.submit(measure_growth, model, number, size).result())
            yield [
                case.work,
                " → ".join(f"{size:,}" for size in case.sizes) + f" {case.unit}",
                " → ".join(duration(seconds) for seconds, _ in measured),
                " → ".join(f"{megabytes:,.0f}" for _, megabytes in measured) + " MB",
                case.expected,
            ]


def waits() -> Iterator[Row]:
    yield ["Wait", "Time", "Target"]
    epibook = shutil.which("epibook", path=Path(sys.executable).parent)
    assert epibook, "install the project first"
    with tempfile.TemporaryDirectory() as copy:

        def wait(label: str, limit: float, *words: str) -> Row:
            started = time.perf_counter()
            done = subprocess.run([epibook, *words], cwd=copy, check=True, capture_output=True)
            seconds = time.perf_counter() - started
            partial = " (some chapters lacked data)" if b"epibook fetch` to" in done.stdout else ""
            return [label + partial, duration(seconds), f"{limit:g} s, {outcome(seconds < limit)}"]

        subprocess.run([epibook, "init", copy], check=True, capture_output=True)
        yield wait("Running every chapter and building the site", 300, "build")
        yield wait("A build with nothing changed", 15, "build")
        for chapter in FIRST_CHAPTERS:
            yield wait(f"`epibook run {chapter}`", 10, "run", chapter)
        yield wait("`epibook --help`", 0.5, "--help")


def main() -> None:
    sections = {section.__name__: section for section in (races, growth, waits)}
    if unknown := set(sys.argv[1:]) - set(sections):
        sys.exit(f"No section {', '.join(unknown)}. Choose from: {', '.join(sections)}.")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or sections:
        rows = sections[name]()
        headers = next(rows)
        print(f"\n| {' | '.join(headers)} |\n|{'---|' * len(headers)}")
        for row in rows:
            print(f"| {' | '.join(row)} |", flush=True)
