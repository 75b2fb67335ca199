# shellcheck shell=bash
# Reports in TAP, for the suites that are written in shell. They set $work to a scratch directory.

tests=0 failures=0

# check NAME COMMAND...: shows what the command printed only if it fails.
check() {
  if "${@:2}" >"${work:?}/log" 2>&1; then
    echo "ok $((++tests)) - $1"
  else
    echo "not ok $((++tests)) - $1"
    sed 's/^/# /' "$work/log"
    failures=$((failures + 1))
  fi
}

# skip REASON
skip() { echo "ok $((++tests)) # SKIP $1"; }

# Fails if any check did.
finish() {
  echo "1..$tests"
  [ $failures = 0 ]
}
