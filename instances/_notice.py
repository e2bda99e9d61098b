"""The message before a first compilation. It stands apart so that asking loads no numba."""

COMPILING: list[str] = []


def announce_compiling() -> None:
    """Print one line on standard error if a kernel turns out not to be cached."""
    COMPILING[:] = ["Compiling kernels. This takes some seconds, on the first run only."]
