#!/usr/bin/env bash
# Checks C++ (clang-format, clang-tidy), shell (shellcheck) and Python (flake8; mypy outside tests/).
# Usage: tools/lint.sh [FILE...]      By default every file that git knows or would add.
# It needs a build configured with the tests, as tools/test.sh leaves it.
set -euo pipefail
files=()
for file in "$@"; do files+=("$(realpath --relative-to "$(dirname "$0")/.." "$file")"); done
cd "$(dirname "$0")/.."
if ((${#files[@]} == 0)); then mapfile -t files < <(git ls-files --cached --others --exclude-standard); fi

failed=0
# check PATTERN COMMAND...: runs the command on the files that match, if there are any.
check() {
  local chosen=()
  for file in "${files[@]}"; do
    if [[ $file =~ $1 && -f $file ]]; then chosen+=("$file"); fi
  done
  if ((${#chosen[@]} > 0)); then "${@:2}" "${chosen[@]}" || failed=1; fi
}

check '\.[ch]pp$' clang-format --dry-run --Werror
check '\.(sh|sbatch)$|^\.ci/run$' shellcheck --external-sources --source-path=SCRIPTDIR
check '\.py$' flake8
# These hide an absolute tolerance that is larger than most of our quantities; conftest.approx has none.
# shellcheck disable=SC2016
check '^tests/system/test_.*\.py$' awk '/pytest\.approx|np\.allclose/ { print FILENAME ":" FNR ": " $0; bad = 1 } END { exit bad }'
check '^tools/.*\.py$' mypy --strict --ignore-missing-imports --cache-dir build/mypy
check '\.cpp$' python3 tools/tidy.py
exit $failed
