import csv

import nbformat
import pytest

from epibook.claims import published_claims
from epibook.errors import EpibookError
from epibook.publishing import results, site


def build(project, out=None):
    said = []
    site.build(project, out, said.append)
    return "\n".join(said)


def snapshot(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def append(file, text):
    file.write_text(file.read_text() + text)


def test_the_life_of_a_book(project):
    html, quick = project.output / "html", project.chapter("quick")
    assert str(html / "index.html") in build(project)
    page = (html / "notebooks/demo/claims.html").read_text()
    assert ">1,200.10<" in page
    assert 'alt="It rises: fast"' in page
    assert "stored outputs" not in page
    assert f"There are {len(published_claims())} claims" in (html / "book/intro.html").read_text()
    with (html / "claims.csv").open() as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    assert list(rows) == list(published_claims())
    assert list(rows["gdl.r0"].items())[3:] == [
        *[("reported", "2.9"), ("low", ""), ("high", ""), ("computed", "3.17")],
        *[("basis", "as printed"), ("verdict", "close"), ("note", "Made up.")],
        ("chapter", "demo/claims"),
    ]

    again = build(project)
    assert "No chapter is out of date" in again
    assert "Building" not in again

    good, script = snapshot(html), quick.script.read_text()
    append(quick.script, "\n# %%\nshare = 1 / 0\n")
    with pytest.raises(
        EpibookError, match=r"(?s)quick.py failed in code cell 3, from line 14.*ZeroDiv"
    ):
        build(project)
    assert snapshot(html) == good

    quick.script.write_text(script + "\n# %% [markdown]\n# See {ref}`nowhere`.\n")
    with pytest.raises(EpibookError, match=r"quick.*nowhere"):
        build(project)
    assert snapshot(html) == good

    # A chapter that lacks its data is published from its stored outputs, and says so.
    quick.script.write_text(script)
    results.renew(project, ["quick"], print)
    append(quick.script, '\n# %%\npage.begin(needs=["guadalajara/mesh.mat"])\n')
    (html / "CNAME").write_text("kept")
    summary = build(project)
    assert "epibook fetch" in summary
    assert "demo/quick (changed since" in summary
    assert "epibook fetch" in (html / "notebooks/demo/quick.html").read_text()
    assert (html / "CNAME").read_text() == "kept"


def test_a_folder_of_other_files_is_never_built_over(project):
    before = snapshot(project.root)
    with pytest.raises(EpibookError, match="new or empty folder"):
        build(project, project.root)
    assert snapshot(project.root) == before


def test_a_damaged_pinned_file_stops_the_build(project, tmp_path):
    append(project.chapter("quick").script, '\n# %%\npage.begin(needs=["guadalajara/mesh.mat"])\n')
    (tmp_path / "no data" / "guadalajara").mkdir(parents=True)
    (tmp_path / "no data" / "guadalajara" / "mesh.mat").write_text("not the mesh")
    with pytest.raises(EpibookError, match="SHA-256 differs"):
        build(project)


def test_two_renewals_store_the_same_bytes(project):
    stored = project.chapter("claims").stored
    results.renew(project, ["claims"], print)
    first = stored.read_bytes()
    results.renew(project, ["claims"], print)
    assert stored.read_bytes() == first
    assert b'papermill"' not in first
    nbformat.validate(nbformat.read(stored, as_version=4))


def test_a_warning_is_never_stored(project):
    quick = project.chapter("quick")
    append(quick.script, '\n# %%\nimport warnings\n\nwarnings.warn("careful")\n')
    with pytest.raises(EpibookError, match=r"(?s)code cell 3, warns.*careful"):
        results.renew(project, ["quick"], print)
    assert not quick.stored.exists()
