# %% [markdown]
# # Regions and compartments
#
# **Do the model's regions follow the way that people move?** Around Denver, yes: {glue:text}`inside_regions` of the
# commuters who cross a county line stay within their region, but nearly all of those travel within Metro, and of
# the other commuters only {glue:text}`inside_elsewhere` do. The separate models of Metro's counties are the
# hardest to defend, since most commuting is between those.
#
# ## Three tests for a region
#
# The {cite:t}`colorado2020` wanted units that are large enough to fit, that match public health
# jurisdictions, and that hold people who mix. They chose the 11 regions of Colorado's local public health
# agencies, and checked them against 26 *communities* found in mobile-phone data.
#
# A community is a group of places with more travel among them than their sizes would suggest. The phone
# data are not public, so we use a **stand-in**: commuting between counties. The Louvain method starts with
# every county alone, and merges groups for as long as that raises the excess of travel within them. Its
# *resolution* sets how large an excess a merger needs.

# %%
import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd

from epibook import page, style
from epibook.colorado import document, figures, geography, inputs

page.begin(needs=["colorado/county_commuting.mat", "colorado/county_commuting_index.csv"])

# %% tags=["parameters"]
resolution = 1.0  # higher values give more and smaller communities
seed = 0  # Louvain visits the counties in a random order

# %% tags=["show-input"]
graph = geography.commuting()
community = geography.communities(graph, resolution, seed)

# %%
counties, regions = geography.county_shapes(), geography.region_shapes()
colours = [
    style.SKY,
    style.ORANGE,
    style.GREEN,
    style.PURPLE,
    style.YELLOW,
    style.PALE,
    style.VERMILION,
]
fill = [colours[(number - 1) % len(colours)] for number in community[counties.index]]

fig, (top, bottom) = plt.subplots(2, figsize=(style.WIDTH, 10))
counties.plot(ax=top, color="white", edgecolor="#C4C4C4", linewidth=0.6)
figures.label_regions(top, regions, regions.index.to_series().map(figures.wrapped), 10)
top.set_title("The 11 regions and the 64 counties")
counties.plot(ax=bottom, color=fill, edgecolor="white", linewidth=0.6, alpha=0.75)
figures.label_regions(bottom, counties, community.astype(str))
bottom.set_title(f"Stand-in: {community.max()} communities from county commuting, not from phones")
for ax in (top, bottom):
    regions.boundary.plot(ax=ax, color=style.INK, linewidth=1.3)
    ax.margins(0.01)
    ax.set_axis_off()
page.figure(
    fig,
    "colorado-communities",
    caption="**Figure 1.** The regions (black lines), and below them the commuting communities (colours "
    "and numbers), which stand in for the document's communities of mobile phones.",
    alt="Two maps of Colorado. The first names 11 regions. The second colours counties by commuting "
    "community: the west, the south-east, the north-east, the Denver area and the San Luis Valley.",
)


# %%
def share_within(groups):
    """Of all who commute across a county line, the share who stay in their group."""
    inside = sum(weight for a, b, weight in graph.edges(data="weight") if groups[a] == groups[b])
    return inside / graph.size("weight")


metro = inputs.counties()["Metro"]
page.glue("inside_regions", share_within(counties["region"]), ".0%")
page.glue("inside_communities", share_within(community), ".0%")
in_metro = graph.subgraph(metro).size("weight") / graph.size("weight")
page.glue("metro_share", in_metro, ".0%")
page.glue("inside_elsewhere", (share_within(counties["region"]) - in_metro) / (1 - in_metro), ".0%")

# %% [markdown]
# Commuting gives fewer and larger groups than the regions. Even so the regions keep
# {glue:text}`inside_regions` of cross-county commuters inside, against {glue:text}`inside_communities`
# for the communities. The reason is Metro, which Louvain splits: trips between its nine counties are
# {glue:text}`metro_share` of all such commuting in the state. A separate model of Denver or Adams therefore
# credits that county with infections that were caught next door.
#
# ## The 19 units

# %%
units = inputs.table("table_1").rename_axis("Unit")
listed = units.assign(counties=units["counties"].str.replace(";", ","))[["counties", "population"]]
page.table(
    listed.rename(columns=str.capitalize), "Table 1. The 11 regions, then the eight counties."
)
page.table(inputs.table("table_a1").rename_axis("Unit"), "Table A1. People by age, 2020.")

# %% [markdown]
# ## Inside each unit
#
# Every unit runs the equations of {ref}`colorado-regions` for four age groups. The ages differ in what
# happens after infection, but not in their chance of catching it.

# %%
page.figure(
    figures.compartments(),
    "colorado-compartments",
    caption="**Figure 2.** The compartments of one age group, with the daily rate of each flow per person. "
    "$F$ is the force of infection, $\\alpha$ the latent period and $\\gamma$ the infectious period.",
    alt="A flow chart. Susceptible leads to exposed, which splits into infectious with and without symptoms. "
    "Those with symptoms go to a ward, to intensive care or to recovered, where everyone ends.",
)
clinical = document.clinical_values()
may = clinical.changes[0]
values = {
    "p, % with symptoms": [100 * share for share in clinical.symptomatic_share],
    "h, % of those to a ward": [100 * share for share in clinical.ward_share],
    "c, % of those to intensive care": [100 * share for share in clinical.icu_share],
    "L, days on a ward, before 1 May": clinical.ward_days,
    "L, from 1 May": may.ward_days,
    "M, days in intensive care, before 1 May": clinical.icu_days,
    "M, from 1 May": may.icu_days,
}
page.table(
    pd.DataFrame(values, inputs.table("table_a1").columns).T.rename_axis("Value"),
    "The clinical values by age, from the authors' code.",
    ".1f",
)

# %% [markdown]
# ## Paper against book

# %%
counts = [geography.communities(graph, seed=other).max() for other in range(10)]
page.claim(
    "colorado.communities",
    None,
    "as printed",
    f"The mobile-phone data are not public. County commuting, a coarser stand-in, gives {min(counts)} to "
    f"{max(counts)} communities over ten seeds.",
)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **Commuting stands in for all travel.** It misses shopping, school and skiing, and it dates from before
#   the pandemic. It cannot confirm or refute the count of 26. No fit in this book depends on it.
# - **The flows** are those that Pei and colleagues published with their county model of the United States.
#   We add the two directions, and leave out people who work in their own county or in another state.
# - **The diagram** follows the authors' code. The document's text mentions a day of infectiousness before
#   symptoms, which is simply the first day in $I$.
#
# ## Exercises
#
# **1.** How does the number of communities depend on the resolution? What does that say about any single count?

# %% tags=["solution"]
for value in (0.5, 1, 2, 4, 8, 16, 64):
    print(f"Resolution {value:>3}: {geography.communities(graph, value).max()} communities")
print("The count says as much about this setting as about Colorado.")

# %% [markdown]
# **2.** Which region is least self-contained? Count the commuters who cross its border, per 100 residents.

# %% tags=["solution"]
members = counties.groupby("region").groups
crossing = pd.Series(
    {name: nx.cut_size(graph, group, weight="weight") for name, group in members.items()}
)
for name, value in (100 * crossing / units["population"]).nlargest(3).items():
    print(f"{name}: {value:.0f} per 100 residents")
