# shellcheck shell=bash
# Completes residua's options, plugins and cases.

_residua() {
  local word=${COMP_WORDS[COMP_CWORD]} program=${COMP_WORDS[0]} choices
  case ${COMP_WORDS[COMP_CWORD - 1]} in
  --set) return ;;
  --output)
    compopt -o dirnames
    return
    ;;
  --describe) choices=$("$program" --list-plugins | awk '/^ / { print $1 }') ;;
  --new-plugin) choices=$("$program" --list-plugins | grep -v '^ ') ;;
  --print-parameters) choices="prm json xml markdown" ;;
  *)
    if [[ $word != -* ]]; then
      compopt -o filenames -o plusdirs 2>/dev/null
      mapfile -t COMPREPLY < <(compgen -f -X '!*.@(prm|json|xml)' -- "$word")
      return
    fi
    choices=$("$program" --help | grep -oE -- '--[a-z][a-z-]+')
    ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

shopt -s extglob
complete -F _residua residua
