# %% [markdown]
# # Where transmission happens
#
# **Can closing schools, shops and offices stop COVID-19 in a large city?** Not in the model of
# Guadalajara by {cite:t}`brizuela2020`: with lockdown and masks each case still infects
# {glue:text}`rt_masks` others, and {glue:text}`share_masks` of that happens close to home, where
# neither measure reaches. That follows from the paper's two transmission rates, which this chapter
# takes on trust; later chapters show that the data hold them only loosely.
#
# ## The model
#
# The reproduction number $R_t$ is the number of people whom one case infects. Above 1 an epidemic
# grows. Its value at the very start, before any measures, is called $R_0$.
#
# The paper lets people meet in two ways. *Residential* contact is with others in one's own
# neighbourhood. *Remote* contact happens on daily trips, which belong to five sectors: education,
# essential activities, commerce, services and industry. The full model follows 1,580 neighbourhoods
# ({ref}`guadalajara-city`). But while nearly everyone is still susceptible, the map drops out of the
# city's average, and the paper's Eq 3 becomes a short sum:
#
# $$
# R_t = \underbrace{\Theta\,\beta_l}_{\text{residential}} + \underbrace{\Lambda\,\beta_V\,(1-f)\sum_c a_c\,m_c}_{\text{remote}}
# $$
#
# | Symbol | Meaning | Value |
# |---|---|---|
# | $\beta_l$ | infections a day by one case, near home | 0.172 |
# | $\beta_V$ | infections by one case on one trip | 0.318 |
# | $\Theta$ | days spent infectious, weighted by how infectious (Eq 9) | {glue:text}`theta` |
# | $\Lambda$ | the same, allowing for the ill going out less (Eq 10, corrected) | {glue:text}`lambda` |
# | $m_c$ | a person's daily trips in sector $c$ | {glue:text}`trips` in all |
# | $a_c$ | the sector's activity, where 1 is normal | set by policy |
# | $f$ | the share of remote infections that masks prevent | 0 or 0.5 |
#
# Lockdown lowers $a_c$ and masks raise $f$. Neither appears in the first term.

# %% tags=["parameters"]
# Activity in education, essential activities, commerce, services and industry
lockdown = [0.1, 0.8, 0.45, 0.45, 0.45]
masks = 0.5  # share of remote infections that masks prevent
residential_transmission = 0.172  # beta_l
remote_transmission = 0.318  # beta_V

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import pandas as pd

from epibook import page, style
from epibook.guadalajara import SECTORS, Parameters, figures, rt_by_sector, study

page.begin()
disease = Parameters(
    residential_transmission=residential_transmission, remote_transmission=remote_transmission
)

# %% [markdown]
# ## The parts of $R_t$

# %% tags=["show-input"]
trips = study.trips_per_person()
normal = rt_by_sector(trips, parameters=disease)
masked = rt_by_sector(trips, activity=lockdown, masks=masks, parameters=disease)

# %%
settings = {
    "No intervention": (1.0, 0.0),
    "Lockdown": (lockdown, 0.0),
    "Lockdown and masks": (lockdown, masks),
    "Essential only and masks": ([0, 1, 0, 0, 0], masks),
}


def parts_of_rt(trips, disease):
    return pd.DataFrame(
        {name: rt_by_sector(trips, *how, disease) for name, how in settings.items()}
    ).T


parts = parts_of_rt(trips, disease)
rt = parts.sum(axis=1)
share = parts["residential"] / rt

fig, ax = plt.subplots()
figures.rt_bars(ax, parts.rename(lambda name: name.replace(" and", "\nand")))
ax.legend(reverse=True, ncols=2)
page.figure(
    fig,
    "guadalajara-rt-by-sector",
    caption="**Figure 6.** Where infections happen in a fully susceptible Guadalajara. The first two "
    "bars redraw the paper's, and the other two follow its text. Residential transmission alone "
    f"gives {normal['residential']:.2f}; the epidemic shrinks only below the dotted line.",
    alt=f"Four stacked bars of Rt, of heights {', '.join(f'{value:.2f}' for value in rt)}. The "
    "residential block at the foot is the same in each; the five sectors above it shrink.",
)
page.glue("theta", disease.residential_days, ".2f")
page.glue("lambda", disease.remote_days, ".2f")
page.glue("trips", trips.sum(), ".2f")
page.glue("r0", normal.sum(), ".2f")
page.glue("rt_lockdown", rt["Lockdown"], ".2f")
page.glue("rt_masks", masked.sum(), ".2f")
page.glue("rt_floor", rt["Essential only and masks"], ".2f")
page.glue("share_normal", share["No intervention"], ".0%")
page.glue("share_masks", share["Lockdown and masks"], ".0%")

# %% [markdown]
# Lockdown takes $R_t$ from {glue:text}`r0` to {glue:text}`rt_lockdown`, and the largest saving comes
# from closing schools. Masks halve the remote part that is left. Even with everything but the
# essential sector shut, $R_t$ stays at {glue:text}`rt_floor`. The residential share rises from
# {glue:text}`share_normal` to {glue:text}`share_masks` only because the rest has shrunk.
#
# Try your own policy. The sliders start at the paper's lockdown with masks.

# %%
page.chart(
    figures.rt_explorer(normal, pd.Series(lockdown, SECTORS), masks),
    "guadalajara-rt-explorer",
    caption="**Set the lockdown yourself.** For a sector, 1 is normal activity and 0 is shut. The "
    "mask effect is the share of remote infections prevented. The dashed line marks $R_t = 1$.",
    alt="An interactive stacked bar of Rt beside the bar for normal life, with a slider for the "
    "activity of each of five sectors and one for the effect of masks.",
)

# %% [markdown]
# ## Paper against book

# %%
printed = parts_of_rt(trips, replace(disease, printed_eq10=True))
printed_rt = printed.sum(axis=1)
printed_share = printed["residential"] / printed_rt
reading = "Eq 10 corrected, and trips measured on the authors' earlier mesh. With Eq 10 as printed:"

page.claim("gdl.residential_rt", normal["residential"], "as printed")
page.claim("gdl.r0", rt["No intervention"], "inferred", f"{reading} {printed_rt.iloc[0]:.2f}.")
page.claim(
    "gdl.rt_floor",
    rt["Essential only and masks"],
    "inferred",
    "The paper names no setting for this floor; the book keeps the essential sector fully open. "
    f"{reading} {printed_rt.iloc[-1]:.2f}.",
)
page.claim(
    "gdl.residential_share_lockdown",
    100 * share["Lockdown and masks"],
    "inferred",
    f"Under Figure 6's lockdown. {reading} {100 * printed_share['Lockdown and masks']:.0f}.",
)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **The number of trips.** The paper gives each sector's share of trips (Table 1) but not their
#   total. The book adds up the trips that schools and jobs attract on the mesh of the authors' earlier
#   study, and divides by its people. We call that number *measured*, though it is no travel survey.
# - **The lockdown** is that of Figure 6. Real activity in May was higher, and so was $R_t$. The
#   paper's $R_t$ of 1.4 refers to real activity, so it is judged in {ref}`guadalajara-calibration`.
# - **Eq 10.** As printed, it lets most people with symptoms travel as if they were well, which the
#   model's own Eq 7 does not. The book corrects it ({ref}`guadalajara-corrections`).
#
# The paper's $R_0$ of 2.9 falls between the two forms of Eq 10. With the corrected form it would need
# {glue:text}`trips_needed` trips a day. The last column uses that number, so its $R_0$ is an input
# and no evidence. The conclusion is the same in every column.

# %%
trips_for_2_9 = trips * (2.9 - normal["residential"]) / normal[list(SECTORS)].sum()
page.glue("trips_needed", trips_for_2_9.sum(), ".2f")
readings = {
    "This book": rt,
    "Eq 10 as printed": printed_rt,
    "Trips set to give 2.9": parts_of_rt(trips_for_2_9, disease).sum(axis=1),
}
page.table(pd.DataFrame(readings).rename_axis("Setting"), "Rt under three readings of the paper")

# %% [markdown]
# Two larger assumptions are the paper's own. What it calls household transmission is even mixing
# across a neighbourhood of a few thousand people. And $\beta_l$ is taken to be the same before and
# during lockdown. {ref}`guadalajara-robustness` asks how firm the residential share is, and
# {ref}`guadalajara-aftermath` what the rest of 2020 says about it.
#
# ## Exercises
#
# **1.** Under lockdown with masks, by how much must residential transmission fall to bring $R_t$ to 1?

# %% tags=["solution"]
cut = (masked.sum() - 1) / masked["residential"]
print(f"Rt is {masked.sum() - 1:.2f} too high, which is {cut:.0%} of its residential part.")

# %% [markdown]
# **2.** Table 1 gives each sector's share of jobs. With no masks, which closure lowers $R_t$ most for
# each 10% of the city's jobs that it stops? The paper says that industry is the worst bargain.

# %% tags=["solution"]
bargain = normal[list(SECTORS)] / (study.table1()["jobs_percent"] / 10)
for sector, fall in bargain.sort_values(ascending=False).items():
    print(f"{sector:<10} {fall:.2f}")

# %% [markdown]
# **3.** Suppose that a larger share of people with symptoms is isolated, two days after these begin.
# Draw $R_t$ under lockdown with masks against that share. Where does it cross 1?

# %% tags=["solution"]
percent = range(10, 101)
curve = pd.Series(
    [rt_by_sector(trips, lockdown, masks, study.campaign(disease, p / 100)).sum() for p in percent],
    percent,
)
fig, ax = plt.subplots(figsize=(style.WIDTH, 2.8))
ax.plot(curve)
ax.axhline(1, color=style.INK, linestyle=":", linewidth=1)
ax.set(xlabel="People with symptoms who are isolated (%)", ylabel="$R_t$")
enough = curve.index[curve < 1]
crossing = f"falls below 1 at {enough[0]}%" if len(enough) else "never falls below 1"
page.figure(
    fig,
    "guadalajara-isolation-threshold",
    caption=f"**Isolation works on both terms.** Rt {crossing}.",
    alt=f"A straight, falling line of Rt against the share isolated. It {crossing}.",
)
