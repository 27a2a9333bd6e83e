-- A seat's state moves from its columns into one value, whatever the seat is in the middle of.
-- bots/consumer/seats/rules/state.ts describes that value.

ALTER TABLE "consumer"."communities" ADD COLUMN "stalls" JSONB NOT NULL DEFAULT '{}';

ALTER TABLE "consumer"."gates"
  ADD COLUMN "pausedMs" DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD COLUMN "reopenedAt" TIMESTAMPTZ(3);

CREATE TABLE "consumer"."pulses" (
    "name" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "pulses_pkey" PRIMARY KEY ("name")
);

ALTER TABLE "consumer"."seats"
  ADD COLUMN "kept" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "line" TEXT NOT NULL DEFAULT 'doors',
  ADD COLUMN "phase" TEXT NOT NULL DEFAULT 'out',
  ADD COLUMN "pressed" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "state" JSONB NOT NULL DEFAULT '{}';

-- Prompts used to go after a day, which left a muted newcomer with no button. They are asked again, and keep their deadline.
UPDATE consumer.seats s SET stage = 'held' FROM consumer.gates g
WHERE g.id = s."gateId" AND g.role = '' AND s.stage = 'asked' AND s.waiting <> 'outside' AND s."promptId" IS NULL;

CREATE FUNCTION "consumer"."ms"(TIMESTAMPTZ) RETURNS BIGINT LANGUAGE sql IMMUTABLE
  AS 'SELECT (extract(epoch FROM $1) * 1000)::bigint';

WITH facts AS (
  SELECT s.*, m."seenAt", g.role = '' AS chat,
    CASE
      WHEN s."admittedUntil" IS NOT NULL AND s.pending THEN 'entering'
      -- Only the audit says who is revoked: the revocation itself is under a keyed hash.
      WHEN s.pending AND g.role = '' AND s.hold IS DISTINCT FROM 'banned' AND (s.news = 'newsRevoked' OR 'revoked' = (
        SELECT kind FROM consumer.audit_entries
        WHERE member = s."memberId" AND kind IN ('revoked', 'lifted') ORDER BY seq DESC LIMIT 1)) THEN 'barred'
      WHEN s.pending THEN 'leaving'
      WHEN s.stage IS NOT NULL AND (s."admittedUntil" > s."joinedAt") IS NOT TRUE THEN 'newcomer'
      WHEN s."admittedUntil" IS NOT NULL THEN 'in'
      WHEN s.spared THEN 'spared'
      ELSE 'out'
    END AS "is",
    CASE WHEN s.stage IS NOT NULL THEN jsonb_build_object(
      'is', 'newcomer', 'where', s.waiting, 'stage', s.stage, 'deadline', consumer.ms(s.deadline),
      'timeLeft', s."secondsLeft" * 1000::bigint, 'extended', s.extended, 'unchecked', s.unchecked,
      'thread', CASE WHEN s.waiting = 'commenting' THEN s."replyTo" END, 'joinMessage', s."joinMessage") END AS newcomer,
    CASE
      WHEN s.hold = 'muted' THEN '[{"is": "restricted", "until": 0, "allowed": []}]'
      WHEN s.hold = 'banned' THEN '[{"is": "banned", "until": 0}]'
      -- A removal wiped a moderator's restriction, and got no further.
      WHEN s.restriction <> '' THEN '[null]'
    END::jsonb AS ours
  FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId" JOIN consumer.members m ON m.id = s."memberId"
)
UPDATE consumer.seats s SET
  state = jsonb_strip_nulls(jsonb_build_object(
    'phase', CASE f."is"
      WHEN 'newcomer' THEN f.newcomer
      WHEN 'entering' THEN jsonb_build_object('is', f."is", 'where', f.waiting, 'tidy', true,
        'step', CASE WHEN f.interim = 'newsApproving' THEN 'announced' END)
      WHEN 'in' THEN jsonb_build_object('is', f."is", 'roleLost', f."roleLost")
      WHEN 'barred' THEN jsonb_build_object('is', f."is", 'step', 'first')
      WHEN 'leaving' THEN jsonb_build_object('is', f."is", 'where', f.waiting, 'back', CASE WHEN NOT f.chat THEN f.newcomer END,
        'why', CASE WHEN f.forced THEN 'forced' WHEN f.unchecked THEN 'unchecked' ELSE 'ended' END)
      ELSE jsonb_build_object('is', f."is")
    END,
    'joinedAt', consumer.ms(f."joinedAt"),
    'carried', CASE WHEN f.stage IS NULL AND (f."secondsLeft" IS NOT NULL OR f.extended) THEN jsonb_build_object(
      'timeLeft', f."secondsLeft" * 1000::bigint, 'extended', f.extended, 'until', consumer.ms(f."seenAt" + interval '29 days')) END,
    'askedBy', consumer.ms(f."verifyBy"),
    'remindedOf', CASE WHEN f.reminded THEN consumer.ms(f."admittedUntil") END,
    'lookAt', CASE WHEN f.chat AND (f.ours IS NOT NULL OR f."is" = 'newcomer') THEN 0 END,
    'marks', CASE WHEN f.ours IS NOT NULL THEN jsonb_build_object(
      'ours', f.ours, 'theirs', nullif(f.restriction, '')::jsonb || '{"is": "restricted"}') END,
    'news', CASE WHEN f.news IS NOT NULL THEN jsonb_build_object('kind', f.news, 'at', consumer.ms(coalesce(f."newsAt", now())),
      'told', CASE WHEN f.interim IS NOT NULL THEN jsonb_build_array(f.interim) END) END,
    'urgency', nullif(f.priority, 10))),
  phase = CASE
    WHEN f."is" = 'barred' THEN 'barring'
    WHEN f."is" <> 'newcomer' THEN f."is"
    WHEN f.stage = 'held' AND f.waiting <> 'outside' THEN 'unprompted'
    ELSE f.stage::text
  END,
  line = CASE WHEN f."is" IN ('newcomer', 'out') THEN 'newcomers' WHEN f."is" = 'in' AND NOT f.reminded THEN 'messages' ELSE 'doors' END,
  kept = f."is" NOT IN ('out', 'spared') OR f.ours IS NOT NULL OR f."verifyBy" IS NOT NULL,
  pressed = f."admittedUntil" IS NOT NULL OR f.news IS NOT NULL OR f.extended OR f."replyTo" IS NOT NULL
    OR EXISTS (SELECT FROM consumer.requests WHERE "seatId" = f.id),
  "replyTo" = CASE WHEN f.waiting IS DISTINCT FROM 'commenting' THEN f."replyTo" END,
  deadline = CASE WHEN f."is" = 'newcomer' THEN f.deadline ELSE f."verifyBy" END,
  -- The rules look at these once, and say when they are due next.
  "dueAt" = CASE WHEN f."is" = 'newcomer' OR f.ours IS NOT NULL OR f."verifyBy" IS NOT NULL THEN 'epoch' ELSE f."dueAt" END
FROM facts f WHERE f.id = s.id;

DROP FUNCTION "consumer"."ms";

DROP INDEX "consumer"."seats_stage_idx";

DROP INDEX "consumer"."seats_verifyBy_idx";

ALTER TABLE "consumer"."seats"
  DROP COLUMN "extended",
  DROP COLUMN "failures",
  DROP COLUMN "forced",
  DROP COLUMN "hold",
  DROP COLUMN "interim",
  DROP COLUMN "joinMessage",
  DROP COLUMN "joinedAt",
  DROP COLUMN "news",
  DROP COLUMN "newsAt",
  DROP COLUMN "pending",
  DROP COLUMN "reminded",
  DROP COLUMN "restriction",
  DROP COLUMN "roleLost",
  DROP COLUMN "secondsLeft",
  DROP COLUMN "spared",
  DROP COLUMN "stage",
  DROP COLUMN "unchecked",
  DROP COLUMN "verifyBy",
  DROP COLUMN "waiting";

DROP TYPE "consumer"."Waiting";

DROP TYPE "consumer"."Stage";

DROP TYPE "consumer"."Hold";

CREATE INDEX "seats_phase_gateId_idx" ON "consumer"."seats"("phase", "gateId");

CREATE INDEX "seats_deadline_idx" ON "consumer"."seats"("deadline");
