#!/bin/sh
# Add the application in this folder to the current user's menu, file associations and PATH.
# The folder must stay where it is. `install.sh --remove` takes the entries away again.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$share/applications/spectraview.desktop
types=$share/mime/packages/spectraview.xml
icon=$share/icons/hicolor/scalable/apps/spectraview.svg
link=$HOME/.local/bin/spectraview

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$types" "$icon"
    if [ -L "$link" ]; then rm "$link"; fi
else
    for file in "$entry" "$types" "$icon" "$link"; do mkdir -p "$(dirname "$file")"; done
    { grep -v '^Exec=' "$here/spectraview.desktop"; printf 'Exec="%s" %%F\n' "$here/spectraview"; } >"$entry"
    cp "$here/spectraview-types.xml" "$types"
    cp "$here/spectraview.svg" "$icon"
    if [ -L "$link" ] || [ ! -e "$link" ]; then ln -sf "$here/spectraview" "$link"; fi
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$share/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$share/applications"; fi
