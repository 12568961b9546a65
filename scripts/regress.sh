#!/usr/bin/env bash
# Encodes every file under DIR, proves the encoding from its certificate, and compares with
# DIR/MANIFEST.tsv where there is one.
# Exits 1 on any mismatch, 2 on bad usage, and 4 if a proof or a count is missing without --allow-undecided.
set -u -o pipefail

usage() {
    cat >&2 <<'END'
usage: regress.sh [OPTIONS] DIR [-- LONGEDGE_OPTIONS]

  --jobs N           files at a time [default: one per core]
  --solver COMMAND   also give each encoding to this solver, which exits 10 or 20; may be repeated
  --seconds N        time for each check and count [default: 60]
  --solver-seconds N time for each solver run; one that needs more is only reported [default: 60]
  --no-count         leave the counts of the manifest alone
  --allow-undecided  a check or count that runs out of budget or time is reported, but is no failure

MANIFEST.tsv is tab-separated, with a header row. Its columns `path` (from DIR), `verdict` (SAT, UNSAT
or REFUSE) and `models` (one count per root, separated by commas) are used; the last two may be empty.
LONGEDGE_OPTIONS, such as --max-nodes or --order, go to `encode`, `check` and `count` alike.
The environment variable LONGEDGE names the binary [default: longedge].
END
    exit 2
}

longedge=${LONGEDGE:-longedge} jobs=$(getconf _NPROCESSORS_ONLN) seconds=60 solver_seconds=60 allow_undecided=false counts_models=true dir=''
solvers=() extra=()
while (($#)); do
    case $1 in
    --jobs) (($# > 1)) && jobs=$2 && shift || usage ;;
    --solver) (($# > 1)) && solvers+=("$2") && shift || usage ;;
    --seconds) (($# > 1)) && seconds=$2 && shift || usage ;;
    --solver-seconds) (($# > 1)) && solver_seconds=$2 && shift || usage ;;
    --) extra=("${@:2}") && break ;;
    --no-count) counts_models=false ;;
    --allow-undecided) allow_undecided=true ;;
    -*) usage ;;
    *) [[ -z $dir ]] && dir=${1%/} || usage ;;
    esac
    shift
done
[[ -d $dir && $jobs =~ ^[1-9][0-9]*$ && $seconds$solver_seconds =~ ^[0-9.]+$ ]] || usage
command -v "$longedge" >/dev/null || { echo "regress.sh: $longedge not found; install it or set LONGEDGE" >&2 && exit 2; }

work=$(mktemp -d) || exit 2
trap 'rm -rf "$work"' EXIT

# Prints path, verdict and models for each file, separated by the unit separator.
list_cases() {
    local manifest=$dir/MANIFEST.tsv
    [[ -f $manifest ]] || manifest=/dev/null
    (cd "$dir" && find -L . -type f ! -path '*/.*' | cut -c 3- | LC_ALL=C sort) | awk -F '\t' -v OFS=$'\x1f' '
        function field(name) { return name in column ? $column[name] : "" }
        { sub(/\r$/, "") }
        !files && FNR == 1 { sub(/^\xef\xbb\xbf/, ""); for (at = 1; at <= NF; at++) column[$at] = at; next }
        !files && NF && !("path" in column) { print "MANIFEST.tsv", "NO-PATH-COLUMN", ""; exit }
        !files { if (!NF) next; listed[field("path")]; if (field("path") !~ /\.(vtree|smv|kripke)$/) print field("path"), field("verdict"), field("models"); next }
        !($0 in listed) && $0 !~ /(^|\/)(MANIFEST\.tsv|README[^\/]*|LICEN[CS]E[^\/]*|COPYING[^\/]*)$|\.(md|vtree|smv|kripke|order)$/ { print $0, "", "" }
    ' "$manifest" files=1 -
}

# Judges one root of one file. Prints what there is to say; returns 1 on a mismatch, 4 if undecided.
judge() {
    local file=$1 verdict=$2 models=$3 out=$4 status=0 outcome=0 own count solver
    shift 4
    local options=(-q --threads "$threads" ${extra[@]+"${extra[@]}"} "$@")
    [[ -f $file ]] || { echo 'the file is missing' && return 1; }
    [[ $verdict =~ ^(SAT|UNSAT|REFUSE|)$ ]] || { echo "the manifest is malformed: $verdict" && return 1; }
    "$longedge" encode "${options[@]}" --stats "$out.json" --certificate "$out.cert" -o "$out" -- "$file" 2>"$out.log" || status=$?
    if [[ $verdict == REFUSE ]]; then
        ((status == 1)) || { echo "encode should refuse it, but exits $status" && return 1; }
        return 0
    fi
    ((status == 0)) || { echo "encode exits $status: $(<"$out.log")" && return 1; }

    timeout "$seconds" "$longedge" check "${options[@]}" --certificate "$out.cert" --require-proof -- "$file" "$out" >"$out.log" 2>&1 || status=$?
    case $status in
    0) ;;
    4 | 124) outcome=4 && echo -n 'check undecided; ' ;;
    *) echo "check exits $status: $(<"$out.log")" && return 1 ;;
    esac

    # A whole encoding that passed has a model unless propagation refutes it, which `encode` reports.
    # What is not whole has neither a verdict nor a count within reach.
    if grep -q '"whole": true' "$out.json"; then
        grep -q '"constant": false' "$out.json" && own=UNSAT || own=SAT
        [[ ${verdict:-$own} == "$own" ]] || { echo "expected $verdict, but it is $own" && return 1; }
        if [[ -n $models ]] && $counts_models; then
            status=0
            count=$(timeout "$seconds" "$longedge" count --plain "${options[@]}" -- "$file" 2>&1) || status=$?
            if ((status == 4 || status == 124)); then
                outcome=4 && echo -n 'count undecided; '
            elif ((status != 0)) || [[ $models != "$count" ]]; then
                echo "expected $verdict $models, but the count is $count" && return 1
            fi
        fi
    else
        echo -n 'proved per part, so not counted; '
    fi

    for solver in ${solvers[@]+"${solvers[@]}"}; do
        status=0
        read -r -a command <<<"$solver"
        timeout "$solver_seconds" "${command[@]}" "$out" >/dev/null 2>&1 || status=$?
        case $verdict$status in
        SAT10 | UNSAT20 | 10 | 20) ;;
        SAT124 | UNSAT124 | 124) echo -n "${command[0]} timed out; " ;;
        *) echo "expected $verdict, but $solver exits $status" && return 1 ;;
        esac
    done
    return "$outcome"
}

run_case() {
    local path=$1 verdict=$2 models=$3 out=$4 said status
    shift 4
    said=$(judge "$dir/$path" "$verdict" "$models" "$out" "$@" </dev/null) && status=ok || status=$?
    case $status in ok) ;; 4) status=undecided ;; *) status=FAILED ;; esac
    rm -f "$out" "$out".*
    said=${said%; }
    printf '%s %s%s\n' "$status" "$path${1:+ $*}" "${said:+: $said}"
    echo "$status" >>"$work/results"
}

threads=$((jobs > 1 ? 1 : 0)) started=0
touch "$work/results"
while IFS=$'\x1f' read -r path verdict models; do
    IFS=, read -r -a counts <<<"$models"
    for ((root = 0; root == 0 || root < ${#counts[@]}; root++)); do
        ((started++ < jobs)) || wait -n
        if ((${#counts[@]} > 1)); then
            [[ ${counts[root]} == 0 ]] && own=UNSAT || own=SAT
            run_case "$path" "$own" "${counts[root]}" "$work/$started.cnf" --root "$root" &
        else
            run_case "$path" "$verdict" "$models" "$work/$started.cnf" &
        fi
    done
done < <(list_cases)
wait

passed=$(grep -c '^ok' "$work/results") undecided=$(grep -c '^undecided' "$work/results")
failed=$((started - passed - undecided))
echo "$passed passed, $failed failed, $undecided undecided"
((started > 0)) || { echo "regress.sh: no files under $dir" >&2 && exit 1; }
((failed == 0)) || exit 1
((undecided == 0)) || $allow_undecided || exit 4
