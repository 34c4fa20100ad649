# %% [markdown]
# # Closing the hubs
#
# **What would closing the main airports have bought, beside a little distancing?**
# In SIR-Net, cancelling 90% of the flights at the three main hubs delays the typical city's peak by
# {glue:text}`cut_90` days and leaves it just as high. Distancing of only 15% delays it by
# {glue:text}`distancing_delay` days, and lowers it by {glue:text}`distancing_fall` as well.
#
# ## The method
#
# {cite:t}`dattilo2020` suggest that control of air traffic at the best-connected airports could slow a
# pandemic, but do not run that scenario. We cancel a share of the flights into and out of the busiest
# airports, from day 0, and follow the peak in each of the cities that start with no cases.
#
# A rule of thumb says what to expect. Every case in such a city descends from a visitor, so
# keeping only the share $f$ of the flights leaves $f$ times as many cases on each early day. Cases grow
# by the factor $1 + \beta - \gamma$ a day, so the epidemic catches up in
#
# $$ \frac{\ln(1/f)}{\ln(1 + \beta - \gamma)} $$
#
# days. So each tenfold cut buys the same time: {glue:text}`rule` days.

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from epibook import page, sirnet, style
from epibook.sirnet import inputs
from epibook.sirnet.comparison import national_curves

page.begin(
    needs=[
        "mexico/openflights_routes.dat",
        "mexico/census_2010.csv",
        "mexico/metro_zones_2015.csv",
        "mexico/municipal_cases.csv",
    ]
)
network = inputs.paper_network()
busiest = (
    pd.Series(network.flights.sum(axis=0), network.cities)
    .sort_values(ascending=False, kind="stable")
    .index
)

# %% tags=["parameters"]
alpha = 0.000002  # the printed 0.0001 divided by 50, which matches Figure 4
hubs = 3  # how many of the busiest airports are closed

# %% [markdown]
# ## Later, but no lower
#
# The hubs that we close are {glue:text}`names`.

# %% tags=["show-input"]
rates = sirnet.Parameters(travelling_share=alpha)
usual = sirnet.simulate(network, rates, distancing=[0, 15])
closed = sirnet.simulate(network.closing(busiest[:hubs], share=0.9), rates)

# %%
page.glue("names", " and ".join(", ".join(busiest[:hubs]).rsplit(", ", 1)))
page.glue("rule", np.log(10) / np.log1p(rates.transmission_rate - rates.recovery_rate), ".0f")

fig, ax = plt.subplots(figsize=(style.WIDTH, 3.4))
ax.plot(national_curves(usual)[0], color=style.DISTANCING[0], label="No action")
ax.plot(national_curves(closed)[0], color=style.INK, ls="--", label="90% of hub flights cancelled")
ax.plot(national_curves(usual)[15], color=style.DISTANCING[15], label="15% distancing")
ax.set(xlabel="Day", ylabel="Infected (%, mean of cities)", xlim=(0, 300))
ax.legend()
page.figure(
    fig,
    "sirnet-hub-curves",
    caption="**Cancelling flights moves the curve; distancing also flattens it.**",
    alt="Three curves. With flights cancelled the curve has the same height about two weeks later. With distancing it is lower and later still.",
)

# %%
unseeded = network.cities[network.infected == 0]
before = usual.prevalence()[unseeded]


def effect(on, distancing=0):
    """Among the cities that start with no cases: medians over those reached, and the number spared."""
    after = sirnet.simulate(on, rates, distancing).prevalence(distancing)[unseeded]
    reached = after.max() > 0
    return {
        "Delay (days)": (after.idxmax() - before.idxmax())[reached].median(),
        "Peak (%)": 100 * after.max()[reached].median(),
        "Never reached": (~reached).sum(),
    }


actions = {"No action": effect(network), "15% distancing": effect(network, 15)}
for name, group in [(busiest[0], busiest[:1]), ("The hubs", busiest[:hubs])]:
    for share in (0.5, 0.9, 0.99, 1):
        actions[f"{name}: {share:.0%} of flights cancelled"] = effect(network.closing(group, share))
results = pd.DataFrame.from_dict(actions, orient="index").rename_axis("Action")
page.table(
    results,
    f"The median city among the {len(unseeded)} that start with no cases, leaving out any never reached",
    {"Delay (days)": ".0f", "Peak (%)": ".1f"},
)
page.glue("already", (inputs.observed("cases").loc["2020-04-02"] > 0).sum())
page.glue("cut_90", results["Delay (days)"]["The hubs: 90% of flights cancelled"], ".0f")
page.glue("cut_99", results["Delay (days)"]["The hubs: 99% of flights cancelled"], ".0f")
page.glue("distancing_delay", results["Delay (days)"]["15% distancing"], ".0f")
page.glue(
    "distancing_fall",
    1 - results["Peak (%)"]["15% distancing"] / results["Peak (%)"]["No action"],
    ".0%",
)

# %% [markdown]
# The rule of thumb holds. It takes a cut of 99% at the hubs, worth {glue:text}`cut_99` days, to come near the
# delay from 15% distancing. Closing Mexico City alone does less, because the other two hubs go on
# sending cases. Its full closure seems to buy less than a 99% cut only because the cities that
# depend on it most are then never reached, and drop out of the median.
#
# The last row looks like a triumph, but it is built into the model. The three hubs are the only cities
# with cases on day 0, and flying is the only way to leave them. The paper chose its starting cities from
# a briefing of 2 April 2020. The records, as later completed, show a confirmed case by that day in
# {glue:text}`already` of the 50 cities.
#
# ## Paper against book
#
# The paper gives no number for this. Its suggestion holds in its own model as a way to gain weeks,
# not as a way to shrink the epidemic.
#
# ## What had to be assumed
#
# - **Closure on day 0**, before any case has left the hubs. A later closure buys less.
# - **No detours.** Cancelled passengers do not drive, or fly from another airport.
# - **Fractions of a person** can start an outbreak in this model. With whole people and chance, a very
#   deep cut would spare some cities for longer.
#
# The first two flatter the closure, and the third sells it short.
#
# ## Exercises
#
# **1.** Do the two measures add up? Combine the 90% cut with 15% distancing.

# %% tags=["solution"]
together = effect(network.closing(busiest[:hubs], 0.9), 15)["Delay (days)"]
apart = results["Delay (days)"][["15% distancing", "The hubs: 90% of flights cancelled"]].sum()
print(f"Together they buy {together:.0f} days; the two delays add up to {apart:.0f}.")
print("Distancing slows growth, so the same cut in flights is worth more days.")

# %% [markdown]
# **2.** Suppose that every other city already has one undetected case on day 0. What does a complete
# closure of the hubs buy then?

# %% tags=["solution"]
seeded = replace(network, infected=network.infected.clip(min=1))
open_days, closed_days = (
    sirnet.simulate(on, rates).prevalence()[unseeded].idxmax()
    for on in (seeded, seeded.closing(busiest[:hubs]))
)
print(
    f"The median city's peak moves from day {open_days.median():.0f} to day {closed_days.median():.0f}."
)
print("One case already there outweighs all the visitors who would have come.")
