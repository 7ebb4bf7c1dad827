#!/bin/sh
# Extracted code recurses along its lists, so a large map needs more than the usual stack.
ulimit -S -s "$(ulimit -H -s)"
exec "$(dirname "$(readlink -f "$0")")/maxtotal-verified.exe" "$@"
