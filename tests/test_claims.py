import pytest
from hypothesis import given
from hypothesis import strategies as st

from epibook.claims import VERDICTS, Claim, Finding, published_claims
from epibook.errors import EpibookError


def claim(reported="", low="", high=""):
    return Claim("x.y", "Table 1", "A number", reported, low, high)


@pytest.mark.parametrize(
    ("published", "computed", "verdict"),
    [
        (claim("100"), 105, "reproduced"),
        (claim("100"), 94.9, "close"),
        (claim("100"), 120, "close"),
        (claim("100"), 120.1, "not reproduced"),
        (claim("0.2"), 0.249, "reproduced"),  # 25% off, yet equal as printed
        (claim("0.20"), 0.249, "not reproduced"),
        (claim("0.2"), 0.251, "not reproduced"),
        (claim("0.7"), 0.735, "reproduced"),
        (claim("1.0"), 1.2, "close"),
        (claim("-0.21"), -0.22, "reproduced"),
        (claim("-0.21"), -0.25, "close"),
        (claim("-0.21"), 0.21, "not reproduced"),
        (claim("", "0.5", "0.9"), 0.9, "reproduced"),
        (claim("", "0.5", "0.9"), 0.91, "close"),  # a range gets no 5% of grace
        (claim("", "0.5", "0.9"), 0.39, "not reproduced"),
        (claim("", "0", "20"), 0, "reproduced"),
        (claim("", "0", "20"), -1, "not reproduced"),
        (claim("70", "55", "85"), 84, "reproduced"),
        (claim("70"), None, "not testable"),
    ],
)
def test_the_verdict_rule(published, computed, verdict):
    assert published.verdict(computed) == verdict


@given(st.sampled_from(list(published_claims().values())), st.floats(-2, 2), st.floats(1, 3))
def test_a_larger_miss_never_earns_a_better_verdict(published, miss, factor):
    centre = float(published.reported or published.high)
    near, far = (published.verdict(centre * (1 + size)) for size in (miss, miss * factor))
    assert VERDICTS.index(near) <= VERDICTS.index(far)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (("gdl.r_0", 1.0, "as printed", ""), "Unknown claim.*gdl.r0"),
        (("gdl.r0", 1.0, "tuned", "x"), "basis must be"),
        (("gdl.r0", float("nan"), "as printed", ""), "not a number"),
        (("gdl.r0", 1.0, "inferred", " "), "add a note"),
        (("gdl.r0", None, "as printed", ""), "add a note"),
    ],
)
def test_a_finding_must_be_complete(fields, message):
    with pytest.raises(EpibookError, match=message):
        Finding(*fields)


@pytest.mark.parametrize(
    ("claim_id", "computed", "shown"),
    [
        ("gdl.r0", 3.1712, "3.17"),
        ("colorado.beta_metro", 0.40871, "0.4087"),
        ("sirnet.peak_count_0", 13512345.6, "13,512,346"),
        ("sirnet.peak_day_0", 126.0, "126"),
    ],
)
def test_a_value_is_shown_at_least_as_finely_as_the_paper_prints_it(claim_id, computed, shown):
    assert Finding(claim_id, computed, "as printed", "").shown == shown
