"""The scorecard's tables and its figure of reported against computed values."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, StrMethodFormatter

from epibook import markup, style
from epibook.claims import CLOSE_WITHIN, REPRODUCED_WITHIN, VERDICTS, Finding
from epibook.publishing.ledger import Entry

Groups = dict[str, list[Entry]]

TITLES = {
    "gdl": "Guadalajara paper",
    "sirnet": "SIR-Net paper",
    "colorado": "Colorado document",
    "state-report": "Colorado state report",
    "regional-report": "Colorado regional report",
}
FOLLOW_UPS = {"State report": "state-report", "Regional report": "regional-report"}
MARKERS = {"as printed": "o", "inferred": "^", "calibrated": "x"}


def by_document(entries: Sequence[Entry]) -> Groups:
    """The follow-up reports stand apart: the Colorado document does not make their claims."""
    groups: Groups = {}
    for entry in entries:
        claim = entry.finding.claim
        groups.setdefault(FOLLOW_UPS.get(claim.where, claim.id.split(".")[0]), []).append(entry)
    return groups


def totals_table(groups: Groups) -> str:
    rows = []
    for document, entries in groups.items():
        counts = Counter((entry.finding.basis, entry.finding.verdict) for entry in entries)
        title = f"<b>{TITLES.get(document, document)}</b>"
        if calibrated := sum(entry.finding.basis == "calibrated" for entry in entries):
            title += f"<small>{calibrated} calibrated, not counted</small>"
        for basis in ("as printed", "inferred"):
            totals = [counts[basis, verdict] for verdict in VERDICTS]
            if any(totals):
                rows.append([title, basis.replace(" ", "&nbsp;"), *map(str, totals)])
                title = ""
    headers = ["Source", "Basis", *(verdict.capitalize() for verdict in VERDICTS)]
    return markup.html_table(headers, rows, [False, False] + [True] * len(VERDICTS))


def claims_table(entries: Sequence[Entry]) -> str:
    links = {
        entry.finding.id: f"../notebooks/{entry.chapter}.html#{markup.claim_anchor(entry.finding.id)}"
        for entry in entries
    }
    return markup.findings_table([entry.finding for entry in entries], links)


def miss_percent(finding: Finding) -> float:
    """How far the computed value lies from the reported one, or from a range's nearer end."""
    assert finding.computed is not None
    target = float(finding.claim.nearest(finding.computed))
    return 100 * (finding.computed - target) / (abs(target) or 1)


def draw(groups: Groups) -> Figure:
    style.use()
    fig = Figure(figsize=(style.WIDTH, 6.0))
    ax = fig.subplots()
    for share, shade in ((CLOSE_WITHIN, "#F3F3F3"), (REPRODUCED_WITHIN, "#DEDEDE")):
        ax.axvspan(-100 * float(share), 100 * float(share), color=shade, linewidth=0, zorder=0)
    for row, entries in enumerate(groups.values()):
        tested = [entry.finding for entry in entries if entry.finding.computed is not None]
        heights = row + np.linspace(-0.44, 0.44, len(tested) + 2)[1:-1]
        for finding, height in zip(tested, heights, strict=True):
            marker, colour = MARKERS[finding.basis], style.VERDICTS[finding.verdict]
            ax.plot(miss_percent(finding), height, marker, color=colour, markersize=5)
        ax.axhline(row + 0.5, color=style.GREY, linewidth=0.5)
    ax.set_yticks(range(len(groups)), [TITLES.get(d, d).replace(" ", "\n", 1) for d in groups])
    ax.set_xscale("symlog", linthresh=100 * float(CLOSE_WITHIN), linscale=0.7)
    ax.xaxis.set_major_locator(FixedLocator([-200, -100, -50, -20, -5, 0, 5, 20, 50, 100, 200]))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    ax.set_ylim(len(groups) - 0.5, -0.5)
    ax.set_xlabel("Computed minus reported (% of the reported value)")
    ax.grid(False)
    keys = [(verdict, "s", style.VERDICTS[verdict]) for verdict in VERDICTS[:3]]
    keys += [(basis, marker, style.INK) for basis, marker in MARKERS.items()]
    handles = [Line2D([], [], ls="", marker=m, color=c, label=label) for label, m, c in keys]
    fig.legend(
        handles=handles, loc="outside upper center", ncols=6, handletextpad=0, columnspacing=1
    )
    return fig
