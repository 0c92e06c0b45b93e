# shellcheck shell=bash
# Bash completion for bpstream. Every word that it offers comes from the program's own --help.

# Prints the choices of the option $1, given a command's help.
_bpstream_choices() {
    awk -v option="$1" '
        /^$/ || /^  (-.,|   ) --/ {
            is_wanted = $1 == option "," || ($1 ~ /,$/ ? $2 : $1) == option
            is_listing = 0
        }
        is_wanted && sub(/^ *choices:/, "") { is_listing = 1 }
        is_listing'
}

_bpstream() {
    local program=$1 word=$2 before=$3 command=match commands help words
    commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    if ((COMP_CWORD > 1)) && grep -qxF -- "${COMP_WORDS[1]}" <<< "$commands"; then
        command=${COMP_WORDS[1]}
    fi
    # Bash splits --option=value into three words.
    if [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    help=$("$program" "$command" --help)
    words=$(_bpstream_choices "$before" <<< "$help")
    if [[ -z $words && $word == -* ]]; then
        words=$(sed -n 's/^  \(-.,\|   \) \(--[a-z-]*\).*/\2/p' <<< "$help")
    elif [[ -z $words && $before == gen ]]; then
        words=$("$program" gen --help | sed -n '/^Families/,/^$/s/^  \([a-z-]*\) .*/\1/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
    if [[ $COMP_CWORD == 1 && $word != -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$commands" -f -- "$word")
        compopt -o filenames 2> /dev/null || true
    fi
}

complete -o default -F _bpstream bpstream
