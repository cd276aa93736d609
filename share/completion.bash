# shellcheck shell=bash
# Bash completion for fluxsmith. Commands, options and names come from the command itself.

_fluxsmith_shipped() { "$1" list 2>/dev/null | awk -v group="$2" '/^[a-z]/ { on = $1 == group } on && /^  / { print $1 }'; }

_fluxsmith() {
    local word=$2 before=$3 command=${COMP_WORDS[1]} choices="" head=""
    case $COMP_CWORD:$before:$word in
    1:*) choices="$("$1" --help | awk '/^  [a-z]/ { print $1 }') --help --version" ;;
    *:--scheme:* | *:--schemes:* | 2:analyze:*)
        head=${word%"${word##*,}"}
        choices=$(_fluxsmith_shipped "$1" schemes)
        ;;
    *:--backend:*) choices="c cuda" ;;
    *:--precision:*) choices="double single half" ;;
    *:--format:*) choices="png svg pdf" ;;
    *:--regime:*) choices="joint fixed-alpha fixed-grid" ;;
    *:--mode:*) choices="adjoint tangent" ;;
    *:--over:*) choices="end time" ;;
    *:--halos:*) choices="direct staged" ;;
    *:--overlap:*) choices="on off" ;;
    *:*:-*) choices=$("$1" "$command" --help 2>/dev/null | awk '/^  --/ { print $1 }') ;;
    2:run:* | 2:compare:* | 2:converge:* | 2:check:* | 2:build:* | 2:generate:* | 2:gradient:* | 2:optimize:*) choices=$(_fluxsmith_shipped "$1" cases) ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$head" -W "$choices" -- "${word#"$head"}")
}

complete -o default -F _fluxsmith fluxsmith
