# %% [markdown]
# # Fewer than no cases
#
# **Can SIR-Net count fewer than zero infected people, and does it matter?**
# It can: as printed, {glue:text}`worst_city` falls to {glue:text}`worst` people, and with ten times the
# travel {glue:text}`many` cities go negative. The fault leaves the paper's conclusions standing, but it
# would spoil a busier network, so the book warns of it and offers a variant that is free of it.
#
# ## Why it happens
#
# Gather the terms of the paper's Eq 5 (see {ref}`sirnet-flattening` for the symbols):
#
# $$ I_i \leftarrow I_i + \left(\beta \frac{S_i}{N_i} - \gamma\right)(I_i + J_i). $$
#
# The visitors $J_i$ are never added to the city's infected, yet a share $\gamma$ of them is taken away
# as recovered. While the city's epidemic grows, the bracket is positive and this goes unseen. After
# the peak the bracket is negative, so each visitor *lowers* the count. A city that finishes early,
# while its neighbours are at their height, has few cases left and many visitors, and is pushed through
# zero.
#
# In the variant, visitors infect residents but recover at home, and a day's infections cannot exceed
# the susceptible:
#
# $$
# \begin{aligned}
# \text{infections} &= S_i \min\left(1,\ \beta \, (I_i + J_i) / N_i\right) \\
# \text{recoveries} &= \gamma \, I_i
# \end{aligned}
# $$
#
# No compartment then loses more than it holds, whatever the network.

# %%
import warnings
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from epibook import page, sirnet, style
from epibook.sirnet import inputs
from epibook.sirnet.comparison import peaks
from epibook.sirnet.parameters import DISTANCING

page.begin(
    needs=["mexico/openflights_routes.dat", "mexico/census_2010.csv", "mexico/metro_zones_2015.csv"]
)
network = inputs.paper_network()

# %% tags=["parameters"]
alpha = 0.0001  # share of a city's infected on each flight, as printed
distancing = 45  # per cent

# %% [markdown]
# ## The warning, and the variant

# %% tags=["show-input"]
rates = sirnet.Parameters(travelling_share=alpha)
repaired = replace(rates, non_negative=True)
with warnings.catch_warnings(record=True, action="always") as caught:
    printed = sirnet.simulate(network, rates, distancing)
    variant = sirnet.simulate(network, repaired, distancing)
for warning in caught:
    print(warning.message)

# %%
warnings.simplefilter("ignore", sirnet.NegativeCompartmentWarning)
infected = pd.DataFrame(printed.infected[0], columns=network.cities)
city = infected.min().idxmin()
page.glue("worst_city", city)
page.glue("worst", f"{infected[city].min():.1f}".replace("-", "−"))

fig, ax = plt.subplots(figsize=(style.WIDTH, 3.5))
ax.plot(infected[city], color=style.PAPER, label="As printed")
ax.plot(
    variant.infected[0, :, network.cities.get_loc(city)],
    color=style.BOOK,
    label="Non-negative variant",
)
ax.axhline(0, color=style.INK, lw=0.8)
ax.set_yscale("symlog", linthresh=1)
ax.yaxis.set_major_formatter(lambda value, _: f"{value:,.0f}".replace("-", "−"))
ax.set(xlabel="Day", ylabel=f"People infected in {city}", xlim=(0, 600))
ax.set_ylim(4 * min(infected[city].min(), -1), 3 * infected[city].max())
ax.legend()
page.figure(
    fig,
    "sirnet-negative-city",
    caption=f"**{city} at {distancing}% distancing.** The scale is logarithmic, except between −1 and 1.",
    alt="Both curves rise to tens of thousands and fall. The printed one then plunges below zero, while the variant declines smoothly.",
)

# %% [markdown]
# ## When it happens
#
# The more travel, the more cities go negative and the deeper they go. With α/50, the reading that
# matches the paper's figure, the number is {glue:text}`inferred_cities`, so the authors may never have
# seen it.

# %%
ALPHA = sirnet.Parameters().travelling_share


def lowest(travelling_share):
    """Each city's lowest count of infected, over all days and the paper's four scenarios."""
    epidemic = sirnet.simulate(
        network, sirnet.Parameters(travelling_share=travelling_share), DISTANCING
    )
    return epidemic.infected.min(axis=(0, 1))


alphas = np.geomspace(1e-6, 1e-2, 41)
lows = np.array([lowest(value) for value in alphas])
page.glue("many", (lowest(10 * ALPHA) < 0).sum())
page.glue("inferred_cities", (lowest(ALPHA / 50) < 0).sum())

fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.2))
left.semilogx(alphas, (lows < 0).sum(axis=1), color=style.PAPER)
left.set(title="How many cities", ylabel="Cities that go negative")
right.semilogx(alphas, lows.min(axis=1).clip(max=0), color=style.PAPER)
right.set_yscale("symlog", linthresh=1)
right.set(title="How far", ylabel="Lowest count (people)", ylim=(None, 0.5))
for ax in (left, right):
    ax.set_xlabel("α")
    for value, label in [(ALPHA / 50, "α/50"), (ALPHA, "As printed")]:
        ax.axvline(value, color=style.GREY, ls=":", lw=1)
        ax.text(
            value, 0.3, label, transform=ax.get_xaxis_transform(), rotation=90, ha="right", size=9
        )
page.figure(
    fig,
    "sirnet-negative-scan",
    caption="**Negative counts against the amount of travel**, over the paper's four scenarios.",
    alt="No city goes negative for small alpha. A few do at the printed value, and nearly all do at ten times that, by thousands of people.",
)

# %% [markdown]
# ## The two models compared

# %%
rows = {}
for name, share in [("As printed", ALPHA), ("α/50", ALPHA / 50)]:
    both = [
        peaks(
            sirnet.simulate(
                network, sirnet.Parameters(travelling_share=share, non_negative=safe), DISTANCING
            )
        )
        for safe in (False, True)
    ]
    for level in DISTANCING:
        rows[name, f"{level}%"] = [
            table[what][level] for what in ("day", "percent") for table in both
        ]
compared = pd.DataFrame.from_dict(
    rows, orient="index", columns=["Day", "Day, variant", "Height (%)", "Height, variant (%)"]
)
compared.index = pd.MultiIndex.from_tuples(compared.index, names=["Travel", "Distancing"])
page.table(
    compared,
    "The peak of the mean of the cities, by the paper's equations and by the variant",
    ".1f",
)
earlier = (compared["Day"] - compared["Day, variant"])["α/50"]
page.glue("earlier_0", earlier["0%"])
page.glue("earlier_45", earlier["45%"])

# %% [markdown]
# The larger effect is on timing, long before any count is negative. In a city with no cases yet, a
# visitor starts $\beta - \gamma$ infections as printed, and $\beta$ in the variant. So with α/50 the variant
# peaks {glue:text}`earlier_0` days sooner with no distancing, and {glue:text}`earlier_45` days sooner at
# 45%, at almost the same height.
#
# ## Paper against book
#
# The paper makes no claim about this. The other chapters keep its equations, since they test its
# results. For your own network, use the variant whenever you see the warning.
#
# ## What had to be assumed
#
# The variant is the smallest repair, not the only one. Like the paper, it lets a traveller infect
# people in two cities on the same day. A model that moved people between cities would not.
#
# ## Exercises
#
# **1.** Predict what the printed equations do to a city with no cases when $\beta < \gamma$. Then try it
# with two made-up cities and one route.

# %% tags=["solution"]
pair = sirnet.Network.from_tables(
    pd.DataFrame({"city": ["A", "B"], "population": 100_000, "infected": [1000, 0]}),
    pd.DataFrame({"origin": ["A"], "destination": ["B"], "flights": [100]}),
)
for safe, name in [(False, "As printed"), (True, "Variant")]:
    step = sirnet.simulate(pair, sirnet.Parameters(days=1, non_negative=safe), distancing=80)
    print(f"{name}: B has {step.infected[0, 1, 1]:.2f} infected on day 1.")
print("The bracket is negative from the start, so the first visitors take B below zero.")

# %% [markdown]
# **2.** A common check on such a model is that $S + I + R$ stays equal to $N$. Would it have caught
# this fault?

# %% tags=["solution"]
total = printed.susceptible + printed.infected + printed.recovered
print("People are conserved to 1e-9:", np.allclose(total, network.population, rtol=1e-9, atol=0))
print("No count is negative:", (printed.infected >= 0).all())
print("What leaves I enters R, so the sum holds either way. Bounds need a check of their own.")
