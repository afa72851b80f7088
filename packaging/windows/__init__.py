"""Building levelgui for Windows, and trying it under Wine, on Linux. See docs/architecture.md."""
