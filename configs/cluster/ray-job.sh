#!/bin/bash
# Solve on a running Ray cluster, from any machine that can reach its job server.
#
#   export RAY_API_SERVER_ADDRESS=http://127.0.0.1:8265 RAY_AUTH_TOKEN=...
#   ./ray-job.sh inst.dat -t 600 --workers 32 > best.txt
#
# The arguments are those of `islands solve`, the instance first. Only that file is uploaded, so
# any other path is one on the cluster's head. Every node needs Islands with the `cluster` extra.
set -euo pipefail

instance=${1:?give the arguments of islands solve, starting with the instance}
shift
: "${RAY_API_SERVER_ADDRESS:?set it to the job server, such as http://127.0.0.1:8265}"
export RAY_AUTH_MODE=token

upload=$(mktemp -d)
trap 'rm -rf "$upload"' EXIT
cp -- "$instance" "$upload"

# Ray merges a job's two streams. Part them again: the answer to one, all else to the other.
ray job submit --address "$RAY_API_SERVER_ADDRESS" --working-dir "$upload" \
    -- islands solve "./${instance##*/}" "$@" |
    while IFS= read -r line; do
        case $line in
            's 0'* | 'q '[0-9]*) printf '%s\n' "$line" ;;
            *) printf '%s\n' "$line" >&2 ;;
        esac
    done
