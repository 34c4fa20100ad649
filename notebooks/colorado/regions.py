# %% [markdown]
# # Re by region
#
# **Was the epidemic shrinking in each part of Colorado on 14 December 2020?** Fitted to the number of
# people in hospital, the regional model says yes in {glue:text}`shrinking` of its 11 regions,
# with an $R_e$ of {glue:text}`metro` around Denver, although the small regions' data cannot settle it. Across all 19 units our values differ from those
# the authors reported by {glue:text}`median_gap` at the median, and agree best where there are most patients.
#
# ## The model
#
# The effective reproduction number $R_e$ is how many people each case infects. Below 1, an epidemic
# shrinks. The {cite:t}`colorado2020` estimated it for 19 *units*: 11 regions that cover the state, and eight
# large counties inside them. Each unit has its own copy of one model, with no travel between them.
#
# People in each of four age groups $i$ are susceptible ($S$), exposed but not yet infectious ($E$),
# infectious with symptoms ($I$) or without ($A$), on a ward ($H$), in intensive care ($C$), or recovered:
#
# $$
# \begin{aligned}
# \dot S_i &= -F S_i & \dot E_i &= F S_i - E_i/\alpha \\
# \dot I_i &= p_i E_i/\alpha - I_i/\gamma & \dot A_i &= (1-p_i) E_i/\alpha - A_i/\gamma \\
# \dot H_i &= h_i I_i/\gamma - H_i/L_i & \dot C_i &= c_i I_i/\gamma - C_i/M_i
# \end{aligned}
# $$
#
# A dot means change per day. An infection is latent for $\alpha = 4$ days and infectious for $\gamma = 9$.
# A share $p_i$ get symptoms. Of those, $h_i$ go to a ward for $L_i$ days and $c_i$ to intensive care for
# $M_i$ days. Among $N$ people, everyone feels the same force of infection,
#
# $$ F = \beta\,\bigl(1 - \mathrm{TC}(t)\bigr)\,\frac{\lambda \sum_i I_i + \sum_i A_i}{N}, $$
#
# where symptoms make a person $\lambda = 1.395$ times as infectious.
#
# Only two things are fitted. The rate of infection $\beta$ describes March 2020, before any measures.
# **Transmission control**, TC, is the share of that transmission which masks, closures and caution
# prevented, with one value for each fortnight. Both are chosen so that the *census*, $\sum_i (H_i + C_i)$,
# follows the real one. This chapter starts from our fitted values, and {ref}`colorado-fitting` shows how
# they are found. $R_e$ is then today's new cases over the infections that were ending $\alpha + 1$ days ago:
#
# $$ R_e(t) = \frac{\sum_i E_i(t)/\alpha}{\sum_i (I_i + A_i)(t - \alpha - 1)/\gamma}. $$

# %%
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.colors import CenteredNorm

from epibook import colorado, page, style
from epibook.colorado import figures, inputs, study

page.begin()

# %% tags=["parameters"]
map_date = "2020-12-14"  # any day from 2020-03-01 to 2020-12-14
reading = "formula"  # of Re: "formula", "text" or "instantaneous"

# %% tags=["show-input"]
fits = inputs.stored_fits()
re = pd.DataFrame({unit: fit.to_frame(reading)["re"] for unit, fit in fits.items()})

# %% [markdown]
# ## A year of Re

# %%
regions = inputs.regions()
fig, axes = figures.panels(regions, "Effective reproduction number, $R_e$")
for region, ax in axes.items():
    ax.axhline(1, color=style.INK, linewidth=0.7)
    ax.plot(re[region], color=style.BOOK, linewidth=1.4)
    ax.fill_between(
        re.index, 1, re[region].clip(lower=1), color=style.ORANGE, alpha=0.5, lw=0, label="Growing"
    )
    ax.fill_between(
        re.index, 1, re[region].clip(upper=1), color=style.SKY, alpha=0.4, lw=0, label="Shrinking"
    )
    ax.set(ylim=(0, 4), yticks=range(5))
figures.corner_legend(fig, ax)
page.figure(
    fig,
    "colorado-re-by-region",
    caption="**Re in Colorado's 11 regions, 2020.** From the model fitted to each region's hospital "
    "census, and in four small regions to cases too. Values above 4, in March, are cut off.",
    alt="Eleven small line charts of Re from March to December. In the large regions it falls below 1 in "
    "April, rises above 1 in summer and again in autumn, and ends below 1. In small regions it swings widely.",
)

# %% [markdown]
# Metro, with more than half of the state's people, tells the clearest story: a steep fall with the
# stay-at-home order of late March, a summer bump, and a long autumn above 1 that ends in November.
# The wild swings in the rural regions are mostly noise. With a handful of patients, two more admissions
# look like an outbreak. A flat top, as in Northwest, is TC at its limit of 0. {ref}`A later chapter <colorado-uncertainty>` adds intervals.

# %%
day = pd.Timestamp(map_date)
fig, ax = plt.subplots(figsize=(style.WIDTH, 4.9))
figures.region_map(
    ax,
    re.loc[day],
    "$R_e$ (below 1, the epidemic shrinks)",
    ".2f",
    CenteredNorm(1, 0.8),
    style.DIVERGING,
)
page.figure(
    fig,
    "colorado-re-map",
    caption=f"**Re on {day.day} {day:%B %Y}.** Blue regions have a shrinking epidemic and red regions a growing one.",
    alt="A map of Colorado's 11 regions coloured by Re. On 14 December all are below 1, Central Mountains "
    "only just.",
)

# %% [markdown]
# San Luis Valley, Southeast, Southwest and West Central Partnership have too few patients for a fit to the
# census alone, so the document adds their cases. We have those only by date of report, and
# {ref}`other ways of dating them <colorado-fitting>` put some of these regions above 1. They are the least
# certain values on the map, with Central Mountains.
#
# ## Paper against book
#
# The document describes a method and prints no values of $R_e$. These come from the group's regional report
# of 23 December 2020, which gives one decimal.

# %%
reported = inputs.table("report_14_december")["re"]
last = study.last_day(fits)["re"]
gap = (last - reported).abs()
patients = pd.Series({unit: fit.to_frame()["hospitalized"].iloc[-1] for unit, fit in fits.items()})
page.glue("shrinking", int((last[regions] < 1).sum()))
page.glue("metro", last["Metro"], ".2f")
page.glue("median_gap", gap.median(), ".2f")
page.glue("text_gap", (study.last_day(fits, "text")["re"] - reported).abs().median(), ".2f")
page.glue("large", int((patients > 100).sum()))
page.glue("large_gap", gap[patients > 100].mean(), ".2f")
page.glue("small_gap", gap[patients <= 100].mean(), ".2f")
notes = {
    True: "Re by the document's formula. The clinical values and periods come from the authors' code, with "
    "their state model's shorter stays from 1 May; the census is a later edition than theirs.",
    False: "Fitted to cases too, with a weight and a delay in reporting that are ours. Other choices change "
    "these verdicts, so a match is weak evidence.",
}
census_alone = inputs.table("table_a2")["data"] == "census"
for unit, value in last.items():
    name = f"colorado.re_{unit.lower().replace(' ', '_')}"
    page.claim(name, value, "inferred", notes[census_alone[unit]])
page.claims_table()

# %% [markdown]
# The mean difference is {glue:text}`large_gap` in the {glue:text}`large` units with over 100 patients on
# the day, and {glue:text}`small_gap` in the rest.
#
# ## What had to be assumed
#
# - **The clinical values** $p$, $h$, $c$, $L$ and $M$ are not in the document. We take them from the
#   authors' published code, and shorten the stays from 1 May as their state model does.
#   {ref}`colorado-fitting` gives the evidence.
# - **The latent period** is 4.2 days in the document and 4 in the code. We follow the code.
# - **$R_e$ has two definitions** in the document, one in words and one as a formula. We use the formula,
#   which stays closer to the model's true value. With the words, the median difference from the report would
#   be {glue:text}`text_gap`.
#   {ref}`One figure <colorado-options>` shows how much each of these choices matters.
# - **The census** is the edition of March 2021. The one that the authors had in December was not found.
#
# ## Exercises
#
# **1.** On what day of the autumn did Metro's $R_e$ peak, and when did it next fall below 1?

# %% tags=["solution"]
autumn = re.loc["2020-09-01":, "Metro"]
peak = autumn.idxmax()
print(
    f"It peaked at {autumn[peak]:.2f} on {peak:%d %B}, and fell below 1 on {(autumn[peak:] < 1).idxmax():%d %B}."
)

# %% [markdown]
# **2.** Suppose that Metro had kept its TC of late October to the end. How many more people would have
# been in hospital on 14 December? `colorado.simulate` takes your own list of TC.

# %% tags=["solution"]
model = fits["Metro"].model
unchanged = [*model.control[:-2], model.control[-3], model.control[-3]]
beds = colorado.simulate(model, "2020-12-14", [model.control, unchanged]).hospitalized[-1]
print(
    f"With TC held at {unchanged[-1]:.0%}: {beds[1]:,.0f} patients, against {beds[0]:,.0f} as fitted."
)
