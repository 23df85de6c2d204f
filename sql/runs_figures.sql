-- A run's figures, movement and stresses, against direct queries.
\pset tuples_only on
\pset format unaligned
\set SHOW_CONTEXT never
BEGIN;
CREATE EXTENSION creditmat_runs;
SET client_min_messages = error;
SET creditmat.threads = 1;

CREATE TABLE january AS
SELECT id AS loan_id, id / 2 AS obligor_id, ('{A,BBB,BB,B}'::text[])[1 + id / 2 % 4] AS rating,
       1000.0 * (1 + id % 7) AS ead, 0.3 + id % 3 / 10.0 AS lgd, 1.5 + id % 3 AS maturity, 0.05 AS coupon,
       CASE id / 2 % 3 WHEN 0 THEN 'Energy' ELSE 'Other' END AS sector, 'EUR' AS currency
FROM generate_series(2, 201) AS id;
CREATE FUNCTION pd(rating text) RETURNS float8 LANGUAGE sql RETURN matrix_get(test.published('sp'), rating, 'D');
CREATE FUNCTION rwa(l january) RETURNS float8 LANGUAGE sql
    RETURN l.ead * irb_risk_weight(pd(l.rating), l.lgd, l.maturity);
CREATE VIEW direct AS
SELECT portfolio(loan(loan_id, ead, lgd, rating, NULL, maturity, coupon, NULL, obligor_id, sector)) AS book,
       test.published('sp') AS sp FROM january;

CALL run_capital('2025-01-31', 'january', 'matrices', matrix_name => 'sp', scenarios => 1000, seed => 7, stresses => '{
    "year": {"factor_value": -2.33}, "cycle": {"cycle_z": -2.33, "cycle_rho": 0.2},
    "energy": {"downgrade": 1, "lgd_add": 0.1, "ead_factor": 2, "sector": "Energy"}, "none": {"pd_factor": 1}}');

-- Each loan.
SELECT count(*), test.near(max(abs(r.rwa - rwa(l))), 0, 1e-9),
       test.near(max(abs(standardised_rwa - l.ead * standardised_risk_weight(l.rating))), 0, 1e-9),
       test.near(max(abs(r.expected_loss - l.ead * l.lgd * greatest(pd(l.rating), 0.0005))), 0, 1e-9),
       test.near(max(abs(lifetime_loss - lifetime_loss(sp, l.rating, l.ead, l.lgd, l.maturity, coupon))), 0, 1e-9),
       test.near(max(abs(r.economic_capital - a.economic_capital)), 0, 1e-6)
FROM direct, capital_allocation(book, credit_model(sp), 0.999, 1000, 7) AS a
JOIN january AS l ON l.loan_id::text = a.id JOIN run_loans AS r ON r.loan_id = a.id;

-- The book. Loans, segments and obligors add up to it.
SELECT currency, loans, obligors, floor_factor, t.value_at_risk = r.value_at_risk,
       test.near(t.economic_capital, (SELECT sum(economic_capital) FROM run_loans), 1e-6),
       test.near(rwa, (SELECT sum(rwa) FROM run_segments), 1e-6), test.near(rwa, (SELECT sum(rwa) FROM run_obligors), 1e-6),
       test.near(rwa, (SELECT sum(rwa) FROM run_largest_obligors), 1e-6),
       test.near(capital, 0.08 * greatest(rwa, 0.6 * standardised_rwa), 1e-6),
       test.near(herfindahl, (SELECT sum(ead ^ 2) / sum(ead) ^ 2 FROM run_obligors), 1e-12),
       test.near((SELECT sum(probability) FROM run_loss_bins), 1, 1e-9)
FROM run_totals AS t, direct, portfolio_risk(direct.book, credit_model(sp), '{0.999}', 1000, 7) AS r;
SELECT (SELECT count(*) FROM run_migration), (SELECT count(*) FROM run_pd_curves WHERE horizon = 1 AND rank < 8);

-- Stresses.
SELECT stress, question, description, s.value_at_risk = r.value_at_risk
FROM direct, LATERAL (VALUES ('year', stress_model(credit_model(sp), -2.33)),
                             ('cycle', credit_model(conditional_matrix(sp, -2.33, 0.2)))) AS models (stress, model)
JOIN run_stresses AS s USING (stress), portfolio_risk(direct.book, model, '{0.999}', 1000, 7) AS r ORDER BY stress;
SELECT test.near(rwa, (SELECT sum(ead * irb_risk_weight(
           matrix_get(conditional_matrix(sp, -2.33, 0.2), rating, 'D'), lgd, maturity)) FROM january, direct), 1e-5)
FROM run_stresses WHERE stress = 'cycle';
SELECT test.near(rwa, (
    SELECT sum(CASE sector WHEN 'Other' THEN rwa(l) ELSE 2 * ead * irb_risk_weight(
               pd(('{BBB,BB,B,CCC}'::text[])[array_position('{A,BBB,BB,B}', rating)]), lgd + 0.1, maturity) END)
    FROM january AS l), 1e-6)
FROM run_stresses WHERE stress = 'energy';
SELECT test.near(rwa, base_rwa, 1e-6), test.near(model_expected_loss, base_model_expected_loss, 1e-6)
FROM run_stresses WHERE stress = 'none';

-- One change at a time is charged to its own cause, and to no other.
CREATE TABLE february (LIKE january);
CREATE FUNCTION causes(change text, regime text DEFAULT 'basel3', migration matrix DEFAULT test.published('sp'))
    RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM february;
    INSERT INTO february TABLE january;
    EXECUTE change;
    CALL run_capital('2025-02-28', 'february', migration => migration, regime => regime, scenarios => 1000, seed => 7,
                     replace => true);
    ASSERT (SELECT bool_and(abs(moved - (to_jsonb(b) ->> measure)::float8 + (to_jsonb(a) ->> measure)::float8) < 1e-7)
            FROM (SELECT measure, sum(amount) AS moved FROM capital_movement('2025-01-31', '2025-02-28') GROUP BY 1) AS m,
                 run_totals AS a, run_totals AS b WHERE a.as_of = '2025-01-31' AND b.as_of = '2025-02-28'), 'adds up';
    RETURN (SELECT coalesce(string_agg(format('%s %s%s', measure, CASE WHEN amount > 0 THEN '+' ELSE '-' END, cause), ', '), 'none')
            FROM capital_movement('2025-01-31', '2025-02-28') WHERE amount <> 0 AND cause <> 'simulation_noise');
END
$$;
SELECT causes('SELECT');
SELECT causes('DELETE FROM february WHERE loan_id < 20');
SELECT causes('INSERT INTO february VALUES (999, 999, ''BB'', 5000, 0.4, 2, 0.05, ''Other'', ''EUR'')');
SELECT causes('UPDATE february SET rating = ''B'' WHERE obligor_id = 2');
SELECT causes('UPDATE february SET lgd = lgd + 0.02');
SELECT causes('UPDATE february SET maturity = maturity - 0.1');
SELECT causes('SELECT', regime => 'basel2');
SELECT causes('SELECT', migration => conditional_matrix(test.published('sp'), -0.3, 0.02));
SELECT causes('UPDATE february SET ead = 1.1 * ead');
-- Every measure is proportional to size; the simulated one within 4 standard errors, which tell it from 0.
SELECT measure, test.near(amount / base, 0.1, 1e-12 + 4 * coalesce(m.std_error, 0) / base), coalesce(m.std_error, 0) < base / 50
FROM run_movement AS m, run_totals AS t, CAST(to_jsonb(t) ->> measure AS float8) AS base
WHERE t.as_of = '2025-01-31' AND cause = 'size' ORDER BY measure;

-- All at once, with a default and a loan that loses its rating.
SELECT causes($$
    DELETE FROM february WHERE loan_id < 8;
    UPDATE february SET ead = ead * 1.05, lgd = lgd - 0.01, maturity = maturity + 0.2,
        rating = CASE obligor_id WHEN 9 THEN 'D' WHEN 12 THEN 'NR' ELSE rating END;
    INSERT INTO february VALUES (999, 999, 'BB', 5000, 0.4, 2, 0.05, 'Other', 'EUR')$$) IS NOT NULL;
SELECT cause, test.near(amount, expected, 1e-6)
FROM capital_movement('2025-01-31', '2025-02-28') JOIN (VALUES
    ('repaid', (SELECT -sum(rwa(l)) FROM january AS l WHERE loan_id < 8)),
    ('size', (SELECT 0.05 * sum(rwa(l)) FROM january AS l WHERE loan_id >= 8)),
    ('ratings_and_pds', (SELECT 1.05 * sum(CASE obligor_id WHEN 12 THEN ead ELSE 0 END - rwa(l))
                         FROM january AS l WHERE obligor_id IN (9, 12))),
    ('model_or_rules', 0), ('new_business', 5000 * irb_risk_weight(pd('BB'), 0.4, 2))) AS known (cause, expected) USING (cause)
WHERE measure = 'rwa' ORDER BY cause;

-- A run between two others relinks their movement, and any pair can still be compared.
CREATE TABLE before AS SELECT * FROM capital_movement('2025-01-31', '2025-02-28');
CALL run_capital('2025-02-14', 'january', migration => test.published('sp'), scenarios => 1000, mode => 'migration');
SELECT DISTINCT to_char(earlier, 'MM-DD'), to_char(as_of, 'MM-DD') FROM run_movement ORDER BY 1;
SELECT count(*) FROM (TABLE before INTERSECT SELECT * FROM capital_movement('2025-01-31', '2025-02-28')) AS same;
SELECT DISTINCT mode FROM run_loss_bins WHERE as_of = '2025-02-14';
SELECT test.error($$SELECT capital_movement('2025-02-28', '2025-01-31')$$) LIKE '22023%';

-- A model of the user's own, with its matrix and two factors.
CREATE FUNCTION sectors() RETURNS creditmat_model LANGUAGE sql
    RETURN credit_model(test.published('sp'), 'migration', factors => to_matrix('{{1,0.5},{0.5,1}}', '{Energy,Other}'));
CALL run_capital('2025-01-31', 'january', book => 'sectors', model => sectors(), level => 0.99, scenarios => 1000,
                 stresses => '{"energy": {"factor": "Energy", "factor_value": -2}}');
SELECT mode, t.value_at_risk = base.value_at_risk, s.value_at_risk = stressed.value_at_risk
FROM run_totals AS t JOIN run_stresses AS s USING (run_id), direct,
     portfolio_risk(direct.book, sectors(), '{0.99}', 1000) AS base,
     portfolio_risk(direct.book, stress_model(sectors(), -2, 'Energy'), '{0.99}', 1000) AS stressed
WHERE t.book = 'sectors';

-- A replay needs the stored inputs alone, and sees a changed loan.
TRUNCATE january, february;
SELECT count(*), bool_and(same) FROM replay_run('2025-01-31');
UPDATE creditmat_run_inputs SET maturity = maturity + 1e-9 WHERE loan_id = '6';
SELECT string_agg(measure, ', ') FROM replay_run('2025-01-31') WHERE NOT same;

DELETE FROM creditmat_runs;
SELECT (SELECT count(*) FROM creditmat_run_inputs), (SELECT count(*) FROM creditmat_run_loans);
ROLLBACK;
