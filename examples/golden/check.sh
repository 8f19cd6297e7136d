#!/bin/sh
# Usage: check.sh [--update] GOLDEN_DIRECTORY [TERRAVIEW_OPTION]...
#
# Renders views.txt and compares each picture with its golden copy, as a CI job would:
#
#     check.sh --update golden --recipe world.ini    # once, and after each intended change
#     check.sh golden --recipe world.ini             # exits with 1 if the world looks different
#
# New pictures, and maps of where they differ, are left in ./rendered. One driver always gives the same bytes, so
# render in a fixed image; TOLERANCE, in codes of 255, allows for rounding that differs between CPUs.
set -eu

# A GPU would draw slightly different pictures.
export LIBGL_ALWAYS_SOFTWARE="${LIBGL_ALWAYS_SOFTWARE:-1}"

update=false
if [ "${1-}" = --update ]; then
	update=true
	shift
fi
golden=${1:?usage: check.sh [--update] GOLDEN_DIRECTORY [TERRAVIEW_OPTION]...}
shift

list=$(mktemp)
trap 'rm -f "$list"' EXIT
names=$(awk '/^[^#]/ { print $1 }' "$(dirname "$0")/views.txt")
sed 's|^[^#]|rendered/&|' "$(dirname "$0")/views.txt" >"$list"
mkdir -p rendered
terraview --quiet --size 480x270 --quality low "$@" --shots "$list" || exit 2

status=0
for name in $names; do
	if $update; then
		mkdir -p -- "$golden"
		cp -- "rendered/$name" "$golden/$name"
	elif terrabake diff --tolerance "${TOLERANCE:-8}" -o "rendered/diff-$name" -- "$golden/$name" "rendered/$name"; then
		echo "ok $name"
	else
		echo "FAILED $name"
		status=1
	fi
done
exit $status
