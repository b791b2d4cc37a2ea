"""The one error that every layer raises for input that cannot be used."""


class DataError(ValueError):
    """Input that cannot be used. The message gives the cause and the next step.

    Examples
    --------
    >>> import vpos
    >>> vpos.select("wine", k=0)
    Traceback (most recent call last):
    vpos.errors.DataError: k is 0, but at least one feature must be picked.
    """
