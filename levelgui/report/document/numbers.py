"""Numbers as text, with the language's decimal sign."""

from levelgui.i18n import local_number


def fixed(value: float | None, decimals: int, signed: bool = False) -> str:
    if value is None or value != value:
        return ""
    text = f"{value:{'+' if signed else ''}.{decimals}f}"
    return local_number(text.lstrip("+-") if not text.strip("+-0.") else text.replace("-", "−"))


def mm(metres: float, decimals: int | None = None, signed: bool = False) -> str:
    """Millimetres, to a tenth unless that would hide the figure."""
    size = abs(metres) * 1e3
    return fixed(metres * 1e3, (1 if size >= 1 else 2) if decimals is None else decimals, signed)


def plain(value: float | None) -> str:
    """For editing and copying: every digit that matters, and no more."""
    if value is None or value != value:
        return ""
    return local_number(f"{value:.10f}".rstrip("0").rstrip(".") if abs(value) < 1e4 else f"{value:.15g}")


def percent(share: float) -> str:
    return f"{share:.0%}"
