-- One row a table, from the system catalogue alone.
SELECT
  c.relname AS name,
  format(
    E'CREATE TABLE %s (\n  %s\n);',
    c.oid::regclass,
    array_to_string(
      ARRAY(
        SELECT concat_ws(
          ' ',
          quote_ident(a.attname),
          format_type(a.atttypid, a.atttypmod),
          CASE WHEN a.attnotnull THEN 'NOT NULL' END,
          'DEFAULT ' || pg_get_expr(d.adbin, d.adrelid)
        )
        FROM pg_attribute a
        LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
        WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
        ORDER BY a.attnum
      ) || ARRAY(
        SELECT pg_get_constraintdef(k.oid)
        FROM pg_constraint k
        WHERE k.conrelid = c.oid AND k.contype IN ('p', 'u', 'f', 'c')
        ORDER BY k.conname
      ),
      E',\n  '
    )
  ) AS definition
FROM pg_class c
JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'p')
  AND NOT c.relispartition
  AND n.nspname !~ '^pg_'
  AND n.nspname <> 'information_schema'
ORDER BY pg_table_is_visible(c.oid), 1
LIMIT 5000
