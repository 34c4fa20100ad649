"""Remake data/guadalajara/city_totals.csv from the pinned files (run `epibook fetch` first)."""

from epibook.files import write_text
from epibook.guadalajara import mesh
from epibook.paths import DATA

if __name__ == "__main__":
    totals = mesh.totals(mesh.zones()).rename_axis("what").rename("total")
    write_text(DATA / "guadalajara" / "city_totals.csv", totals.to_csv(lineterminator="\n"))
