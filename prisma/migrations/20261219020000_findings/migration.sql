ALTER TABLE "consumer"."gates" ADD COLUMN     "heldSince" TIMESTAMPTZ(3),
ADD COLUMN     "heldUntil" TIMESTAMPTZ(3);

ALTER TABLE "consumer"."members" ADD COLUMN     "pruneAt" TIMESTAMPTZ(3) DEFAULT CURRENT_TIMESTAMP;

ALTER TABLE "consumer"."seats" ADD COLUMN     "byProof" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "forced" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "consumer"."requests" ADD COLUMN     "promised" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "retryAt" TIMESTAMPTZ(3);

ALTER TABLE "provider"."people" ADD COLUMN     "cautioned" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "provider"."evidence" ADD COLUMN     "assurance" TEXT,
ADD COLUMN     "issuer" TEXT;

CREATE TABLE "consumer"."erasures" (
    "marker" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "erasures_pkey" PRIMARY KEY ("marker")
);

CREATE TABLE "consumer"."names" (
    "domain" TEXT NOT NULL,
    "usedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "names_pkey" PRIMARY KEY ("domain")
);

CREATE TABLE "consumer"."dropped_providers" (
    "domain" TEXT NOT NULL,
    "since" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "dropped_providers_pkey" PRIMARY KEY ("domain")
);

CREATE TABLE "provider"."cautions" (
    "id" UUID NOT NULL,
    "marker" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "assurance" TEXT NOT NULL,
    "reviewer" TEXT,
    "issuer" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "cautions_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "erasures_at_idx" ON "consumer"."erasures"("at");

CREATE INDEX "cautions_marker_idx" ON "provider"."cautions"("marker");

CREATE INDEX "cautions_reviewer_idx" ON "provider"."cautions"("reviewer");

CREATE INDEX "cautions_source_issuer_idx" ON "provider"."cautions"("source", "issuer");

CREATE INDEX "cautions_createdAt_idx" ON "provider"."cautions"("createdAt");

CREATE INDEX "gates_heldUntil_idx" ON "consumer"."gates"("heldUntil");

CREATE INDEX "members_pruneAt_idx" ON "consumer"."members"("pruneAt");

CREATE INDEX "seats_credential_idx" ON "consumer"."seats"("credential");

CREATE INDEX "requests_retryAt_idx" ON "consumer"."requests"("retryAt");

CREATE INDEX "holders_expiresAt_idx" ON "consumer"."holders"("expiresAt");

CREATE INDEX "telegram_updates_receivedAt_idx" ON "consumer"."telegram_updates"("receivedAt");

CREATE INDEX "evidence_account_idx" ON "provider"."evidence"("account");

CREATE INDEX "evidence_source_issuer_idx" ON "provider"."evidence"("source", "issuer");

CREATE INDEX "evidence_credential_idx" ON "provider"."evidence"("credential");

CREATE INDEX "inbox_expiresAt_idx" ON "provider"."inbox"("expiresAt");

CREATE INDEX "asked_ages_expiresAt_idx" ON "provider"."asked_ages"("expiresAt");

CREATE INDEX "counters_expiresAt_idx" ON "provider"."counters"("expiresAt");

CREATE INDEX "telegram_updates_receivedAt_idx" ON "provider"."telegram_updates"("receivedAt");

-- The entries that a moderator made. Prisma's schema cannot express it.
CREATE INDEX "audit_entries_by_idx" ON consumer.audit_entries ((details ->> 'by')) WHERE details ->> 'by' IS NOT NULL;

UPDATE provider.evidence SET issuer = coalesce(credential::json ->> 'issuer', '') WHERE source = 'credential';

UPDATE consumer.seats s SET "byProof" = true, "dueAt" = least("dueAt", now())
WHERE basis IS NULL AND provider NOT LIKE 'demand:%' AND (
  -- An admission that was carried over from another gate does not say how it was made.
  SELECT details ->> 'via' FROM consumer.audit_entries
  WHERE member = s."memberId" AND kind = 'admitted' AND details ? 'via' AND at <= s."admittedAt" + interval '1 second'
  ORDER BY seq DESC LIMIT 1) = 'proof';

UPDATE consumer.seats s SET forced = true, "dueAt" = now() FROM consumer.members m
WHERE m.id = s."memberId" AND m.erased AND s.pending;

-- The names that earlier answers were addressed to, read from their tokens.
INSERT INTO consumer.names (domain)
SELECT DISTINCT domain FROM (
  SELECT convert_from(decode(rpad(translate(token, '-_', '+/'), (length(token) + 3) / 4 * 4, '='), 'base64'), 'UTF8')::json
    -> 'audience' ->> 'consumerDomain' AS domain
  FROM (SELECT details -> 'proof' ->> 'token' AS token FROM consumer.audit_entries WHERE kind = 'admitted') tokens
) domains WHERE domain IS NOT NULL;
