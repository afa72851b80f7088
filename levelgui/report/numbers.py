"""Numbers as text."""


def fixed(value: float | None, decimals: int, signed: bool = False) -> str:
    if value is None or value != value:
        return ""
    text = f"{value:{'+' if signed else ''}.{decimals}f}"
    return text.lstrip("+-") if not text.strip("+-0.") else text.replace("-", "−")


def mm(metres: float, decimals: int | None = None, signed: bool = False) -> str:
    """Millimetres, to a tenth unless that would hide the figure."""
    size = abs(metres) * 1e3
    return fixed(metres * 1e3, (1 if size >= 1 else 2) if decimals is None else decimals, signed)


def plain(value: float | None) -> str:
    """For editing and copying: every digit that matters, and no more."""
    return "" if value is None or value != value else f"{value:.10f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    return f"{share:.0%}"
