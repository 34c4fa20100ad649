# %% [markdown]
# # Flattening the curve
#
# **How much does social distancing lower and delay an epidemic that spreads between cities by air?**
# In SIR-Net, the model of {cite:t}`dattilo2020`, cutting transmission by 45% lowers the peak in
# Mexico's 50 airport cities by {glue:text}`fall`, and moves it from day {glue:text}`day_0` to day
# {glue:text}`day_45`. That is close to the paper's result, but to get its timing we had to make
# travel 50 times weaker than its equations say.
#
# ## The model
#
# Each city $i$ has $N_i$ people, who are susceptible ($S_i$), infected ($I_i$) or recovered ($R_i$).
# Every day it also receives infected visitors,
#
# $$ J_i = \alpha \sum_j k_{ji} I_j, $$
#
# where $k_{ji}$ is the number of flights from city $j$ to city $i$, and $\alpha$ is the share of a
# city's infected people on each flight. This is the paper's Eq 7. Its Eqs 4 to 6 then take one step
# a day:
#
# $$
# \begin{aligned}
# \text{infections} &= \beta \, S_i \, (I_i + J_i) / N_i \\
# \text{recoveries} &= \gamma \, (I_i + J_i) \\
# S_i &\leftarrow S_i - \text{infections} \\
# I_i &\leftarrow I_i + \text{infections} - \text{recoveries} \\
# R_i &\leftarrow R_i + \text{recoveries}
# \end{aligned}
# $$
#
# One case infects $\beta$ people a day while everyone is susceptible, and recovers at the rate
# $\gamma$. So it causes $R_0 = \beta / \gamma$ others in all, here {glue:text}`r0`. Distancing of 45%
# multiplies $\beta$ by 0.55 for the whole run. On day 0 there are 200 cases in Mexico City and 100
# each in Guadalajara and Monterrey.

# %%
import warnings
from dataclasses import replace

import matplotlib.pyplot as plt

from epibook import page, sirnet, style
from epibook.sirnet import figures
from epibook.sirnet.comparison import national_curves, peaks

page.begin()
# The printed equations take a few counts just below zero. A later chapter looks into that.
warnings.simplefilter("ignore", sirnet.NegativeCompartmentWarning)

# %% tags=["parameters"]
beta = 0.245  # infections a day by one case
gamma = 0.09  # share of the infected who recover each day
alpha = 0.0001  # share of a city's infected on each flight, as printed

# %% [markdown]
# ## The network
#
# The 50 cities hold {glue:text}`people` million people and are joined by {glue:text}`routes` one-way
# routes. Mexico City is the hub: it has direct flights to {glue:text}`served` of the others.

# %%
network = sirnet.bundled_network()
page.glue("r0", beta / gamma, ".2f")
page.glue("people", network.population.sum() / 1e6, ".0f")
page.glue("routes", network.flights.nnz)
page.glue("served", network.flights[:, [network.cities.get_loc("Mexico City")]].nnz)

fig, ax = plt.subplots(figsize=(style.WIDTH, 4.8))
places = figures.route_map(ax, network)
area = network.population / 25_000
seeded = network.infected > 0
for group, colour, label in [
    (seeded, style.VERMILION, "Infected on day 0"),
    (~seeded, style.BLUE, "Reached by air"),
]:
    ax.scatter(
        *places[group].T.values, area[group] + 8, colour, edgecolor="white", lw=0.5, zorder=2
    )
    ax.scatter([], [], 40, colour, label=label)
ax.legend(loc="upper right")
page.figure(
    fig,
    "sirnet-network",
    caption="**The 50 cities and their air routes.** A larger dot is a larger population.",
    alt="Map of Mexico with 50 cities. Most routes fan out from Mexico City, Guadalajara, Monterrey, Tijuana and Cancún.",
)

# %% [markdown]
# ## Four scenarios, read two ways
#
# We run the paper's four scenarios twice. The first run follows the text to the letter. The second
# divides $\alpha$ by 50, as if Eq 7 took the average over the 50 cities and not the sum.

# %% tags=["show-input"]
rates = sirnet.Parameters(beta, gamma, travelling_share=alpha)
levels = [0, 15, 30, 45]
printed = sirnet.simulate(network, rates, levels)

slower = replace(rates, travelling_share=alpha / 50)
inferred = sirnet.simulate(network, slower, levels)

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.7), sharey=True)
figures.scenario_curves(left, national_curves(printed, "median"))
figures.scenario_curves(right, national_curves(inferred, "mean"))
left.set(title="As printed: α, median city", ylabel="Infected (% of population)")
right.set(title="Inferred: α/50, mean of cities")
right.legend()
page.figure(
    fig,
    "sirnet-curves",
    caption="**Figure 4.** Distancing lowers and delays the peak. As printed, the curves peak earlier and higher than the paper's; with α/50 and the mean of the cities they pass close to its peaks.",
    alt="Two panels of four epidemic curves, each lower and later than the last as distancing rises from 0 to 45%. The paper's peaks, drawn as rings, miss the left curves and sit near the tops of the right ones.",
)

peak = peaks(inferred)
page.glue("fall", 1 - peak["percent"][45] / peak["percent"][0], ".0%")
page.glue("day_0", peak["day"][0])
page.glue("day_45", peak["day"][45])
page.glue("printed_day", peaks(printed, "median")["day"][0])

# %% [markdown]
# With no distancing the paper's curve peaks on day 126. The printed equations peak on day
# {glue:text}`printed_day`, and the inferred reading on day {glue:text}`day_0`. The fall in the peak is
# much the same in both panels, because it comes from the SIR model inside each city. The network
# decides only *when* each city's epidemic starts. The small early hump on the right is the three
# cities that start with cases.
#
# ## Try a city
#
# Move the slider and choose a city. Every city has nearly the same curve, shifted in time.

# %%
page.chart(
    figures.explorer(sirnet.simulate(network, slower, range(0, 50, 5))),
    "sirnet-explorer",
    caption="**One city among the 50**, with α/50. The three cities that start with cases peak weeks before the rest.",
    alt="Interactive chart of the share infected over 600 days, with a slider for distancing and a menu of cities.",
)

# %% [markdown]
# ## Paper against book
#
# This chapter records no verdict, because its routes and populations are not the paper's.
# {ref}`sirnet-readings` repeats the run on the paper's own sources and judges its twelve numbers.
#
# ## What had to be assumed
#
# - **The 50 cities.** The paper's list was not found. Ours is model-labelled, and puts Guadalajara,
#   Mexico City and Monterrey in the 15th, 22nd and 26th places, as the paper does.
# - **Routes and populations.** So that this chapter needs no download, routes come from the Air
#   Routes data set, with one flight each, and populations from GeoNames. The paper's sources bring
#   the peaks forward by a few per cent.
# - **α/50 and the mean** are our reading, found by comparing with the paper's peaks. The authors do
#   not state either.
#
# ## Exercises
#
# **1.** An epidemic cannot grow when $R_0 < 1$. How much distancing does that take? Check your answer
# by running the model five points either side of it.

# %% tags=["solution"]
needed = 100 * max(1 - gamma / beta, 0)
print(f"R0 falls to 1 at 1 − γ/β = {needed:.0f}% distancing.")
either_side = sirnet.simulate(network, slower, [max(needed - 5, 0), min(needed + 5, 100)])
for level, infected in zip(either_side.distancing, either_side.infected, strict=True):
    print(
        f"At {level:.0f}%: {infected[0].sum():,.0f} infected on day 0, {infected[-1].sum():,.0f} on day 600."
    )

# %% [markdown]
# **2.** A lower peak is not the same as fewer cases. What share of all the people has been infected
# by day 600 in each scenario?

# %% tags=["solution"]
ever = 1 - inferred.susceptible[:, -1].sum(axis=1) / network.population.sum()
for level, share, height in zip(levels, ever, peak["percent"], strict=True):
    print(f"{level:2}% distancing: peak {height:4.1f}%, ever infected {share:.0%}")
print("The peak falls much faster than the total.")
