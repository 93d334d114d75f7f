#!/bin/bash
# run.sh FOLDER SECONDS [NAME...]: makes seeds, and runs FOLDER/fuzzers on them, one a CPU.
# NAME.c is a fuzzer, and seeds/NAME.bash writes its first inputs into the current folder. Seeds
# with no fuzzer of their name go to image.c, so a new file format needs only its seeds.
# Each corpus grows in FOLDER/corpus. An input that fails is left in FOLDER; once it is
# mended, keep it in found/, where every run starts from it.
set -euo pipefail
folder=$(realpath "$1") seconds=$2
shift 2
here=$(realpath "$(dirname "$0")")
if [ $# = 0 ]; then
    mapfile -t names < <(basename -a "$here"/*.c "$here"/seeds/*.bash | sed 's/\..*//' | sort -u)
    set -- "${names[@]}"
fi

if [ $# -gt 1 ]; then
    printf '%s\n' "$@" | xargs -P "$(nproc)" -n 1 bash "$0" "$folder" "$seconds"
    exit
fi

name=$1
mkdir -p "$folder/work/$name"
cd "$folder/work/$name" # where a fuzzer may write files
fuzzer=$folder/fuzzers/$name
[ -x "$fuzzer" ] || fuzzer=$folder/fuzzers/image
mkdir -p "$folder/corpus/$name"
find "$here/found" -name "$name-*" -exec cp {} "$folder/corpus/$name" ';'
if [ -e "$here/seeds/$name.bash" ]; then
    (cd "$folder/corpus/$name" && bash -euo pipefail "$here/seeds/$name.bash")
fi
if ! "$fuzzer" -seed=1 -max_total_time="$seconds" -timeout=20 -close_fd_mask=2 \
    -artifact_prefix="$folder/$name-" "$folder/corpus/$name" >"$folder/$name.log" 2>&1; then
    tail -n 40 "$folder/$name.log"
    exit 1
fi
echo "$name: $(tail -n 1 "$folder/$name.log")"
