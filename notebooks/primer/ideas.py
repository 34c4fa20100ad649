# %% [markdown]
# # A primer on epidemic models
#
# **What do you need to know to read this book?** Four ideas: compartments, reproduction numbers,
# linked populations and fitting. This chapter shows each on a made-up town, with a few lines of SciPy.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

from epibook import page, style

page.begin()

# %% [markdown]
# ## Compartments: SIR and SEIR
#
# Sort the $N$ people of a town into *susceptible* ($S$), *infectious* ($I$) and *recovered* ($R$).
# An infectious person makes $\beta$ contacts a day that would pass on the disease, but only the share
# $S/N$ of them reach someone who can catch it. Each day, the share $\gamma$ of the infectious recover.
# That is the **SIR model**:
#
# $$
# \frac{dS}{dt} = -\beta \frac{S}{N} I, \qquad
# \frac{dI}{dt} = \beta \frac{S}{N} I - \gamma I, \qquad
# \frac{dR}{dt} = \gamma I .
# $$
#
# People stay infectious for $1/\gamma$ days on average. With COVID-19, they also spend some days
# infected but not yet infectious. The **SEIR model** adds a compartment for them, *exposed* ($E$), which
# they leave at the rate $\kappa$:
#
# $$
# \frac{dE}{dt} = \beta \frac{S}{N} I - \kappa E, \qquad
# \frac{dI}{dt} = \kappa E - \gamma I .
# $$
#
# Every model in this book is one of these two, with more compartments, more places, or both.

# %% tags=["parameters"]
beta = 0.36  # infecting contacts per infectious person per day
infectious_days = 7.0  # 1 / gamma
latent_days = 4.0  # 1 / kappa
contact_cut = 0.45  # the share of contacts that a lockdown removes
lockdown_day = 50

# %% tags=["show-input"]
days = np.arange(301)
first = 1e-4  # the share of the town that is infectious on day 0


def seir(contacts):
    """Shares S, E and I by day, given the contact rate as a function of time."""

    def change(t, state):
        s, e, i = state
        new = contacts(t) * s * i
        return -new, new - e / latent_days, e / latent_days - i / infectious_days

    return solve_ivp(change, (0, 300), (1 - first, 0, first), t_eval=days, max_step=0.5).y


# %%
def sir(t, state):
    s, i = state
    return -beta * s * i, beta * s * i - i / infectious_days


sir_s, sir_i = solve_ivp(sir, (0, 300), (1 - first, first), t_eval=days, max_step=0.5).y
free_s, _, free_i = seir(lambda t: beta)
page.glue("sir_peak", sir_i.argmax())
page.glue("seir_peak", free_i.argmax())
page.glue("ever", 1 - free_s[-1], ".0%")

fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3))
for name, s, i, colour in (
    ("SIR", sir_s, sir_i, style.ORANGE),
    ("SEIR", free_s, free_i, style.BLUE),
):
    left.plot(days, 100 * i, color=colour, label=name)
    right.plot(days, 100 * (1 - s), color=colour)
left.set(title="Infectious now", xlabel="Day", ylabel="% of the town", xlim=(0, 200))
right.set(title="Infected so far", xlabel="Day", ylabel="% of the town", xlim=(0, 200))
left.legend()
page.figure(
    fig,
    "primer-compartments",
    caption="**The same made-up town in both models.** The latent days delay the epidemic and lower its peak.",
    alt="Two panels. The SEIR curve of infectious people peaks later and lower than the SIR curve, but both end with the same share infected.",
)

# %% [markdown]
# The latent days move the peak from day {glue:text}`sir_peak` to day {glue:text}`seir_peak`. They do not
# change where the epidemic ends: {glue:text}`ever` of the town is infected in both.
#
# ## Reproduction numbers
#
# A reproduction number counts the people that one case infects. Above 1 an epidemic grows, and below 1
# it shrinks.
#
# - $R_0$, the *basic* reproduction number, holds at the start, when everyone is susceptible and nobody
#   takes care. Here it is $\beta/\gamma$, which is {glue:text}`r0`.
# - $R_t$ is the number on day $t$. It falls when people cut their contacts, and when fewer of them are
#   susceptible: $R_t = \beta(t)\, S(t) / (\gamma N)$.
# - $R_e$, the *effective* reproduction number, is the same idea under another name. This book keeps each
#   source's own: Guadalajara's $R_t$ comes from a formula like the one above, and Colorado's $R_e$ is new
#   infections divided by the recent number of infectious people, times the infectious period.


# %%
def with_lockdown(cut):
    return lambda t: beta * (1 - cut * (t >= lockdown_day))


held_s, _, held_i = seir(with_lockdown(contact_cut))
page.glue("r0", beta * infectious_days, ".2f")

fig, (top, bottom) = plt.subplots(2, 1, sharex=True, figsize=(style.WIDTH, 4.2))
for label, cut, s, i, colour in (
    ("No lockdown", 0, free_s, free_i, style.BLUE),
    (f"Contacts cut by {contact_cut:.0%}", contact_cut, held_s, held_i, style.GREEN),
):
    top.plot(days, 100 * i, color=colour, label=label)
    bottom.plot(days, with_lockdown(cut)(days) * s * infectious_days, color=colour)
    for ax in (top, bottom):
        ax.axvline(i.argmax(), color=colour, linestyle=":", linewidth=1)
bottom.axhline(1, color=style.INK, linewidth=0.8)
top.set(ylabel="Infectious (%)")
top.legend()
bottom.set(xlabel="Day", ylabel="$R_t$", ylim=(0, None))
page.figure(
    fig,
    "primer-reproduction",
    caption=f"**A made-up lockdown from day {lockdown_day}.** Each epidemic peaks (dotted lines) a few days after its $R_t$ falls through 1.",
    alt="Infectious people above and Rt below. The lockdown drops Rt at once and gives a later, much lower peak.",
)

# %% [markdown]
# ## Linked populations
#
# The models above let everyone meet everyone. A **metapopulation** model splits people into places,
# each with its own compartments, and lets some contacts cross between them. If residents of place $j$
# make the share $m_{jk}$ of their contacts with residents of place $k$, each susceptible resident is
# infected at the rate
#
# $$ \lambda_j = \beta \sum_k m_{jk} \frac{I_k}{N_k}, $$
#
# which is called the *force of infection*. Guadalajara's places are neighbourhoods linked by daily trips;
# SIR-Net's are cities linked by flights.


# %%
def two_towns(link):
    mixing = np.array([[1 - link, link], [link, 1 - link]])

    def change(t, state):
        s, i = state.reshape(2, 2)
        new = beta * s * (mixing @ i)
        return np.r_[-new, new - i / infectious_days]

    start = (1 - first, 1, first, 0)
    return solve_ivp(change, (0, 300), start, t_eval=days, max_step=0.5, atol=1e-12).y[2:]


fig, ax = plt.subplots(figsize=(style.WIDTH, 3))
ax.plot(days, 100 * sir_i, color=style.GREY, linestyle="--", label="First town, alone")
for one_in, colour in ((100, style.VERMILION), (1000, style.ORANGE), (10_000, style.BLUE)):
    ax.plot(
        days, 100 * two_towns(1 / one_in)[1], color=colour, label=f"Second town, 1 in {one_in:,}"
    )
ax.set(xlabel="Day", ylabel="Infectious (%)", xlim=(0, 170))
ax.legend()
page.figure(
    fig,
    "primer-two-towns",
    caption="**Two made-up towns,** with one contact in a hundred, a thousand or ten thousand crossing between them. A weaker link delays the second town's epidemic and hardly changes its size.",
    alt="Four bell-shaped curves of about the same height. Each tenfold weakening of the link moves the second town's peak later by a similar step.",
)

# %% [markdown]
# ## Fitting
#
# Nobody can measure $\beta$ directly. Instead we run the model, compare its output with counts, and
# adjust the unknowns until the sum of the squared differences is as small as it can be. This is
# **least squares**. Below, the town has 100,000 people, and 2% of the infectious are in hospital. We make
# up noisy counts for the first 90 days, forget $\beta$ and the lockdown's strength, and try to get them back.


# %%
def patients(unknowns):
    rate, cut = unknowns
    return 2000 * seir(lambda t: rate * (1 - cut * (t >= lockdown_day)))[2]


counts = np.random.default_rng(1).poisson(patients((beta, contact_cut))[:90])
guess = (0.3, 0.2)
best = least_squares(lambda unknowns: patients(unknowns)[:90] - counts, guess, bounds=(0, 1)).x
page.glue("fitted_beta", best[0], ".3f")
page.glue("true_beta", beta, ".3f")
page.glue("fitted_cut", best[1], ".0%")
page.glue("true_cut", contact_cut, ".0%")

fig, ax = plt.subplots(figsize=(style.WIDTH, 3))
ax.plot(days[:90], counts, ".", color=style.OBSERVED, markersize=4, label="Made-up counts")
ax.plot(days, patients(guess), color=style.GREY, linestyle="--", label="First guess")
ax.plot(days, patients(best), color=style.BOOK, label="Best fit")
ax.set(xlabel="Day", ylabel="Patients in hospital", xlim=(0, 200))
ax.legend()
page.figure(
    fig,
    "primer-fit",
    caption="**Least squares on made-up counts.** Past the last count, the fitted curve is a forecast.",
    alt="Noisy hospital counts for 90 days, a first guess that misses them, and a fitted curve that passes through them and runs on.",
)

# %% [markdown]
# The fit finds a $\beta$ of {glue:text}`fitted_beta` and a cut of {glue:text}`fitted_cut`; the truth is
# {glue:text}`true_beta` and {glue:text}`true_cut`. A good fit does not prove a model right, though. When
# several sets of values fit equally well, the data cannot choose between them, as the second exercise shows.
#
# ## Paper against book
#
# This chapter tests no published claim. The later ones each have a table here, and the
# {doc}`scorecard <../../book/scorecard>` gathers them all.
#
# ## What had to be assumed
#
# Everything: the town and its counts are made up. Three assumptions carry over to the real models.
# People in a compartment are alike. Chance plays no part, which is poor when cases are few. And recovery
# brings lasting immunity, which is fair for some months and not for years.
#
# ## Exercises
#
# **1.** The share $z$ that is ever infected solves $z = 1 - e^{-R_0 z}$. Check this against the SEIR run.
# How does it compare with $1 - 1/R_0$, the share at which $R_t$ reaches 1?

# %% tags=["solution"]
r0, z = beta * infectious_days, 1.0
for _ in range(200):
    z = 1 - np.exp(-r0 * z)
print(f"Formula {z:.1%}, model {1 - free_s[-1]:.1%}, Rt = 1 at {1 - 1 / r0:.1%}.")
print("Those who are infectious at the peak go on infecting, so the epidemic overshoots.")

# %% [markdown]
# **2.** Early on, an SEIR epidemic grows at the rate $r$ given by $R_0 = (1 + r/\kappa)(1 + r/\gamma)$.
# Cases double every five days. What is $R_0$ if people are infectious for 3, 7 or 10 days?

# %% tags=["solution"]
growth = np.log(2) / 5
for period in (3, 7, 10):
    print(f"{period:>2} days: R0 = {(1 + growth * latent_days) * (1 + growth * period):.1f}")
print("All three fit the same counts. The growth rate alone does not give R0.")
