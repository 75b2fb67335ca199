-- Runs the statements in bench.schedule in order, so that one warm connection times them all.
-- Transactions alternate between fetching a statement and running it: in the log, transaction
-- 2n + 1 is statement n alone. Start with -D step=0.
\set step :step + 1
\if :step = 1
  DECLARE steps CURSOR WITH HOLD FOR SELECT statement FROM bench.schedule ORDER BY number;
\elif :step % 2 = 0
  FETCH steps \gset
\else
  :statement;
\endif
