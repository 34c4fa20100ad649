import json
import re

import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from epibook import markup
from epibook.claims import published_claims
from epibook.errors import EpibookError
from epibook.publishing import ledger, scorecard

ALL = list(published_claims())


def recording(ids, computed=2.9, basis="as printed"):
    records = [{"id": i, "computed": computed, "basis": basis, "note": "Made up."} for i in ids]
    outputs = [new_output("display_data", {markup.CLAIM: json.dumps(r)}) for r in records]
    return new_notebook(cells=[new_code_cell(outputs=outputs)])


@pytest.mark.parametrize(
    ("notebooks", "message"),
    [
        (
            {"a": recording(ALL), "b": recording(["gdl.r0"])},
            "gdl.r0 is recorded twice, in a and in b",
        ),
        ({"a": recording([*ALL, "gdl.r0"])}, "recorded twice, in a and in a"),
        ({"a": recording([*ALL, "gdl.new"])}, "a: Unknown claim 'gdl.new'"),
        ({"a": recording(ALL[1:])}, f"No chapter records {ALL[0]}"),
    ],
)
def test_each_claim_is_recorded_exactly_once(notebooks, message):
    with pytest.raises(EpibookError, match=message):
        ledger.collect(notebooks)


def test_totals_keep_bases_and_reports_apart_and_leave_out_what_was_calibrated():
    rest = [i for i in ALL if i not in ("gdl.r0", "gdl.ifr")]
    entries = ledger.collect(
        {
            "a": recording(rest, computed=None),
            "b": recording(["gdl.r0"], basis="calibrated"),
            "c": recording(["gdl.ifr"], computed=0.6, basis="inferred"),
        }
    )
    table = scorecard.totals_table(scorecard.by_document(entries))
    rows = [" ".join(re.sub("<.*?>|&nbsp;", " ", row).split()) for row in table.splitlines()[3:-1]]
    assert rows[:6] == [
        "Guadalajara paper 1 calibrated, not counted as printed 0 0 0 15",
        "inferred 0 1 0 0",
        "SIR-Net paper as printed 0 0 0 25",
        "Colorado document as printed 0 0 0 22",
        "Colorado state report as printed 0 0 0 4",
        "Colorado regional report as printed 0 0 0 19",
    ]
