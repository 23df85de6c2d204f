#!/usr/bin/env bash
# Tail sampling's errors against exact distributions, at 0.999 and 0.9999 with 100,000 scenarios.
# The whole study takes about 40 minutes of processor time: VARIANTS=3 KINDS=all.
# By default it has the plainest books of six kinds, for about two minutes.
# shellcheck source=test/bench/lib.sh
source test/bench/lib.sh

program=$(baseline tail_errors)
seeds=${SEEDS:-200} variants=${VARIANTS:-0}
table=$(mktemp)
trap 'rm -f "$table"' EXIT

echo "kind|variant|level|exact shortfall|spread %|coverage|worst miss|error/spread|bias|exact" \
    "value at risk|coverage|worst miss|error/spread|warned|ms|plain ms|gain"
if [[ ${KINDS:-} == all ]]; then
    "$program" "$seeds" 0 "$variants"
else
    for kind in "opposed sectors" "retail and corporates" "huge name" "t copula" sovereigns \
        "tied LGDs"; do
        "$program" "$seeds" 0 "$variants" "$kind"
    done
fi | tee "$table"

# extreme head|tail COLUMN [CONDITION]: the least or the most.
extreme() {
    awk -F'|' "${3:-1} { print \$$2 + 0 }" "$table" | sort -g | "$1" -n 1
}

report "Shortfall: least coverage" "$(extreme head 6)" share "at least" 0.9
report "Shortfall: worst miss" "$(extreme tail 7)" errors "at most" 5
report "Shortfall: least error over spread" "$(extreme head 8)" times "at least" 0.7
report "Shortfall: most error over spread" "$(extreme tail 8)" times "at most" 1.3
report "Value at risk: least coverage" "$(extreme head 11)" share "at least" 0.9
report "Value at risk: worst miss" "$(extreme tail 12)" errors "at most" 5
report "Value at risk: most error over spread" "$(extreme tail 13)" times "at most" 1.3
report "Value at risk: least error over spread, no lattice" "$(extreme head 13 '/^tied LGDs/')" \
    times "at least" 0.7
report "Value at risk: most error over spread, no lattice" "$(extreme tail 13 '/^tied LGDs/')" \
    times "at most" 1.3
# shellcheck disable=SC2016
report "Variance per second below plain, first four books" \
    "$(extreme head 17 '$2 == 0 && /^(opposed|retail|huge|t copula)/')" times "at least" 30
report "Variance per second below plain, any book" "$(extreme head 17)" times "at least" 1

# The search, beside the rest of the set-up, on a million loans with three loadings of their own.
sql -c "CREATE TABLE million AS
    SELECT portfolio(with_loadings(
               loan(i, exp(3 * random() ^ 3), 0.45, pd => 0.001 * exp(4 * random()),
                    maturity => 1 + 5 * random()),
               ARRAY['f1', 'f' || 2 + i % 14, 'f' || 16 + i / 14 % 10],
               ARRAY[0.2 + 0.2 * random(), 0.1 + 0.3 * random(), 0.1 + 0.2 * random()])) AS loans,
           with_factors(credit_model(), ARRAY(SELECT 'f' || generate_series(1, 25))) AS model
    FROM generate_series(1, 1000000) AS i"
first="SELECT count(*) FROM million, simulate_losses(loans, model, 1, sampling => "
report "Set-up of a million loans, tail over plain" "$(ratio "$first 'tail')" "$first 'plain')")" times
