"""The many-zone city model of Brizuela et al. (2020): nine compartments, five sectors of travel.

Describe a place as a :class:`City` and what happens in it as a :class:`Scenario`;
:func:`simulate` returns an :class:`Epidemic`::

    city = City(residents=[9000, 4000], positions_km=[[0, 0], [3, 1]],
                attraction={"education": [2500, 0], "commerce": [1000, 6000]})
    epidemic = simulate(city, Scenario(days=120, exposed=[10, 0], masks=0.5))
    epidemic.totals(), epidemic.rt_by_sector()

By default Eq 10 and the death rate are **corrected**; :class:`Parameters` can run each as printed.
"""

from epibook.guadalajara.city import City, Gravity
from epibook.guadalajara.inputs import activity_from_google, attraction_from_establishments
from epibook.guadalajara.model import Epidemic, simulate, simulate_many
from epibook.guadalajara.parameters import COMPARTMENTS, SECTORS, Parameters
from epibook.guadalajara.reproduction import rt_by_sector
from epibook.guadalajara.scenario import Scenario

__all__ = [
    "COMPARTMENTS",
    "SECTORS",
    "City",
    "Epidemic",
    "Gravity",
    "Parameters",
    "Scenario",
    "activity_from_google",
    "attraction_from_establishments",
    "rt_by_sector",
    "simulate",
    "simulate_many",
]
