import nbformat
import pytest
from typer.testing import CliRunner

from epibook.cli import app
from epibook.errors import EpibookError


def run(*words):
    return CliRunner().invoke(app, ["run", *words], catch_exceptions=False)


def test_parameters_reach_the_notebook_and_the_pair_is_untouched(project):
    before = sorted((project.root / "notebooks").rglob("*"))
    words = "-p rate -0.25 -p levels 5,10 -p place 007 -p strict true"
    result = run("demo/quick", *words.split())
    written = project.output / "runs/demo/quick/quick.ipynb"
    assert str(written) in result.output
    assert nbformat.read(written, 4).cells[-1].outputs[0].text == "-0.25 [5, 10] 007 True\n"
    assert sorted((project.root / "notebooks").rglob("*")) == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("slow", r"(?s)chapters are:.*demo/quick.*demo/claims"),
        ("quick -p rat 1", r"(?s)no parameter 'rat'.*rate = 0.5.*strict = False"),
        ("quick -p rate 0,5", "like its default, 0.5"),
        ("quick -p levels high", "like its default"),
        ("quick -p strict 2", "like its default"),
        ("quick -p rate 1 -p rate 2", "given twice"),
        ("quick -p rate", "-p NAME VALUE"),
        ("quick --out demo", "among the book's own notebooks"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(project, words, message):
    with pytest.raises(EpibookError, match=message):
        run(*words.split())
    assert not project.output.exists()


@pytest.mark.parametrize("name", ["quick", "demo/quick", "notebooks/demo/quick.ipynb"])
def test_a_chapter_is_found_by_name_or_path(project, name):
    assert project.chapter(name).name == "demo/quick"
