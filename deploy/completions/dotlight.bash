# shellcheck shell=bash
# Completes the dotlight command in bash. The command itself says what may come next.

_dotlight() {
  local line=${COMP_LINE:0:COMP_POINT} candidate words
  # Bash would split words at '=' and ':', so the line is split again here. Without -r, a
  # backslash keeps a space in its word.
  # shellcheck disable=SC2162
  read -a words <<<"$line"
  [[ $line != *[^\\]' ' ]] || words+=('')
  COMPREPLY=()
  while IFS= read -r candidate; do
    COMPREPLY+=("$(printf %q "$candidate")")
  done < <("$1" __complete "${words[@]:1}" 2>/dev/null)
  [[ ${COMPREPLY[0]:-} != *= ]] || compopt -o nospace 2>/dev/null || true
}

complete -o default -F _dotlight dotlight
