# Loaded by every .bats file. Each test runs in an empty folder, with the tools on its PATH.
#
# Besides the functions below, tests have two programs that share no code with pyr:
#   scene  makes photograph-like pictures, and noise (tests/scenes/scene.c)
#   pic    prints and compares the samples of Netpbm, PFM and stream files (tests/support/pic.c)

bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
PYR_BUILD=${PYR_BUILD:-$ROOT/build}
export PATH="$PYR_BUILD/bin:$PYR_BUILD/tests:$PATH" LC_ALL=C
unset PYR_MEMORY PYR_SIMD

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    set -o pipefail
}

# need PROGRAM...: skips the test unless all are installed.
need() {
    local program
    for program; do
        command -v "$program" >/dev/null || skip "needs $program"
    done
}

# need_corpus: skips the test unless PYR_CORPUS names the public images.
need_corpus() {
    [ -d "${PYR_CORPUS:-}" ] || skip "needs the public images in PYR_CORPUS"
}

# need_python MODULE: skips the test unless some Python has it; `python` then runs that one.
need_python() {
    for PYTHON in python3 /usr/bin/python3; do
        "$PYTHON" -c "import $1" 2>/dev/null && return
    done
    skip "needs Python with $1"
}

python() {
    "$PYTHON" "$@"
}

# built_with FORMAT|lcms: whether the build has the optional library for it, if it needs one.
# The build's own record decides, so that a tool which crashes cannot pass for one that lacks it.
built_with() {
    case $1 in
    tif | tiff) [ ! -e "$PYR_BUILD/tiff.no" ] ;;
    avif | heic) [ ! -e "$PYR_BUILD/heif.no" ] ;;
    *) [ ! -e "$PYR_BUILD/$1.no" ] ;;
    esac
}

# need_built FORMAT|lcms: skips the test unless it has.
need_built() {
    built_with "$1" || skip "built without $1"
}

need_tiff() {
    need_built tiff
}

# picture WIDTH HEIGHT CHANNELS MAXVAL FORMULA: writes a PAM file.
# The formula is an awk expression in x, y and the channel c. It is rounded and clamped.
picture() {
    local types=(none GRAYSCALE GRAYSCALE_ALPHA RGB RGB_ALPHA)
    printf 'P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n' \
        "$1" "$2" "$3" "$4" "${types[$3]}"
    awk "BEGIN { srand(1); for (y = 0; y < $2; y++) for (x = 0; x < $1; x++) for (c = 0; c < $3; c++)
        printf \"%.4f\n\", ($5) }" | pic raster "$4"
}

# is_complete EXPRESSION: awk would take "abs( - 3)", in which a command printed nothing, for a
# negative number, and the word nan for a variable that is 0.
is_complete() {
    local gap='(^|[-+*/(,<>=&|]) +[-+] |(^|[^a-z_])nan($|[^a-z_])'
    [[ ! $1 =~ $gap ]] || { echo "a number is missing: $1" >&2 && return 1; }
}

# holds EXPRESSION: fails, showing it, unless an awk expression is true.
holds() {
    is_complete "$1" || return
    awk "function abs(v) { return v < 0 ? -v : v } BEGIN { inf = 1e308 * 10; exit !($1) }" ||
        { echo "does not hold: $1" >&2 && return 1; }
}

# all EXPRESSION: standard input has lines, and an awk expression is true of each.
all() {
    is_complete "$1" || return
    awk "function abs(v) { return v < 0 ? -v : v }
        !($1) && !bad++ { print \"not so for: \" \$0 } END { exit bad || !NR }" >&2
}

# sample FILE X Y [IMAGE]: prints a pixel's samples.
sample() {
    pic dump "$1" "${4:-0}" | awk -v at="$2 $3 " 'index($0, at) == 1 { print substr($0, length(at) + 1) }'
}

# same A B [STEPS]: the files have one size and depth, and no sample differs by over STEPS / 255.
same() {
    local difference
    difference=$(pic diff "$1" "$2") &&
        holds "$difference <= ${3:-0} * 1.0001 / 255" &&
        holds "\"$(pic depth "$1")\" == \"$(pic depth "$2")\""
}

# A command inside <(...) or "$(...)" may crash unnoticed. The next three take commands as strings,
# and fail if any does. Put the strings in single quotes: they see the test's variables.

# capture FILE COMMAND: the command succeeds and prints something, which goes to the file.
capture() {
    (set -o pipefail && eval "$2") >"$1" || { echo "exit $?: $2" >&2 && return 1; }
    [ -s "$1" ] || { echo "no output: $2" >&2 && return 1; }
}

# same_output COMMAND COMMAND: both succeed, and print the same bytes, of which there are some.
same_output() {
    capture "$BATS_TEST_TMPDIR/.first" "$1" && capture "$BATS_TEST_TMPDIR/.second" "$2" || return
    diff "$BATS_TEST_TMPDIR"/.{first,second} >&2 || { echo "differ: $1; $2" >&2 && return 1; }
}

# side_by_side COMMAND...: pastes what they print. All succeed, and print as many lines.
side_by_side() {
    local _command _files=()
    for _command; do
        _files+=("$BATS_TEST_TMPDIR/.column${#_files[@]}")
        capture "${_files[-1]}" "$_command" || return
        holds "$(wc -l <"${_files[-1]}") == $(wc -l <"${_files[0]}")" || return
    done
    paste "${_files[@]}"
}

# prints_nothing COMMAND...: it succeeds, with nothing on standard output.
prints_nothing() {
    "$@" >"$BATS_TEST_TMPDIR/.printed" && diff /dev/null "$BATS_TEST_TMPDIR/.printed" >&2
}

# was_killed PID [SIGNAL]: waits for a background command, which must have run until that signal, or
# else SIGKILL, ended it.
was_killed() {
    local status=0
    wait "$1" || status=$?
    [ "$status" = $((128 + $(kill -l "${2:-KILL}"))) ]
}

# tools: the name of every tool, one a line.
tools() {
    basename -s .c "$ROOT"/cmd/pyr-*.c
}

# fails STATUS PATTERN COMMAND...: it exits with STATUS and one line that matches the ERE.
fails() {
    local expected=$1 pattern=$2 actual=0 message
    shift 2
    message=$("$@" 2>&1 >/dev/null) || actual=$?
    [[ $actual == "$expected" && $message =~ ^pyr-[a-z]+:\  && $message =~ $pattern &&
        $message != *$'\n'* ]] ||
        { echo "$*: exit $actual (expected $expected, /$pattern/): $message" >&2 && return 1; }
}
