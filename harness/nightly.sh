#!/usr/bin/env bash
# The nightly job. See docs/ci.md.
set -euo pipefail

usage() {
  cat <<'END'
usage: nightly.sh [run|publish]

  run      replays the corpora, then fuzzes with the date as seed
  publish  merges all that has run, and writes the reports to OUT/all

Settings, from the environment: MATRIX, BASELINE, TIME, CASES, SEED, PROGRAMS, CORPUS, SHARD, OUT and
FORMALIN. docs/ci.md describes them.

Exit code: 0 nothing new; 1 a finding that the baseline lacks; 2 a broken job.
END
}

root=$(cd "$(dirname "$0")/.." && pwd)
: "${FORMALIN:=formalin}"
: "${MATRIX:=native}"
: "${BASELINE:=$root/harness/baseline.toml}"
: "${PROGRAMS=$root/corpora/known-bugs:$root/corpora/bugs}"
: "${CORPUS=$root/corpora/fuzz/differential}"
is_dated=$([[ -n ${SEED:-} ]] || echo yes)
: "${SEED:=$(date -u +%Y%m%d)}"
: "${TIME:=10m}"
: "${CASES:=}"
: "${SHARD:=0/1}"
: "${OUT:=nightly}"

# A finding fails the job only at the end, when it has been published.
step() {
  local name=$1 status=0
  shift
  "$FORMALIN" "$@" --matrix "$MATRIX" --baseline "$BASELINE" --out "$OUT/parts/$name" || status=$?
  if ((status > 1)); then exit 2; fi
}

# Moves what an earlier night left to OUT/earlier/DATE. The lock is for shards that share OUT.
begin_night() (
  mkdir -p "$OUT"
  exec 9>"$OUT/.night.lock"
  flock 9 || true
  local last
  last=$(cat "$OUT/night" 2>/dev/null) || last=$(compgen -G "$OUT/parts/seed-*" | sed -n '$s/.*seed-\([0-9]*\)-.*/\1/p') || true
  if [[ -n $last && $last != "$SEED" ]]; then
    mkdir -p "$OUT/earlier/$last"
    for part in parts all; do [[ ! -e $OUT/$part ]] || mv "$OUT/$part" "$OUT/earlier/$last/" || exit; done
  fi
  echo "$SEED" >"$OUT/night"
)

run() {
  local shard=${SHARD%/*} programs
  if [[ -n $is_dated ]]; then begin_night || exit 2; fi
  IFS=: read -ra programs <<<"$PROGRAMS"
  if [[ $shard == 0 && -n $PROGRAMS ]]; then
    echo "== programs" >&2
    step programs test "${programs[@]}"
  fi
  if [[ -n $CORPUS ]]; then
    echo "== corpus" >&2
    step "corpus-$shard" fuzz --corpus "$CORPUS" --shard "$SHARD"
  fi
  echo "== seed $SEED" >&2
  local fuzz=("seed-$SEED-$shard" fuzz --seed "$SEED" --shard "$SHARD")
  step "${fuzz[@]}" --time "$TIME" ${CASES:+--cases "$CASES"} >/dev/null
  # No new case, and no limit of time: triage that was cut short could take a new bug for a known one.
  step "${fuzz[@]}" --cases 0
}

# GitHub drops a step's summary of more than 1 MiB, so a longer report ends with a whole finding.
step_summary() {
  LC_ALL=C awk -v room=1000000 '
    /^##+ / { printf "%s", part; part = "" }
    { part = part $0 "\n"; room -= length($0) + 1 }
    room < 0 { part = "The report is cut here. All of it is in the artifact named findings.\n"; exit }
    END { printf "%s", part }' "$1"
}

publish() {
  local status=0
  echo "== all" >&2
  "$FORMALIN" merge "$OUT"/parts/* --baseline "$BASELINE" --out "$OUT/all" || status=$?
  if ((status > 1)); then exit 2; fi
  "$FORMALIN" report "$OUT/all" || exit 2
  if [[ -n ${GITHUB_STEP_SUMMARY:-} ]]; then step_summary "$OUT/all/report.md" >>"$GITHUB_STEP_SUMMARY"; fi
  if ((status == 1)); then
    echo "New findings. To accept them: formalin baseline $BASELINE $OUT/all" >&2
  fi
  return "$status"
}

case ${1:-both} in
  run) run ;;
  publish) publish ;;
  both) run && publish ;;
  -h | --help) usage ;;
  *) usage >&2 && exit 2 ;;
esac
