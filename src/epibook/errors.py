"""Errors meant for a person: the command line prints them without a traceback."""


class EpibookError(Exception):
    """Something the user can mend. The message says what, where and how."""


class InputError(EpibookError, ValueError):
    """A file, an option or an argument that cannot be used as given."""
