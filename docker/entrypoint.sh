#!/bin/sh
# Run islands, on a root file system that may be read-only.
set -eu

if [ ! -w "${TMPDIR:-/tmp}" ]; then
    export TMPDIR=/dev/shm
fi

# Numba ignores a cache that it cannot write to, so give it a copy.
if [ -d "$ISLANDS_CACHE_DIR" ] && [ ! -w "$ISLANDS_CACHE_DIR" ]; then
    copy=$(mktemp -d)
    cp -R "$ISLANDS_CACHE_DIR/." "$copy"
    export ISLANDS_CACHE_DIR="$copy"
fi

exec islands "$@"
