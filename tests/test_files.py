from pathlib import Path

import pytest

from epibook import files
from epibook.errors import EpibookError


def contents(folder):
    return {entry.name: entry.read_text() for entry in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    for name in ("a", "b", "stale", "theirs"):
        (tmp_path / name).write_text("old")
    return tmp_path


def write_both(folder, then=lambda: None):
    with files.replacing(folder, outdated=["stale"]) as new:
        (new / "a").write_text("new")
        (new / "b").write_text("new")
        then()


def interrupt():
    raise KeyboardInterrupt


def test_results_are_replaced_and_other_files_stay(folder):
    write_both(folder)
    assert contents(folder) == {"a": "new", "b": "new", "theirs": "old"}


def test_an_interrupted_writer_changes_nothing(folder):
    before = contents(folder)
    with pytest.raises(KeyboardInterrupt):
        write_both(folder, interrupt)
    assert contents(folder) == before


@pytest.mark.parametrize("failing_move", range(5))
def test_a_failure_during_the_swap_is_rolled_back(folder, monkeypatch, failing_move):
    before, rename, moves = contents(folder), Path.rename, iter(range(99))

    def flaky(source, target):
        if next(moves) == failing_move:
            raise PermissionError("open in a spreadsheet")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", flaky)
    with pytest.raises(PermissionError):
        write_both(folder)
    assert contents(folder) == before


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        write_both(tmp_path / "out", interrupt)
    assert not (tmp_path / "out").exists()


def test_a_file_is_no_output_folder(folder):
    with pytest.raises(EpibookError, match="Cannot write to"):
        write_both(folder / "theirs")
