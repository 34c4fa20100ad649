import pytest

from tests.rounding import RoundedText


@pytest.mark.parametrize(
    ("stored", "fresh"),
    [
        ("Re 0.73", "Re 0.74"),
        ("-0.00", "0.00"),
        ("13,099,464", "13,099,465"),
        ('{"computed": 0.731254}', '{"computed": 0.731261}'),
        ("[0.5]", "[0.499]"),
        ("n=3 1000e-3", "n=3 9999e-4"),
    ],
)
def test_rounding_is_tolerated(stored, fresh):
    assert (RoundedText(stored) != RoundedText(fresh)) is False


@pytest.mark.parametrize(
    ("stored", "fresh"),
    [
        ("Re 0.73", "Re 0.75"),
        ("day 126", "day 127"),
        ("[0.5]", "[0.58]"),
        ("184000e-1", "184010e-1"),  # one day, on a date axis
        ("close 0.8", "reproduced 0.8"),
        ("1 2", "1 2 3"),
        ("-0.21", "0.21"),
    ],
)
def test_drift_is_not(stored, fresh):
    assert RoundedText(stored) != RoundedText(fresh)
