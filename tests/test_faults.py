import pytest

from epibook.paths import PROJECT
from tests.faults import FAULTS


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.what)
def test_each_planted_fault_still_fits_the_code(fault):
    assert (PROJECT / fault.file).read_text("utf-8").count(fault.right) == 1
