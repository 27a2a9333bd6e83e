CREATE TYPE "consumer"."Waiting" AS ENUM ('outside', 'inside', 'commenting');

CREATE TYPE "consumer"."Stage" AS ENUM ('screening', 'arrived', 'held', 'asked', 'unreached', 'dismissed');

CREATE TYPE "consumer"."Hold" AS ENUM ('muted', 'banned');

DROP INDEX "consumer"."seats_gateId_idx";

ALTER TABLE "consumer"."communities" ADD COLUMN     "loggedSeq" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "loggingSeq" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "consumer"."members" ADD COLUMN     "name" TEXT;

ALTER TABLE "consumer"."seats" ADD COLUMN     "hold" "consumer"."Hold",
ADD COLUMN     "interim" TEXT,
ADD COLUMN     "newsAt" TIMESTAMPTZ(3),
ADD COLUMN     "priority" INTEGER NOT NULL DEFAULT 10,
ADD COLUMN     "refused" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "stage" "consumer"."Stage",
ALTER COLUMN "waiting" TYPE "consumer"."Waiting" USING "waiting"::"consumer"."Waiting";

ALTER TABLE "consumer"."seats" RENAME COLUMN "promptId" TO "messageId";
ALTER TABLE "consumer"."seats" ADD COLUMN "promptId" UUID;

ALTER TABLE "consumer"."revocations" ADD COLUMN     "ban" TEXT;

CREATE TABLE "consumer"."troubles" (
    "communityId" UUID NOT NULL,
    "subject" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "since" TIMESTAMPTZ(3) NOT NULL,
    "quietSince" TIMESTAMPTZ(3),

    CONSTRAINT "troubles_pkey" PRIMARY KEY ("communityId","subject","kind")
);

CREATE TABLE "consumer"."prompts" (
    "id" UUID NOT NULL,
    "gateId" UUID NOT NULL,
    "channel" TEXT NOT NULL,
    "messageId" TEXT NOT NULL,
    "thread" TEXT,
    "postedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "prompts_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "prompts_gateId_idx" ON "consumer"."prompts"("gateId");

CREATE INDEX "gates_recheckAt_idx" ON "consumer"."gates"("recheckAt");

CREATE INDEX "seats_gateId_dueAt_idx" ON "consumer"."seats"("gateId", "dueAt");

CREATE INDEX "seats_stage_idx" ON "consumer"."seats"("stage");

CREATE INDEX "seats_promptId_idx" ON "consumer"."seats"("promptId");

ALTER TABLE "consumer"."troubles" ADD CONSTRAINT "troubles_communityId_fkey" FOREIGN KEY ("communityId") REFERENCES "consumer"."communities"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "consumer"."prompts" ADD CONSTRAINT "prompts_gateId_fkey" FOREIGN KEY ("gateId") REFERENCES "consumer"."gates"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "consumer"."seats" ADD CONSTRAINT "seats_promptId_fkey" FOREIGN KEY ("promptId") REFERENCES "consumer"."prompts"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- Entries that were not posted yet have a job each.
UPDATE consumer.communities SET "loggedSeq" = "auditSeq";

INSERT INTO consumer.troubles ("communityId", subject, kind, since)
SELECT "communityId", id, fault, coalesce("faultSince", now()) FROM consumer.gates WHERE fault IS NOT NULL;

-- The link of a gate that is off is revoked.
UPDATE consumer.gates SET "recheckAt" = now() WHERE NOT enabled AND "inviteLink" IS NOT NULL;

INSERT INTO consumer.prompts (id, "gateId", channel, "messageId", "postedAt")
SELECT s.id, g.id, g.channel, s."messageId", coalesce(s."askedAt", now())
FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId" WHERE s."messageId" IS NOT NULL;

UPDATE consumer.seats SET
  stage = (CASE WHEN waiting IS NULL THEN NULL WHEN "askedAt" IS NULL THEN 'arrived' ELSE 'asked' END)::consumer."Stage",
  "promptId" = CASE WHEN waiting IS NOT NULL AND "messageId" IS NOT NULL THEN id END,
  hold = (CASE WHEN muted THEN 'muted' END)::consumer."Hold",
  "newsAt" = CASE WHEN news IS NOT NULL THEN now() END,
  "dueAt" = CASE WHEN muted AND waiting IS NULL THEN coalesce("dueAt", now()) ELSE "dueAt" END
WHERE waiting IS NOT NULL OR muted OR news IS NOT NULL;

ALTER TABLE consumer.seats DROP COLUMN "askedAt", DROP COLUMN muted, DROP COLUMN "messageId",
  ADD CONSTRAINT seats_newcomer_check CHECK ((waiting IS NULL) = (stage IS NULL)),
  ADD CONSTRAINT seats_admission_check CHECK (("admittedAt" IS NULL) = ("admittedUntil" IS NULL));
ALTER TABLE consumer.gates DROP COLUMN "faultSince";
