-- Prisma's adapter writes and reads times without an offset. Under a local zone, Postgres therefore stored each
-- UTC time as if it were local. Sessions now run in UTC, so this moves those times to where they belong.

CREATE FUNCTION pg_temp.canonical(value jsonb) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RETURN CASE jsonb_typeof(value)
    WHEN 'object' THEN '{' || coalesce((
      SELECT string_agg(to_jsonb(e.key)::text || ':' || pg_temp.canonical(e.value), ',' ORDER BY e.key COLLATE "C")
      FROM jsonb_each(canonical.value) e), '') || '}'
    WHEN 'array' THEN '[' || coalesce((
      SELECT string_agg(pg_temp.canonical(e.item), ',' ORDER BY e.n)
      FROM jsonb_array_elements(canonical.value) WITH ORDINALITY e (item, n)), '') || ']'
    ELSE value::text END;
END $$;

-- A time in the hour that daylight saving skips was stored as the hour after. The entry's hash says which it was.
CREATE FUNCTION pg_temp.time_of(e consumer.audit_entries) RETURNS timestamp LANGUAGE plpgsql AS $$
DECLARE
  skipped timestamp;
BEGIN
  FOR skipped IN SELECT e.at::timestamp - minutes * interval '1 minute' FROM unnest(ARRAY[30, 60, 120]) minutes LOOP
    CONTINUE WHEN skipped::timestamptz <> e.at;
    IF e.hash = translate(encode(sha256(convert_to(pg_temp.canonical(jsonb_build_object(
      'communityId', e."communityId", 'seq', e.seq, 'at', to_char(skipped, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'),
      'kind', e.kind, 'member', e.member, 'details', e.details, 'previous', e.previous)), 'UTF8')), 'base64'), '+/=', '-_')
    THEN RETURN skipped;
    END IF;
  END LOOP;
  RETURN e.at::timestamp;
END $$;

DO $$
DECLARE
  moved record;
BEGIN
  IF current_setting('timezone') ~* '^(Etc/)?(UTC|UCT|GMT|Universal|Zulu)$' THEN RETURN; END IF;

  ALTER TABLE consumer.audit_entries DISABLE TRIGGER append_only;
  UPDATE consumer.audit_entries e SET at = pg_temp.time_of(e) AT TIME ZONE 'UTC';
  ALTER TABLE consumer.audit_entries ENABLE TRIGGER append_only;

  FOR moved IN
    SELECT format('%I.%I', table_schema, table_name) AS name,
      string_agg(format('%1$I = %1$I::timestamp AT TIME ZONE %2$L', column_name, 'UTC'), ', ') AS changes
    FROM information_schema.columns
    WHERE table_schema IN ('consumer', 'provider', 'credentials') AND udt_name = 'timestamptz'
      -- Apart from the audit, these were written with an offset or by Postgres itself, and are right already.
      AND table_name NOT IN ('audit_entries', 'telegram_updates') AND column_name NOT IN ('admittedAt', 'admittedUntil')
    GROUP BY 1
  LOOP
    EXECUTE format('UPDATE %s SET %s', moved.name, moved.changes);
  END LOOP;
END $$;

DROP FUNCTION pg_temp.time_of, pg_temp.canonical;
