#!/bin/bash
# test.sh JOBS BATS-ARGUMENT...: runs bats, counts the results, and fails if bats did or none ran.
# With GNU parallel, JOBS files run at once. The tests within a file always run in order.
set -euo pipefail

jobs=$1
shift
if [[ $jobs -gt 1 && $(parallel --version 2>/dev/null) == "GNU parallel"* ]]; then
    set -- --jobs "$jobs" --no-parallelize-within-files "$@"
fi
bats --tap "$@" | awk -f "$(dirname "$0")/count.awk"
