#!/bin/sh
# Adds the menu entry and the .lvl association for this user: sh install.sh FOLDER-WITH-levelgui-window
set -eu
here=$(cd "$(dirname "$0")" && pwd)
program=$(cd "${1:?give the folder that holds levelgui-window}" && pwd)/levelgui-window
data=${XDG_DATA_HOME:-$HOME/.local/share}
[ -x "$program" ] || { echo "There is no $program" >&2; exit 1; }

install -Dm644 "$here/../../resources/icons/levelgui.svg" "$data/icons/hicolor/scalable/apps/levelgui.svg"
install -Dm644 "$here/levelgui.xml" "$data/mime/packages/levelgui.xml"
mkdir -p "$data/applications"
{ grep -v '^Exec=' "$here/levelgui.desktop"; printf 'Exec="%s" %%F\n' "$program"; } > "$data/applications/levelgui.desktop"
if command -v update-mime-database > /dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$data/applications"; fi
