"""The machinery of ``epibook fit``, ``epibook network`` and ``epibook city``."""
