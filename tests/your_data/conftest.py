import shlex
import shutil
import signal
import sys

import pytest

from epibook import cli
from epibook.your_data.result import EXAMPLES, MADE_UP


@pytest.fixture
def epibook(tmp_path, monkeypatch, capsys):
    """Run a command line in a folder that holds the examples, as census.csv and so on.

    Returns what was printed, or the error if it ``fails``.
    """
    for example in EXAMPLES.glob(f"{MADE_UP}*"):
        shutil.copyfile(example, tmp_path / example.name.removeprefix(MADE_UP))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(line, report=False, fails=False):
        options = ["--out", "out"] * ("--out" not in line) + ["--no-report"] * (not report)
        monkeypatch.setattr(sys, "argv", ["epibook", *shlex.split(line), *options])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        assert bool(stop.value.code) == fails, stop.value.code
        return str(stop.value.code) if fails else "".join(capsys.readouterr())

    return run
