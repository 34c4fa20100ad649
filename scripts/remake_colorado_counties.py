"""Cut Colorado's county outlines from the npm package us-atlas. Needs npm."""

import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

import geopandas as gpd

from epibook.paths import DATA

PACKAGE = "us-atlas@3.0.1"
COLORADO_FIPS = "08"

if __name__ == "__main__":
    folder = DATA / "colorado"
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        npm = shutil.which("npm") or "npm"
        subprocess.run([npm, "pack", "--silent", PACKAGE], cwd=scratch, check=True)
        with tarfile.open(next(scratch.glob("*.tgz"))) as archive:
            licence = archive.extractfile("package/LICENSE").read()
            atlas = archive.extractfile("package/counties-10m.json").read()
        (scratch / "counties.json").write_bytes(atlas)
        counties = gpd.read_file(scratch / "counties.json", layer="counties")
    counties = counties[counties["id"].str.startswith(COLORADO_FIPS)].sort_values("id")
    counties = counties.rename(columns={"id": "fips", "name": "county"}).set_crs("EPSG:4326")
    counties.to_file(folder / "counties.geojson", RFC7946="YES", COORDINATE_PRECISION=4)
    (folder / "LICENSE-us-atlas.txt").write_bytes(licence)
    print(f"Wrote {len(counties)} counties to {folder}")
