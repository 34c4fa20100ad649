"""Writing results so that a failure or an interruption leaves the earlier ones whole."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from epibook.errors import EpibookError

SCRATCH_PREFIX = ".epibook-partial-"


def write_text(path: Path, text: str) -> None:
    """Replace one file in a single step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{SCRATCH_PREFIX}{uuid4().hex}")
    try:
        partial.write_text(text, encoding="utf-8", newline="\n")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def replacing(folder: Path, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """Yield an empty folder; when the block succeeds, move all of its entries into ``folder``.

    They replace entries of the same name, and the ``outdated`` names are removed with them.
    Everything else in ``folder`` stays. On any failure, ``folder`` is left as it was.
    """
    created = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=SCRATCH_PREFIX, dir=folder))
    except OSError as error:
        raise EpibookError(
            f"Cannot write to {folder}: {error.strerror}. Name a folder that you can write to."
        ) from error
    new, old = scratch / "new", scratch / "old"
    try:
        new.mkdir()
        old.mkdir()
        yield new
        _swap(folder, new, old, outdated)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if created:
            with suppress(OSError):
                folder.rmdir()  # succeeds only when nothing was written


def _swap(folder: Path, new: Path, old: Path, outdated: Iterable[str]) -> None:
    incoming = sorted(entry.name for entry in new.iterdir())
    leaving = [name for name in sorted({*incoming, *outdated}) if os.path.lexists(folder / name)]
    moves = [(folder / name, old / name) for name in leaving]
    moves += [(new / name, folder / name) for name in incoming]
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            source.rename(target)
    except BaseException:
        for source, target in reversed(begun):
            if not os.path.lexists(source):
                target.rename(source)
        raise
