# Turns a tool's --help into its bash completion: awk -v tool=NAME -f completion.awk

/^  (-[A-Za-z],|   ) --/ {
    names = substr($0, 3, 1) == "-" ? substr($0, 3, 2) "|" : ""
    split(substr($0, 7), columns, "  ")
    has_value = split(columns[1], words, " ") > 1
    sub(/\[=.*/, "", words[1])
    names = names words[1]
    options = options (options == "" ? "" : " ") words[1]
    value = words[2]
    if (!has_value || value == "FILE")
        next
    choices = ""
    count = split(value, alternatives, "[|[]")
    for (i = 1; count > 1 && i <= count; i++)
        if (alternatives[i] ~ /^[a-z0-9-]+$/)
            choices = choices (choices == "" ? "" : " ") alternatives[i]
    cases = cases "    " names ") offer=(" (value == "DIR" ? "-d" : "-W '" choices "'") ") ;;\n"
}

END {
    name = "_" tool
    gsub("-", "_", name)
    print "# bash completion for " tool ". With nothing to offer, bash offers files."
    print name "() {"
    print "    local word=${COMP_WORDS[COMP_CWORD]} offer=(-W '')"
    print "    [[ $word != -* ]] || offer=(-W '" options "')"
    print "    case ${COMP_WORDS[COMP_CWORD - 1]} in"
    printf "%s", cases
    print "    esac"
    print "    mapfile -t COMPREPLY < <(compgen \"${offer[@]}\" -- \"$word\")"
    print "}"
    print "complete -o default -o filenames -F " name " " tool
}
