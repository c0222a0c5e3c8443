#!/usr/bin/env bash
# The one step of action.yml, which sets the variables.
set -eo pipefail

# GitHub does not enforce an action's required inputs.
: "${RESULTSDB_SERVER:?Give the server input}" "${RESULTSDB_ACTION_SUITE:?Give the suite input}" "${RESULTSDB_ACTION_RUN:?Give the run input}"

work=$(mktemp -d "$RUNNER_TEMP/resultsdb.XXXXXX")
touch "$work/started"
# A redirect must fail: its empty body would be a client that exits 0.
curl -fsSL --max-redirs 0 --retry 5 -o "$work/resultsdb.mjs" "${RESULTSDB_SERVER%/}/resultsdb.mjs"

code=0
env -u RESULTS_SERVER_API_KEY bash -eo pipefail -c "$RESULTSDB_ACTION_RUN" || code=$?

reports=()
while read -r report; do
  if [ -n "$report" ]; then reports+=("$report"); fi
done <<<"$RESULTSDB_ACTION_REPORTS"

# Succeeds if there are reports, and all are older than this step.
are_left_over() (
  shopt -s globstar 2>/dev/null || true
  IFS= found=1
  for pattern in "${reports[@]}"; do
    # shellcheck disable=SC2086 # It may be a glob.
    for path in "$pattern" $pattern; do
      if [ ! -e "$path" ]; then continue; fi
      if [[ $path == -* ]]; then path=./$path; fi
      if [ -n "$(find -L "$path" -type f -newer "$work/started" -print -quit)" ]; then return 1; fi
      found=0
    done
  done
  return "$found"
)
# An earlier run's excused failure must not explain why this one failed.
if [ "$code" -ne 0 ] && are_left_over; then
  message="The test runner exited with $code and wrote no report. Those that are there are from an earlier run."
  echo "::error::$message"
  echo "$message" >>"$GITHUB_STEP_SUMMARY"
  exit 2
fi

read -ra flags <<<"${RESULTSDB_ACTION_FLAGS//$'\n'/ }"
read -ra check_flags <<<"${RESULTSDB_ACTION_CHECK_FLAGS//$'\n'/ }"

client() {
  node "$work/resultsdb.mjs" "$@" --suite "$RESULTSDB_ACTION_SUITE" "${flags[@]}" -- "${reports[@]}" 2>&1
}

# The client prints names and messages from the report, and GitHub must not take those for commands.
token=$(node -p 'crypto.randomUUID()')
echo "::stop-commands::$token"
uploaded=0
client upload || uploaded=$?
checked=0
client check --runner-exit "$code" --markdown --annotations "$work/annotations" "${check_flags[@]}" >"$work/verdict" || checked=$?
cat "$work/verdict"
echo "::$token::"

if [ -f "$work/annotations" ]; then
  cat "$work/annotations"
  cat "$work/verdict" >>"$GITHUB_STEP_SUMMARY"
else
  # There was no verdict, so this is a plain message. Indented, it is not read as Markdown.
  { echo && sed 's/^/    /' "$work/verdict"; } >>"$GITHUB_STEP_SUMMARY"
fi
if [ "$uploaded" -ne 0 ]; then echo "::error::The run was not uploaded. The log of this step says why."; fi
exit $((checked ? checked : uploaded))
