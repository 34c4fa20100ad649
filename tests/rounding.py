"""Equality of notebook outputs, up to the rounding that differs between processors."""

import re
from decimal import Decimal

NUMBER = re.compile(r"(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)")
RELATIVE = Decimal("1e-4")


class RoundedText(str):
    """Text whose rounded numbers may differ by one in the last digit, or by one part in 10,000.

    Words and plain integers (days, counts, dates) must be identical.
    """

    def __eq__(self, other):
        ours, theirs = NUMBER.split(self), NUMBER.split(other)
        return ours[::2] == theirs[::2] and all(map(_agree, ours[1::2], theirs[1::2]))

    def __ne__(self, other):
        return not self == other


def _agree(ours, theirs):
    a, b = (Decimal(text.replace(",", "")) for text in (ours, theirs))
    if not re.search("[.,e]", ours + theirs):
        return a == b
    last_digits = [Decimal(1).scaleb(number.as_tuple().exponent) for number in (a, b)]
    # The finer of the two, because JSON drops trailing zeros and 0.5 must not pass for 0.58.
    allowed = min(last_digits)
    if "e" in ours and "e" in theirs:  # a figure's summary, already scaled to the data's spread
        return abs(a - b) <= max(last_digits)
    return abs(a - b) <= max(allowed, RELATIVE * abs(a))
