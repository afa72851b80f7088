"""The workspaces: network, monitoring, planning and plane tools."""

from levelgui.i18n import _


def workspace_titles() -> dict[str, str]:
    return {
        "network": _("Network"),
        "monitoring": _("Monitoring"),
        "planning": _("Planning"),
        "plane": _("Plane tools"),
    }
