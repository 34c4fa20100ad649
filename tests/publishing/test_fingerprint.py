import pytest

from epibook.publishing import fingerprint
from epibook.publishing.project import Chapter

FILES = {
    "notebooks/north/first.py": "from epibook.north import run\n",
    "src/epibook/__init__.py": "",
    "src/epibook/style.py": "",
    "src/epibook/north/__init__.py": "from .model import run\n",
    "src/epibook/north/model.py": "def run():\n    from epibook import style\n",
    "src/epibook/south/__init__.py": "",
    "data/claims.csv": "",
    "data/sources.toml": "",
    "data/north/table.csv": "",
    "data/south/table.csv": "",
}


@pytest.mark.parametrize("changed", FILES)
def test_a_chapter_depends_on_what_it_reaches_and_no_more(tmp_path, monkeypatch, changed):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path / "src" / "epibook")
    monkeypatch.setattr(fingerprint, "DATA", tmp_path / "data")
    chapter = Chapter(tmp_path / "notebooks/north/first.py")

    before = fingerprint.fingerprint(chapter)
    (tmp_path / changed).write_text(FILES[changed] + "# changed\n")
    assert (fingerprint.fingerprint(chapter) == before) == ("south" in changed)
