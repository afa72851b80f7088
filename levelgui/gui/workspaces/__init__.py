"""The workspaces: network, monitoring, planning and plane tools."""

from importlib import import_module

from levelgui.i18n import _


def workspace_titles() -> dict[str, str]:
    return {
        "network": _("Network"),
        "monitoring": _("Monitoring"),
        "planning": _("Planning"),
        "plane": _("Plane tools"),
    }


def workspace_class(key: str) -> type:
    kind: type = getattr(import_module(f"{__name__}.{key}"), f"{key.title()}Workspace")
    return kind
