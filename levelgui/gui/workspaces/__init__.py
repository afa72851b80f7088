"""The workspaces: network, monitoring, planning and plane tools. Each is loaded when it is first shown."""

from levelgui.gui.workspaces.desk import Desk, Kind, Workspace, workspace_titles
