-- Shares, changes and new deals, against exact figures from test/constants/allocation_exact.py.
\pset format unaligned
SET client_min_messages = warning;
CREATE FUNCTION pg_temp.covers(value float8, error float8, exact float8) RETURNS boolean
    RETURN abs(value - exact) <= 4.5 * error + 1e-5 * abs(exact);

-- Retail beside corporates: every loan is within 3%, and the columns add up.
CREATE TEMP TABLE two_sectors AS
SELECT portfolio(CASE WHEN i <= 2000
                      THEN loan(i, 1, 1, pd => 0.03, rho => 0.04, sector => 'retail'::text)
                      ELSE loan(i, 10, 1, pd => 0.0005, rho => 0.45, sector => 'corp'::text) END) AS loans,
       credit_model(factors => to_matrix('{{1,0.3},{0.3,1}}', '{retail,corp}')) AS model
FROM generate_series(1, 2200) AS i;
CREATE TEMP TABLE shares AS
SELECT a.*, CASE WHEN id::int <= 2000 THEN 0.077576 ELSE 0.72561 END AS exact
FROM two_sectors, capital_allocation(loans, model) AS a;
SELECT max(abs(shortfall / exact - 1)) < 0.03 AS within,
       bool_and(pg_temp.covers(shortfall, shortfall_std_error, exact)) AS covered
FROM shares;
SELECT abs(sum(s.expected_loss) - r.expected_loss) < 1e-9 AS mean,
       abs(sum(shortfall) - expected_shortfall) < 1e-9 AS shortfall,
       abs(sum(s.value_at_risk) - r.value_at_risk) < 1e-9 AS value_at_risk,
       abs(sum(s.economic_capital) - r.economic_capital) < 1e-9 AS capital
FROM shares AS s, (SELECT r.* FROM two_sectors, portfolio_risk(loans, model) AS r) AS r
GROUP BY r.expected_loss, expected_shortfall, r.value_at_risk, r.economic_capital;

-- One huge name, over more scenarios than one block holds. It is never in a loss at the quantile.
SELECT id, pg_temp.covers(shortfall, shortfall_std_error, exact) AS covered,
       shortfall_std_error < 0.01 * exact AS precise, round(value_at_risk) AS value_at_risk
FROM capital_allocation(
         (SELECT portfolio(CASE i WHEN 0 THEN loan(i, 5000, 1, pd => 1e-5, rho => 0.25, segment => 'huge'::text)
                                  ELSE loan(i, 1, 1, pd => 0.01, rho => 0.15) END)
          FROM generate_series(0, 1000) AS i), scenarios => 140000, per => 'segment'),
     LATERAL (SELECT CASE id WHEN 'huge' THEN 50 ELSE 136.757 END AS exact) AS e;

-- Atoms. Independent obligors lose 1 + 2 with chance 0.2 and 3 with chance 0.1, so the book loses 6
-- with chance 0.02 and 3 with 0.26. Given 3, the first has defaulted with chance 0.18 / 0.26.
CREATE TEMP TABLE lumpy AS
SELECT portfolio(loan(id, id, 1, pd => pd, rho => 0, obligor => obligor)) AS loans
FROM (VALUES (1, 0.2, 'a'::text), (2, 0.2, 'a'), (3, 0.1, NULL)) AS v(id, pd, obligor);
SELECT per, a.id, pg_temp.covers(value_at_risk, var_std_error, size * at_quantile) AS value_at_risk,
       pg_temp.covers(shortfall, shortfall_std_error, size * (0.2 + 0.8 * at_quantile)) AS shortfall,
       var_std_error < 0.02 * size AS precise
FROM lumpy, unnest('{loan,obligor}'::text[]) AS per,
     capital_allocation(loans, level => 0.9, scenarios => 20000, per => per) AS a
JOIN (VALUES ('1', 1, 18 / 26.0), ('2', 2, 18 / 26.0), ('a', 3, 18 / 26.0), ('3', 3, 8 / 26.0))
     AS exact(id, size, at_quantile) USING (id)
ORDER BY 1, 2;

-- One more deal adds 0.201 to a shortfall of 435.529.
CREATE TEMP TABLE four_sectors AS
SELECT portfolio(deal) FILTER (WHERE i > 0) AS before, portfolio(deal) AS after,
       credit_model(factors => to_matrix('{{1,.4,.4,.4},{.4,1,.4,.4},{.4,.4,1,.4},{.4,.4,.4,1}}',
                                         '{0,1,2,3}')) AS model
FROM generate_series(0, 3000) AS i,
     loan(i, CASE i WHEN 0 THEN 5 ELSE (ARRAY[10, 4, 2])[i % 3 + 1] END, 1, rho => 0.2, sector => i % 4,
          pd => CASE i WHEN 0 THEN 0.0025 ELSE (ARRAY[0.0003, 0.002, 0.01])[i % 3 + 1] END) AS deal;
CREATE TEMP TABLE changes AS
SELECT c.* FROM four_sectors, risk_change(before, after, model) AS c;
SELECT measure, abs(after - before - change) < 1e-9 AS consistent FROM changes;
SELECT abs(change / 0.201 - 1) < 0.05 AS within, pg_temp.covers(change, std_error, 0.201) AS covered
FROM changes WHERE measure = 'expected_shortfall';
CREATE TEMP TABLE stored AS SELECT loss_tail(before, model) AS tail FROM four_sectors;
SELECT expected_loss, abs(shortfall / 0.201 - 1) < 0.05 AS within,
       pg_temp.covers(shortfall, std_error, 0.201) AS covered
FROM stored, marginal_capital(tail, loan(0, 5, 1, pd => 0.0025, rho => 0.2, sector => 0));

-- Read in slices from the table, or whole from its text, a tail gives the same.
SELECT marginal_capital(tail, deal) = marginal_capital(tail::text::creditmat_loss_tail, deal) AS same
FROM stored, loan(0, 5, 1, pd => 0.01, sector => 1, lgd_sd => 0) AS deal;

-- The lumpy book's shortfall is 3.6. A third loan of 1 to obligor a makes its losses 7, 4 and 3, and
-- the shortfall 4.6. To a new obligor, the losses 7, 6 and 4 have chances 0.004, 0.016 and 0.052,
-- and 3 fills the tail: 4.16.
SELECT obligor, pg_temp.covers(shortfall, std_error, added) AS covered, expected_loss
FROM (SELECT loss_tail(loans, level => 0.9, scenarios => 20000) AS tail FROM lumpy) AS t,
     (VALUES ('a'::text, 1), ('b', 0.56)) AS v(obligor, added),
     marginal_capital(tail, loan(4, 1, 1, pd => 0.2, rho => 0, obligor => obligor));

-- An obligor too small for its own losses to be stored.
CREATE TEMP TABLE granular AS
SELECT portfolio(deal) FILTER (WHERE i > 0) AS before, portfolio(deal) AS after
FROM generate_series(0, 1000) AS i,
     loan(i, 1, 1, pd => 0.01, rho => 0.2, obligor => greatest(i, 1)) AS deal;
SELECT pg_temp.covers(m.shortfall, sqrt(m.std_error ^ 2 + c.std_error ^ 2), c.change) AS agree
FROM granular AS g, risk_change(g.before, g.after, scenarios => 20000) AS c,
     marginal_capital(loss_tail(g.before, scenarios => 20000, seed => 1),
                      loan(0, 1, 1, pd => 0.01, rho => 0.2, obligor => 1)) AS m
WHERE measure = 'expected_shortfall';

-- Shares add up even where a run has drawn too few defaults to fill the tail, or too many.
SET client_min_messages = error; -- The level lies at a jump, of which most seeds warn.
SELECT bool_and(abs(a.shortfall - r.expected_shortfall) < 1e-9
                AND abs(a.value_at_risk - r.value_at_risk) < 1e-9) AS add_up
FROM (SELECT portfolio(loan(1, 7, 1, pd => 0.101, rho => 0)) AS loans) AS one,
     generate_series(1, 12) AS seed,
     capital_allocation(loans, level => 0.9, scenarios => 1000, seed => seed, sampling => 'plain') AS a,
     portfolio_risk(loans, levels => '{0.9}', scenarios => 1000, seed => seed, sampling => 'plain') AS r;
RESET client_min_messages;

-- Nothing changes between a book and itself, and one scenario has no error.
SELECT measure, change, std_error
FROM lumpy, risk_change(loans, loans, level => 0.9, scenarios => 2000);
SET client_min_messages = error;
SELECT id, shortfall_std_error, var_std_error FROM lumpy, capital_allocation(loans, scenarios => 1);

SELECT test.error(query) FROM unnest(ARRAY[
    $$SELECT capital_allocation(loans, per => 'desk') FROM lumpy$$,
    $$SELECT risk_change(loans, loans, level => 1) FROM lumpy$$,
    $$SELECT loss_tail(loans, scenarios => 0) FROM lumpy$$,
    $$SELECT marginal_capital(tail, loan(0, 5, 1, pd => 0.01, sector => 'ships'::text)) FROM stored$$,
    $$SELECT marginal_capital(loss_tail(loans, scenarios => 99), loan(1, 1, 1, pd => 0.2, obligor => 'a'::text)) FROM lumpy$$,
    $$SELECT marginal_capital(loss_tail(loans, scenarios => 99), loan(9, 1, 1, pd => 0.2, loadings => '{0.3,0.3}')) FROM lumpy$$,
    $$SELECT left(tail::text, 4000)::creditmat_loss_tail FROM stored$$]) AS query;
