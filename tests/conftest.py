import matplotlib
from hypothesis import settings

matplotlib.use("Agg")

# Seeded and quick; no deadline, because a first call compiles its kernel.
settings.register_profile("book", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("book")
