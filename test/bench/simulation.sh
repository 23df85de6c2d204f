#!/usr/bin/env bash
# portfolio_risk, from the loan table to the figures, beside a plain loop in C and in NumPy.
# shellcheck source=test/bench/simulation/lib.sh
source test/bench/simulation/lib.sh
export OPENBLAS_NUM_THREADS=1

sql -f test/bench/simulation/graded.sql

book() {
    echo "(SELECT portfolio(loan(id, ead, lgd, rating, pd, maturity, rho => rho, sector => sector))
           FROM $1)"
}

# risk TABLE MODEL SCENARIOS SAMPLING [SEED]
risk() {
    echo "SELECT * FROM portfolio_risk($(book "$1"), $(model "$2"), scenarios => $3,
                                       sampling => '$4', seed => ${5:-0})"
}

# The loans as numpy_loop.py reads them; in default mode with the surviving states as one.
write_loans() {
    sql -F ' ' -c "
        WITH states AS (
            SELECT id, min(rank) AS rank, sum(probability) AS probability, max(loss) AS loss
            FROM grade_values($(book "$1"), $(model "$2"))
            GROUP BY id, CASE WHEN '$2' = 'default' THEN rank / 8 ELSE rank END)
        SELECT sector, rho, string_agg(probability || ' ' || loss, ' ' ORDER BY rank)
        FROM states JOIN $1 AS loans ON loans.id = states.id::int
        GROUP BY loans.id, sector, rho ORDER BY loans.id" > "$scratch/loans"
}

# compare TITLE TABLE MODEL SCENARIOS "NUMPY'S ARGUMENTS" [TARGET]
compare() {
    local table=$2 model=$3 scenarios=$4 arguments loans=${2##*_} exact query seconds
    read -ra arguments <<< "$5"
    echo "$1, $scenarios scenarios"
    write_loans "$table" "$model"
    store_inputs "$(book "$table")" "$(model "$model")"
    exact=$(sql -c "SELECT expected_loss FROM ($(risk "$table" "$model" 20000 tail)) AS r")
    query=$(risk "$table" "$model" "$scenarios" plain)

    # They take turns, so that all meet the same load on the machine.
    for _ in 1 2 3 4 5; do
        seconds=$(time_baseline "$exact" test/bench/numpy_loop.py "${arguments[@]}" < "$scratch/loans")
        echo "numpy $seconds"
        seconds=$(time_loop "$exact" "${arguments[0]}" 1)
        echo "loop $seconds"
        for path in auto avx2 portable; do
            seconds=$(RUNS=1 seconds "$query" "SET creditmat.vector_path = $path")
            echo "$path $seconds"
        done
        seconds=$(RUNS=1 seconds "$(risk "$table" "$model" "$scenarios" tail)")
        echo "tail $seconds"
    done > "$scratch/times"

    local work="$loans * $scenarios" loop_rate
    loop_rate="($loans * ${arguments[0]} / $(best loop))"
    report "  plain C loop" "$loop_rate / 1e6" "M loans/s"
    report "  NumPy" "$loans * ${arguments[0]} / $(best numpy) / 1e6" "M loans/s"
    report "  creditmat" "$work / $(best auto) / 1e6" "M loans/s"
    report "  creditmat over the plain loop" "$work / $(best auto) / $loop_rate" times \
        ${6:+"at least" "$6"}
    for path in avx2 portable; do
        report "  the same, vector_path = $path" "$work / $(best $path) / $loop_rate" times
    done
    report "  the same, tail-sampled" "$work / $(best tail) / $loop_rate" times
}

compare "100,000 graded loans, default mode" graded_100000 default 500000 "1000 2 1 1" 150
compare "100,000 graded loans, migration mode" graded_100000 migration 100000 "1000 8 1 1" 40
compare "100,000 loans with their own PDs, 10 sectors" sectors_100000 sectors 200000 \
    "1000 2 10 0.5" 30
compare "100 graded loans, default mode" graded_100 default 10000000 "1000000 2 1 1"

echo "Scaling"
for mode in default migration; do
    query=$(risk graded_100000 $mode "$([[ $mode == default ]] && echo 2000000 || echo 400000)" plain)
    report "  two threads over one, $mode mode" \
        "$(ratio "$query" "$query" 'RESET ALL' 'SET creditmat.threads = 2')" times "at least" 1.8
    query=$(risk graded_1000000 $mode 100000 plain)
    report "  time of 1,000,000 loans over 100,000, $mode mode" \
        "$(seconds "$query") / $(seconds "$(risk graded_100000 $mode 100000 plain)")" times \
        "at most" 12
    report "  memory for 1,000,000 loans, $mode mode" "$(peak_megabytes "$query")" MB "at most" 400
done

echo "Variance of the 99.9% shortfall over 40 seeds, plain over tail-sampled, 20,000 scenarios"
for case in "graded_100000 default" "graded_100000 migration" "sectors_100000 sectors"; do
    read -r table model <<< "$case"
    variance() {
        sql -c "SET creditmat.threads = 2; SET client_min_messages = error" -c "
            SELECT variance(expected_shortfall)
            FROM generate_series(1, 40) AS seed,
                 LATERAL ($(risk "$table" "$model" 20000 "$1" seed)) AS r"
    }
    report "  $table, $model" "$(variance plain) / $(variance tail)" times "at least" 100
done
