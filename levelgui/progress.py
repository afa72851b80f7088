"""Progress and cancellation of long work, free of any toolkit."""


class Cancelled(Exception):
    """The user stopped the work."""


class Progress:
    """Written by the worker, read by whoever watches it."""

    def __init__(self) -> None:
        self.stage = ""
        self.fraction: float | None = None
        self.cancelled = False

    def step(self, stage: str | None = None, fraction: float | None = None) -> None:
        if self.cancelled:
            raise Cancelled
        if stage is not None:
            self.stage = stage
        self.fraction = fraction
