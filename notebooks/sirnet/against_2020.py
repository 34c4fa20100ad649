# %% [markdown]
# # The test of 2020
#
# **Did the epidemic reach Mexico's cities in the order that SIR-Net predicts, and hit hardest where it
# says?** Only loosely: its order of arrival has a rank correlation of {glue:text}`routes_arrival` with the
# real one, where simply ranking the cities by population scores {glue:text}`population_arrival`. Real
# passenger counts raise the model's score to {glue:text}`passengers_arrival`, and nothing that we tried
# predicts deaths per head well.
#
# ## The test
#
# {cite:t}`dattilo2020` wrote in April 2020, and the model leaves out everything that Mexico did
# afterwards. So we do not test its dates or its heights, only how it *ranks* the cities, on two
# outcomes from the Health Ministry's counts by municipality:
#
# - **Arrival:** the day of a city's tenth confirmed case, against the day of its tenth infection in the model.
# - **Deaths per head** by 31 December 2020, against the {ref}`vulnerability index <sirnet-vulnerability>`.
#
# A model earns its keep by beating simpler guesses. We use two. The first is **population**: big cities
# come first and fare worst. The second is **effective distance** from the three cities where the model
# starts. A route that carries the share $p$ of its origin's departures has the length $1 - \ln p$, so busy
# routes are short, and a city's distance is that of its shortest path.
#
# Each is scored by Spearman's rank correlation $\rho$, signed so that 1 is a perfect prediction and 0 is
# no better than chance. The network comes in two forms: OpenFlights' count of airlines on each route,
# and the real passengers of 2021, scaled to the same total.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.stats import rankdata

from epibook import page, sirnet, style
from epibook.sirnet import figures, indicators, inputs
from epibook.sirnet.comparison import arrival_day, effective_distance

page.begin(
    needs=[
        "mexico/openflights_routes.dat",
        "mexico/census_2010.csv",
        "mexico/metro_zones_2015.csv",
        "mexico/municipal_cases.csv",
        "mexico/municipal_deaths.csv",
        "mexico/afac_city_pairs_2021.xlsx",
    ]
)

# %% tags=["parameters"]
alpha = 0.000002  # the printed 0.0001 divided by 50, which matches Figure 4
arrival_cases = 10  # the epidemic has arrived when a city has had this many cases
metropolitan = False  # True takes every city's whole metropolitan zone

# %%
network = inputs.paper_network(metropolitan)
networks = {"routes": network, "passengers": inputs.passenger_network(metropolitan)}
runs = {
    name: sirnet.simulate(net, sirnet.Parameters(travelling_share=alpha))
    for name, net in networks.items()
}

cases = inputs.observed("cases", metropolitan)
real_arrival = pd.Series(arrival_day(cases.to_numpy(), arrival_cases), network.cities)
deaths = 100_000 * inputs.observed("deaths", metropolitan).iloc[-1] / network.population


def model_arrival(epidemic, threshold=arrival_cases):
    return pd.Series(
        arrival_day(network.population - epidemic.susceptible[0], threshold), network.cities
    )


# Every predictor is signed so that larger means sooner, or worse.
baselines = {"Population": network.population} | {
    f"Effective distance, {name}": -effective_distance(net) for name, net in networks.items()
}
sooner = pd.DataFrame(
    {f"SIR-Net, {name}": -model_arrival(run) for name, run in runs.items()} | baselines,
    network.cities,
)
worse = pd.DataFrame(
    {f"SIR-Net, {name}": indicators.vulnerability(run) for name, run in runs.items()} | baselines,
    network.cities,
)

# %% [markdown]
# ## Order of arrival

# %%
dates = cases.index[0] + pd.to_timedelta(real_arrival.replace(np.inf, np.nan), unit="D")
predicted = model_arrival(runs["routes"])
people = pd.Series(network.population, network.cities)

fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.7), sharey=True)
left.scatter(predicted, dates, color=style.BOOK, alpha=0.7)
left.set(title="SIR-Net", xlabel="Day of arrival in the model", ylabel="Real date of arrival, 2020")
figures.label_points(
    left, predicted, dates, {"Mexico City": (45, -3), "Uruapan": (-10, 18), "Puebla": (35, -10)}
)
right.scatter(people, dates, color=style.GREY, alpha=0.7)
right.set(title="Population alone", xlabel="Population (largest first)", xscale="log")
right.set_xticks([2e5, 1e6, 1e7], ["200,000", "1 million", "10 million"])
right.invert_xaxis()
months = pd.date_range("2020-03-01", periods=4, freq="MS")
left.set_yticks(months, months.strftime("1 %b"))
page.figure(
    fig,
    "sirnet-arrival",
    caption=f"**When each city had {arrival_cases} confirmed cases**, against two predictions.",
    alt="Two scatter plots. The model bunches most cities within days of each other, though their real dates span months. Population lines them up much better.",
)
page.glue("model_spread", predicted.quantile(0.75) - predicted.quantile(0.25), ".0f")
page.glue("real_spread", real_arrival.quantile(0.75) - real_arrival.quantile(0.25), ".0f")

# %% [markdown]
# Nearly every city has a flight from Mexico City, so the model reaches most of them together: the
# middle half arrive within {glue:text}`model_spread` days, against {glue:text}`real_spread` in reality.
# Puebla shows what is missing. It is a short drive from the capital and has no flight from it. The
# model reaches it late, and the virus reached it early.
#
# ## Deaths per head

# %%
index = worse["SIR-Net, routes"]
fig, ax = plt.subplots(figsize=(style.WIDTH, 3.5))
ax.scatter(index, deaths, color=style.BOOK, alpha=0.7)
figures.label_points(
    ax, index, deaths, {"Mexico City": (-15, 18), "Guadalajara": (-45, -6), "Monterrey": (-42, 6)}
)
ax.set(xlabel="Vulnerability index", ylabel="Confirmed deaths per 100,000", ylim=(0, None))
page.figure(
    fig,
    "sirnet-deaths",
    caption="**Deaths in 2020 against the vulnerability index.**",
    alt="Scatter plot. Among cities with almost the same index, deaths per head vary severalfold.",
)
page.glue("death_ratio", deaths.max() / deaths.min(), ".1f")

# %% [markdown]
# The worst-hit city had {glue:text}`death_ratio` times the deaths per head of the least. The model cannot
# explain such a gap, since it gives every city the same $\beta$ and so nearly the same share infected.
#
# ## The scores
#
# Fifty cities are few. To see how much a score owes to chance, we draw 50 cities with replacement
# 2,000 times and keep the middle 90% of the scores. This is called a bootstrap.

# %%
draws = np.random.default_rng(2020).integers(len(network.cities), size=(2000, len(network.cities)))


def scores(predictors, outcome):
    """Spearman's rho of each predictor."""
    return predictors.rank().corrwith(outcome.rank())


def bootstrap(predictors, outcome):
    """The same for each draw of cities, a row for each."""

    def ranks(values):
        return pd.DataFrame(rankdata(values.to_numpy()[draws], axis=1))

    return predictors.apply(lambda values: ranks(values).corrwith(ranks(outcome), axis=1))


tests = {"Order of arrival": (sooner, -real_arrival), "Deaths per head": (worse, deaths)}
score = pd.DataFrame({name: scores(*test) for name, test in tests.items()})
drawn = {name: bootstrap(*test) for name, test in tests.items()}

# %%
colours = [style.BOOK if name.startswith("SIR-Net") else style.GREY for name in score.index]
fig, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 2.9), sharex=True, sharey=True)
for ax, name in zip(axes, tests, strict=True):
    ax.hlines(score.index, *drawn[name].quantile([0.05, 0.95]).to_numpy(), color=colours)
    ax.scatter(score[name], score.index, color=colours, zorder=3)
    for row, value in enumerate(score[name]):
        ax.text(value, row - 0.2, f"{value:.2f}", ha="center", size=8.5)
    ax.axvline(0, color=style.INK, lw=0.8)
    ax.set(title=name, xlabel="Rank correlation ρ", ylim=(len(score) - 0.5, -0.7), xlim=(-0.1, 1))
page.figure(
    fig,
    "sirnet-scores",
    caption="**SIR-Net beside simpler guesses**, with 90% intervals.",
    alt="For arrival, population scores highest, then effective distance, then SIR-Net. For deaths, all five scores are low and their intervals overlap.",
)

for key, name in [
    ("routes", "SIR-Net, routes"),
    ("passengers", "SIR-Net, passengers"),
    ("population", "Population"),
]:
    page.glue(f"{key}_arrival", score["Order of arrival"][name], ".2f")
gains = {}
for label, name, test in [
    ("Population, for arrival", "Population", "Order of arrival"),
    ("Effective distance, for arrival", "Effective distance, routes", "Order of arrival"),
    ("Passengers in SIR-Net, for arrival", "SIR-Net, passengers", "Order of arrival"),
    ("Passengers in SIR-Net, for deaths", "SIR-Net, passengers", "Deaths per head"),
]:
    difference = drawn[test][name] - drawn[test]["SIR-Net, routes"]
    gains[label] = [
        score[test][name] - score[test]["SIR-Net, routes"],
        *difference.quantile([0.05, 0.95]),
    ]
page.table(
    pd.DataFrame(gains, ["Gain in ρ", "Low", "High"]).T.rename_axis("Predictor"),
    "The gain over SIR-Net with route counts, and its 90% interval from the same draws",
    "+.2f",
)

# %% [markdown]
# Both simple guesses beat the model on arrival. Passenger counts seem to help it there, though
# the interval reaches below zero, and they do nothing for deaths.
#
# ## Paper against book
#
# The paper could not run this test, so there is no claim to judge. The result qualifies its advice to
# concentrate effort on the hubs: domestic flights alone did not set the order of the epidemic.
#
# ## What had to be assumed
#
# - **A fixed count favours population.** A large city reaches ten cases sooner even if the virus
#   arrives everywhere at once, and it may test more. Exercise 1 removes the first advantage:
#   every score falls, and SIR-Net still comes last.
# - **Confirmed cases and deaths** miss many real ones, and not equally in every city. Deaths of 2020 are
#   divided by the population of 2010, which overstates the rate where a city has grown. The records were
#   completed later, and some cases are dated before the first was announced, on 28 February.
# - **The passengers are those of 2021**, when travel was still recovering. {glue:text}`unserved` have none,
#   so that model never reaches them and they are ranked last. Leaving out those three and the three
#   seeded cities, arrival scores {glue:text}`rest_routes` with routes, {glue:text}`rest_passengers` with
#   passengers and {glue:text}`rest_population` by population.
# - **Roads and flights from abroad** are missing from both networks.

# %%
unserved = networks["passengers"].closeness() == 0
*others, last = network.cities[unserved]
page.glue("unserved", f"{', '.join(others)} and {last}")
rest = ~unserved & (network.infected == 0)
rest_score = scores(sooner[rest], -real_arrival[rest])
for key, name in [
    ("routes", "SIR-Net, routes"),
    ("passengers", "SIR-Net, passengers"),
    ("population", "Population"),
]:
    page.glue(f"rest_{key}", rest_score[name], ".2f")

# %% [markdown]
# ## Exercises
#
# **1.** Define arrival per head, as the day on which a city has had 5 cases per 100,000 people. Does
# population still win?

# %% tags=["solution"]
threshold = 5 * network.population / 100_000
real = pd.Series(arrival_day(cases.to_numpy(), threshold), network.cities)
per_head = sooner.assign(
    **{f"SIR-Net, {name}": -model_arrival(run, threshold) for name, run in runs.items()}
)
page.table(
    scores(per_head, -real).rename_axis("Predictor").to_frame("ρ"), "Order of arrival, per head"
)

# %% [markdown]
# **2.** Try a guess that needs no model: the number of airline routes into each city. How does it score?

# %% tags=["solution"]
arriving = pd.DataFrame({"routes": network.flights.sum(axis=1)}, network.cities)
for name, (_, outcome) in tests.items():
    print(
        f"{name}: {scores(arriving, outcome).item():.2f}, against {score[name].iloc[0]:.2f} for SIR-Net"
    )
