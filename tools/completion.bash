# shellcheck shell=bash
# Bash completion for bpstream. Commands, options and families come from the program's own --help.

_bpstream_values() {
    case $1 in
    -a | --algorithm)
        echo greedy balance ranking random min-degree
        [[ $2 == online ]] || echo category-advice auction push-relabel min-greedy min-ranking
        ;;
    --format) echo adj adjlist edges mtx metis hmetis libsvm dimacs matrix baskets jsonl hb pajek ;;
    --metric) echo euclidean sqeuclidean cityblock cosine seuclidean mahalanobis haversine dot ;;
    --quote) echo csv backslash none ;;
    --repeats) echo max min sum ;;
    --decimal) echo . , ;;
    --order) echo given random iid ;;
    --delimiter) echo tab space ;;
    --to)
        [[ $2 == match ]] && echo tsv csv parquet || echo adj edges mtx
        [[ $2 == cat || $2 == match ]] || echo packed
        ;;
    esac
}

_bpstream() {
    local program=$1 word=$2 before=$3 command=match commands words
    commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    if ((COMP_CWORD > 1)) && grep -qxF -- "${COMP_WORDS[1]}" <<< "$commands"; then
        command=${COMP_WORDS[1]}
    fi
    # Bash splits --option=value into three words.
    if [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    words=$(_bpstream_values "$before" "$command")
    if [[ -z $words && $word == -* ]]; then
        words=$("$program" "$command" --help | sed -n 's/^ *\(-., \)\?\(--[a-z-]*\) .*/\2/p')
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
