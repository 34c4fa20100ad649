"""Colorado's counties and regions as shapes, and the communities that commuting makes of them."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from epibook.colorado import inputs
from epibook.data import sources


def county_shapes() -> gpd.GeoDataFrame:
    """The 64 counties by name, each with its FIPS code and its region."""
    shapes = gpd.read_file(inputs.FOLDER / "counties.geojson").set_index("county")
    members = inputs.counties()[inputs.regions()]
    return shapes.assign(region=pd.Series(members.index, members.to_numpy()))


def region_shapes() -> gpd.GeoDataFrame:
    return county_shapes().dissolve("region")[["geometry"]]


def commuting() -> Any:
    """A networkx graph of the counties, each pair weighted by its commuters in both directions."""
    import networkx as nx
    from scipy.io import loadmat

    matrix = loadmat(sources.pinned("colorado/county_commuting.mat"))
    codes = pd.read_csv(sources.pinned("colorado/county_commuting_index.csv"), dtype=str)["FIPS"]
    shapes = county_shapes()
    names = codes.map(pd.Series(shapes.index, shapes["fips"])).to_numpy()
    # Compressed rows, counted from 1: `part` says where each county's list of neighbours begins.
    flows = pd.DataFrame(
        {
            "first": np.repeat(names, np.diff(matrix["part"].ravel().astype(int))),
            "second": names[matrix["nl"].ravel() - 1],
            "commuters": matrix["C"].ravel(),
        }
    )
    graph = nx.empty_graph(shapes.index)
    for first, second, commuters in flows.dropna().query("first != second").itertuples(index=False):
        earlier = graph.get_edge_data(first, second, {"weight": 0})["weight"]
        graph.add_edge(first, second, weight=earlier + int(commuters))
    return graph


def communities(graph: Any, resolution: float = 1.0, seed: int = 0) -> pd.Series:
    """Each county's Louvain community, numbered from 1 by falling number of counties."""
    import networkx as nx

    # Numbered nodes, because the order of a set of names changes from one run to the next.
    names, numbered = list(graph), nx.convert_node_labels_to_integers(graph)
    found = nx.community.louvain_communities(numbered, resolution=resolution, seed=seed)
    ordered = sorted(found, key=lambda group: (-len(group), min(group)))
    return pd.Series(
        {names[node]: n for n, group in enumerate(ordered, 1) for node in sorted(group)}
    )
