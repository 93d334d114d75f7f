#!/usr/bin/env bats
# The rules for where code lies.

load ../support/common

@test "includes point one way" {
    local layers i
    mapfile -t layers < <(sed -n 's/^| `\([a-z]*\)` |.*/\1/p' "$ROOT/lib/README.md")
    same_output 'basename -a "$ROOT"/lib/*/ | sort' 'printf "%s\n" "${layers[@]}" | sort'
    for i in "${!layers[@]}"; do
        run -1 grep -rE "#include \"($(IFS='|' && echo "cmd|${layers[*]:i+1}"))/" "$ROOT/lib/${layers[i]}"
    done
    run -1 grep -rE "#include \"($(IFS='|' && echo "${layers[*]}"))/" "$ROOT/cmd"
}

@test "the top level holds only the sources, the Makefile, the README and dot-files" {
    need git
    [ -e "$ROOT/.git" ] || skip "needs a git checkout"
    same_output 'git -C "$ROOT" ls-tree --name-only HEAD | grep -v "^\." | xargs' \
        'echo Makefile README.md cmd lib man tests'
}
