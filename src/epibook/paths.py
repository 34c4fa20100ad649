"""Where the book's own files are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# A wheel carries the notebooks, pages and data inside the package; a checkout has them above src.
INSTALLED = (PACKAGE / "_project").is_dir()
PROJECT = PACKAGE / "_project" if INSTALLED else PACKAGE.parents[1]
DATA = PROJECT / "data"
