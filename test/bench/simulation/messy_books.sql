-- Small synthetic books with every term that the simulation knows, mixed at random.
\i docs/examples/published_matrices.sql

CREATE FUNCTION normal() RETURNS float8 RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());
CREATE FUNCTION one_of(choices anyarray) RETURNS anyelement LANGUAGE sql
    AS 'SELECT choices[1 + floor(random() * cardinality(choices))]';

CREATE FUNCTION messy_book(number int, OUT title text, OUT loans creditmat_portfolio, OUT model creditmat_model)
LANGUAGE plpgsql AS $$
DECLARE
    seeded text := setseed(number / 1000.0)::text || random();
    size int := one_of('{8,40,200,600,900}'::int[]);
    factors text[] := ARRAY(SELECT 'f' || generate_series(1, one_of('{1,2,4,12,30}'::int[])));
    width int := cardinality(factors);
    size_spread float8 := one_of('{0.3,1,2,3}'::float8[]);
    copula text := one_of('{normal,normal,normal,normal,normal,normal,t,t,gumbel,clayton}'::text[]);
    has_factors bool := copula IN ('normal', 't');
    stress text := CASE WHEN has_factors THEN one_of('{fixed,bounded,NULL,NULL,NULL,NULL}'::text[]) END;
    migrates bool := random() < 0.35;
    has_random_lgds bool := random() < 0.25;
    short_share float8 := CASE WHEN random() < 0.35 THEN 0.6 * random() ELSE 0 END;
    has_loadings bool := random() < 0.5 AND width > 2;
    tie text := one_of('{links,links,obligors,obligors,pools,NULL,NULL,NULL}'::text[]);
    usual_pd float8 := 10 ^ (-1.5 - 2.5 * random());
    usual_rho float8 := 0.05 + 0.45 * random();
    list creditmat_loan[];
    next creditmat_loan;
BEGIN
    title := concat_ws(', ', size || ' loans', width || ' factors', nullif(copula, 'normal'), stress,
                       CASE WHEN migrates THEN 'migration' END, CASE WHEN has_random_lgds THEN 'LGDs' END,
                       CASE WHEN short_share > 0 THEN 'hedges' END, tie);
    model := credit_model((SELECT m FROM matrices WHERE name = 'sp' AND migrates),
                          CASE WHEN migrates THEN 'migration' ELSE 'default' END,
                          lgd_correlation => 0.4 * (has_random_lgds AND has_factors)::int);
    IF has_factors THEN
        model := with_factors(model, factors[:1]);
        IF width > 1 THEN
            model := with_factors(model, factors[2:], array_fill('f1'::text, ARRAY[width - 1]),
                                  ARRAY(SELECT 1.2 * random() - 0.4 FROM generate_series(2, width)));
        END IF;
    END IF;
    model := CASE stress WHEN 'fixed' THEN stress_model(model, -2, 'f1')
                         WHEN 'bounded' THEN stress_model(model, factor => 'f1', upper => -1) ELSE model END;
    model := CASE copula WHEN 't' THEN with_copula(model, 't', df => 2 + 10 * random())
                         WHEN 'gumbel' THEN with_copula(model, 'gumbel', 1 + 0.5 * random())
                         WHEN 'clayton' THEN with_copula(model, 'clayton', 0.02 + 0.3 * random()) ELSE model END;
    FOR id IN 1..size LOOP
        next := loan(id, exp(size_spread * normal()), 0.2 + 0.4 * random(),
                     pd => least(0.3, usual_pd * exp(1.5 * normal())), rho => usual_rho * (0.5 + random()),
                     maturity => 1 + 6 * random(), sector => factors[1 + floor(random() ^ 2 * width)],
                     obligor => CASE tie WHEN 'obligors' THEN id / 3 ELSE id END,
                     lgd_sd => CASE WHEN has_random_lgds THEN 0.2 END);
        IF has_loadings THEN
            next := with_loadings(next, ARRAY['f1', one_of(factors[2:width / 2]), one_of(factors[width / 2 + 1:])],
                                  ARRAY[0.5 * random(), 0.7 + normal(), normal()]);
        END IF;
        list := list || CASE
            WHEN tie = 'links' AND id > 4 AND random() < 0.3
                THEN with_guarantor(next, one_of('{1,2,3,4}'::int[]), 0.5 + random() / 2)
            WHEN tie = 'links' AND id > 4 AND random() < 0.3 THEN with_parent(next, one_of('{1,2,3,4}'::int[]))
            WHEN tie = 'pools' AND random() < 0.1 THEN with_pool(next, 2 + floor(50 * random())::int)
            ELSE next END;
        IF random() < short_share THEN
            list[id] := with_short_position(list[id]);
        END IF;
    END LOOP;
    loans := (SELECT portfolio(one) FROM unnest(list) AS one);
END $$;

CREATE TABLE messy AS SELECT number, b.* FROM generate_series(1, :books) AS number, messy_book(number) AS b;

-- A row for each level: the mean over seeds of the shortfall's error squared, and of the time.
CREATE FUNCTION trial(book messy, sampling text, seeds int)
RETURNS TABLE (level float8, variance float8, seconds float8) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
BEGIN
    RETURN QUERY
    SELECT r.level, avg(r.es_std_error ^ 2), extract(epoch FROM max(clock_timestamp()) - started)::float8 / seeds
    FROM generate_series(1, seeds) AS seed,
         portfolio_risk(book.loans, book.model, '{0.999,0.9999}', 100000, seed, sampling) AS r
    GROUP BY 1;
END $$;
