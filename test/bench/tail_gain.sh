#!/usr/bin/env bash
# Tail sampling beside plain sampling on small messy books, where a search for the aim costs most.
# The gain is plain sampling's variance per second over its own, at the worse of 0.999 and 0.9999.
# shellcheck source=test/bench/lib.sh
source test/bench/lib.sh

export PGOPTIONS="-c client_min_messages=error"
sql -v books="${BOOKS:-100}" -f test/bench/simulation/messy_books.sql
sql -c "CREATE TABLE gains AS
    SELECT number, title, worse.* FROM messy, LATERAL (
        SELECT plain.variance * plain.seconds / (tail.variance * tail.seconds) AS gain,
               plain.variance / tail.variance AS variance_ratio, tail.seconds - plain.seconds AS longer
        FROM trial(messy, 'tail', 2) AS tail JOIN trial(messy, 'plain', 6) AS plain USING (level)
        WHERE tail.variance > 0 AND plain.variance > 0 ORDER BY 1 LIMIT 1) AS worse"

echo "book|terms|gain|variance ratio|ms longer"
sql -c "SELECT number, title, round(gain::numeric, 2), round(variance_ratio::numeric, 1), round(1000 * longer)
        FROM gains ORDER BY gain LIMIT 6"
report "Books with an error to compare" "$(sql -c "SELECT count(*) FROM gains")" books
report "Median gain" "$(sql -c "SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY gain) FROM gains")" times
report "Least gain" "$(sql -c "SELECT min(gain) FROM gains")" times "at least" 1
