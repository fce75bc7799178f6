#!/bin/sh
# Exits with 1 if the bug shows and with 0 if it does not, as `git bisect run` expects.
# CC names another compiler. Arguments are added to its flags.
here=$(dirname -- "$0")
work=$(mktemp -d) || exit 125
trap 'rm -rf "$work"' EXIT
limit=$(command -v timeout) && limit="$limit 20"

if [ -n "$CC" ]; then set -- $CC -O1 -w "$@"; else set -- gcc-12 -O1 -w "$@"; fi
command -v "$1" >/dev/null || { echo "cannot find $1" >&2; exit 125; }
$limit "$@" "$here/reduced.c" -o "$work/program" || exit 125
(ulimit -f 2048; ulimit -s 1048576 2>/dev/null; $limit  "$work/program" >"$work/actual")
status=$?
if [ $status -ne 0 ] || ! cmp -s "$here/expected.txt" "$work/actual"; then
  echo 'Expected, with exit code 0:'; cat "$here/expected.txt"
  echo "Actual, with exit code $status:"; head -n 100 "$work/actual"
  echo 'The bug shows.'
  exit 1
fi
echo 'The bug does not show.'
