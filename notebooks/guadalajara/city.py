# %% [markdown]
# # A city of 1,580 triangles
#
# **How do a census and a list of schools and workplaces become a model of who meets whom?** The
# paper spreads {glue:text}`millions` million people over 1,580 zones, and sends them on daily trips
# to places that are large and near. Rebuilt on the authors' mesh, the city has the paper's
# population, and its trips come close to the paper's figures.
#
# ## The method
#
# ### The disease in one zone
#
# Each zone $j$ has $n_j$ residents, who move through nine compartments (Figure 1b). The susceptible
# are infected at a daily rate $\lambda_j$, the *force of infection* (Eq 2):
#
# $$
# \lambda_j = \beta_l \frac{\Phi_j}{n_j} + \beta_V \sum_k P_{jk} \frac{\Psi_k}{v_k}
# $$
#
# The first term is residential. $\Phi_j$ counts the zone's infectious residents, each weighted by how
# infectious they are. The second term is remote. A resident makes $P_{jk}$ trips a day to zone $k$,
# and meets its $v_k$ visitors, of whom $\Psi_k$ are infectious, weighted in the same way.
#
# ### Trips
#
# A zone's *attraction* $T_k$ is the number of visitors that it should draw each day. Eq 11 counts 3
# for a job in retail, 2.4 in services, 1.9 in industry, 1.3 in farming or mining, and 1.3 for a
# student. Each of the five sectors $c$ has its own attraction, and trips follow a *gravity model*
# (Eqs 4 and 5):
#
# $$
# P_{jk} = \sum_c a_c P^c_{jk}, \qquad P^c_{jk} \propto T^c_k \, \frac{e^{-r_{jk}/L}}{(r_0 + r_{jk})^{b}}
# $$
#
# Here $r_{jk}$ is the distance and $a_c$ the sector's activity; $r_0$, $b$ and $L$ set how fast trips
# thin out. Each row of $P^c$ is scaled to add up to the zone's *trip rate*, a resident's daily trips
# in that sector. It follows the share of children for education, and the share of economically active
# people for the rest.

# %% tags=["parameters"]
offset_km = 5.0  # r0: distances well below this hardly matter
exponent = 1.75  # b: larger keeps people nearer home
reach_km = 80.0  # L: trips much longer than this are cut off

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm

from epibook import page, style
from epibook.guadalajara import (
    SECTORS,
    Gravity,
    attraction_from_establishments,
    figures,
    inputs,
    mesh,
    study,
)

page.begin(
    needs=[
        "guadalajara/mesh.mat",
        "guadalajara/city.mat",
        "guadalajara/schools_basic.csv",
        "guadalajara/schools_upper_secondary.csv",
        "guadalajara/schools_university.csv",
        "guadalajara/ageb_centroids.csv",
        "guadalajara/ageb_economic.dbf",
        "guadalajara/ageb_households.dbf",
    ]
)

# %% [markdown]
# ## People and the disease

# %% tags=["show-input"]
zones = mesh.zones()  # a GeoDataFrame with a row for each triangle
city = mesh.city(zones, Gravity(offset_km, exponent, reach_km))

# %%
square_km = zones.area / 1e6
fig, ax = plt.subplots(figsize=(style.WIDTH, 5))
shapes = figures.zone_map(ax, zones, zones["residents"] / square_km / 1000, clim=(0, 25))
fig.colorbar(shapes, label="Thousands of residents per km²", shrink=0.7, extend="max")
page.figure(
    fig,
    "guadalajara-population",
    caption=f"**Figure 1a.** The 2010 census on the authors' mesh. A triangle holds "
    f"{zones['residents'].mean():,.0f} people on average, so its *residential* mixing goes far "
    "beyond a household. Data: the authors, from the national statistics institute, INEGI.",
    alt="A map of Guadalajara in small triangles, densest to the east, north and south of the centre, "
    "sparse to the west, and thinning along several arms at the edge.",
)
page.glue("millions", zones["residents"].sum() / 1e6, ".2f")

# %%
page.figure(
    figures.compartments(),
    "guadalajara-compartments",
    caption="**Figure 1b.** The nine compartments, with the infectious ones in orange. Each arrow "
    r"carries a daily rate. The three from $E^2$ split one rate between them: a share $\rho_a$ "
    r"never has symptoms, and a share $\rho_s$ of the rest will be isolated.",
    alt="A flow diagram from susceptible to exposed to infectious without symptoms, which splits "
    "three ways: never symptomatic, symptomatic, and awaiting isolation and then isolated. All three "
    "lead to recovered, and isolated also leads to dead.",
)

# %% [markdown]
# The paper's Table S1 gives the values. `Parameters` holds them under plain names.
#
# | Symbol | Meaning | Value |
# |---|---|---|
# | $1/\kappa_1$, $1/\kappa_2$ | days until infectious, and from then until symptoms | 2.5, 2.5 |
# | $\rho_a$ | share that never has symptoms | 0.3 |
# | $\rho_s$ | share of those with symptoms that is isolated | 0.1 |
# | $1/\alpha$ | days from symptoms to isolation | 3 |
# | $1/\gamma_1$, $1/\gamma_2$ | days to recover from symptoms, and from isolation | 7, 4 |
# | $\delta$ | death rate in isolation | set so that 0.7% of infections die |
# | $q_E$, $q_A$, $q_H$ | relative infectiousness of $E^2$, $A$ and $H$ | 0.2, 0.5, 0.1 |
# | $c_I$, $c_H$ | share of trips still made with symptoms, and in isolation | 0.7, 0.2 |
#
# ## What draws people
#
# The authors' files list each school. {glue:text}`basic_count` schools of basic education fall in the
# mesh, with {glue:text}`basic_students` pupils. The attraction that the book computes from them matches
# the authors' own in {glue:text}`matching` of the 1,580 zones. That checks how we place schools and weigh
# students. The weights for jobs cannot be checked: our map of jobs is simply the authors' total
# attraction, less that of the schools.

# %%
schools = mesh.schools(zones)
basic = schools[schools["level"] == "basic"]
computed = attraction_from_establishments(basic, zones.index)["education"]
page.glue("basic_count", len(basic), ",")
page.glue("basic_students", basic["students"].sum(), ",")
page.glue("matching", np.isclose(computed, zones["authors_child_attraction"]).sum(), ",")

fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 4.7))
figures.zone_map(left, zones, None, facecolors=style.PALE)
dots = left.scatter(
    schools.geometry.x, schools.geometry.y, schools["students"] / 100, style.ORANGE, alpha=0.7, lw=0
)
key = dots.legend_elements(
    "sizes",
    num=[500, 5000, 10000],
    func=lambda area: 100 * area,
    fmt="{x:,.0f}",
    color=style.ORANGE,
)
below = left.legend(*key, title="Students", loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3)
below.set_in_layout(False)
left.set_title("Schools and universities")
shapes = figures.zone_map(
    right, zones, (zones["jobs"] / square_km).clip(lower=100), norm=LogNorm(100, 1e5)
)
figures.key_below(shapes, "Daily visitors per km²", extend="both")
right.set_title("Attraction of jobs")
page.figure(
    fig,
    "guadalajara-attraction",
    caption="**Figure 2a.** What draws trips. The paper plots single workplaces in one district; "
    "the authors' files hold only totals by zone, so the book maps those. Data: the education "
    "ministry, SEP, and the authors, from INEGI.",
    alt="Two maps. Schools are scattered over the whole city, with a few very large universities. "
    "Jobs are concentrated in the centre.",
)

# %%
drawn = zones[["schools", "jobs"]].sum()
education_share = drawn["schools"] / drawn.sum()
table = (
    study.table1().assign(trips=city.trips_per_person).rename(str.capitalize).rename_axis("Sector")
)
table.columns = ["Share of jobs (%)", "Share of trips (%)", "Daily trips per person"]
page.table(table, "Table 1. The paper's shares, and the trips that they give on this mesh", ".3f")
staff = study.table1().loc["education", "jobs_percent"] / 100 * drawn["jobs"]
page.glue("education_share", education_share, ".0%")
page.glue("with_staff", (drawn["schools"] + staff) / drawn.sum(), ".0%")

# %% [markdown]
# Students account for {glue:text}`education_share` of the mesh's attraction, against the paper's 36%
# for education. The gap may be school staff, who are hidden in the map of jobs: if they draw their 8%
# of it, education comes to {glue:text}`with_staff`. The model uses the paper's shares.
#
# **The four job sectors share one map here.** The code takes a separate map for each sector, but the
# authors' files do not split Guadalajara's jobs that way. So a lockdown in this book changes how many trips
# are made to work, and not where they go.
#
# ## Do the trips arrive where they should?
#
# The gravity model fixes how many trips leave each zone, not how many arrive. The paper divides each
# zone's visitors by its attraction, and checks that the mean is near 1. That is a weak test here,
# because the city makes exactly as many trips as it attracts. The spread between zones says more.


# %%
def visitors_over_attraction(city):
    """Zones that attract nobody have no ratio, and are left out."""
    return city.visitors() / np.where(city.attraction > 0, city.attraction, np.nan)


ratios = visitors_over_attraction(city)
fig, ax = plt.subplots(figsize=(style.WIDTH, 3.3))
ax.axhspan(0.95, 1.05, color=style.PALE)
boxes = ax.boxplot(
    [ratios[sector].dropna() for sector in SECTORS],
    tick_labels=[sector.capitalize() for sector in SECTORS],
    whis=(0, 100),
    patch_artist=True,
    showmeans=True,
    meanprops={"marker": "o", "markerfacecolor": "white", "markeredgecolor": style.INK},
    medianprops={"color": style.INK},
)
for box, sector in zip(boxes["boxes"], SECTORS, strict=True):
    box.set_facecolor(style.SECTORS[sector])
ax.set_ylabel("Visitors / attraction")
page.figure(
    fig,
    "guadalajara-visitors",
    caption="**Figure 2b.** Visitors over attraction: quartiles and full range over zones, with the "
    "mean as a circle. The paper's means lie in the grey band. The last four boxes are the same "
    "because those sectors share a map.",
    alt=f"Five box plots around 1. The mean is {ratios['education'].mean():.2f} for education and "
    f"{ratios['industry'].mean():.2f} for each of the four job sectors.",
)
from_centre = np.hypot(*(city.positions_km - np.average(city.positions_km, 0, city.residents)).T)
page.glue("inner", ratios["industry"][from_centre < 5].mean(), ".2f")
page.glue("outer", ratios["industry"][from_centre > 12].mean(), ".2f")

# %% [markdown]
# For jobs the ratio averages {glue:text}`inner` within 5 km of the centre of population, and
# {glue:text}`outer` beyond 12 km. Outlying workplaces have few people living near them, so they get
# less than their due.
#
# ## Paper against book

# %%
means = ratios.mean()
page.claim("gdl.population", zones["residents"].sum() / 1e6, "as printed")
page.claim(
    "gdl.education_trip_share",
    100 * education_share,
    "inferred",
    "Students only: school staff cannot be separated from other jobs in the authors' earlier data.",
)
page.claim(
    "gdl.visitors_ratio",
    means[(means - 1).abs().idxmax()],
    "inferred",
    "Distance parameters are from the authors' earlier study, and four sectors share one map. Total "
    "trips equal total attraction by construction; the mean over zones was not adjusted.",
)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **The mesh and its attraction** come from the authors' earlier study of the same city, with the
#   same 1,580 triangles. So do $r_0$, $b$ and $L$, and the scaling of each row. The 2020 paper gives
#   none of them.
# - **School positions** use the authors' own conversion from degrees. It puts upper-secondary schools
#   and universities about 1.4 km too far east, and is kept because their totals were made with it.
# - **Economically active people** are a share pooled over the three census tracts nearest each zone.
#   The census tables come without a dictionary, so two columns were identified by their codes and
#   totals. Education trips follow children, though some students are adults.
# - **Sectors for industry codes.** The paper sorts establishments by NAICS code (the North American
#   Industry Classification System) but does not print its list. The table below is the book's own, and
#   is model-labelled. It matters only for a city that you build yourself. The longest matching prefix
#   decides.
#
# {ref}`guadalajara-robustness` shows that the city's totals hardly depend on any of the geography.

# %%
codes = inputs.naics_table().reset_index().groupby("sector")["prefix"].agg(", ".join)
codes = codes[list(SECTORS)].rename(str.capitalize).rename_axis("Sector").to_frame("NAICS prefixes")
page.table(codes, "The sector of each industry code, Mexican or United States (model-labelled)")

# %% [markdown]
# ## Exercises
#
# **1.** A made-up zone has a supermarket (code 462111) with 40 jobs, a furniture factory (337120) with
# 200, and a school (611121) with 20 staff and 400 pupils. Work out its attraction by hand, then check.

# %% tags=["solution"]
made_up = pd.DataFrame(
    {"zone": "A", "naics": [462111, 337120, 611121], "jobs": [40, 200, 20], "students": [0, 0, 400]}
)
for sector, visitors in attraction_from_establishments(made_up, ["A"]).loc["A"].items():
    print(f"{sector:<10} {visitors:4.0f}")

# %% [markdown]
# **2.** Would a different exponent $b$ bring the mean ratio into the paper's band? What happens as
# distance stops mattering?

# %% tags=["solution"]
for b in (0.0, 1.0, 1.5, 2.5):
    ratio = visitors_over_attraction(mesh.city(zones, Gravity(offset_km, b, reach_km)))["industry"]
    print(f"b = {b:.1f}: mean {ratio.mean():.2f}, from {ratio.min():.2f} to {ratio.max():.2f}")
print("The less distance matters, the nearer every zone comes to its attraction.")
