CREATE TYPE "consumer"."MoveIn" AS ENUM ('announced', 'ending', 'ended');

ALTER TABLE "consumer"."gates" ADD COLUMN     "listedSoFar" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "listedUpTo" TEXT,
ADD COLUMN     "moveIn" "consumer"."MoveIn",
ADD COLUMN     "moveInBy" TIMESTAMPTZ(3),
ADD COLUMN     "note" TEXT,
ADD COLUMN     "notice" TEXT,
ADD COLUMN     "noticeChannel" TEXT,
ADD COLUMN     "panel" TEXT,
ADD COLUMN     "removeRole" TEXT,
ADD COLUMN     "unchecked" INTEGER;

ALTER TABLE "consumer"."seats" ADD COLUMN     "extended" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "joinMessage" TEXT,
ADD COLUMN     "roleLost" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "secondsLeft" INTEGER,
ADD COLUMN     "spared" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "unchecked" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "verifyBy" TIMESTAMPTZ(3);

ALTER TABLE "consumer"."revocations" ADD COLUMN     "returnedAt" TIMESTAMPTZ(3),
ADD COLUMN     "returns" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "provider"."cautions" ADD COLUMN     "under" INTEGER NOT NULL DEFAULT 13;

ALTER TABLE "provider"."drafts" ADD COLUMN     "declined" TEXT,
ADD COLUMN     "takenBy" TEXT,
ADD COLUMN     "takenUntil" TIMESTAMPTZ(3);

CREATE TABLE "provider"."reviewers" (
    "id" UUID NOT NULL,
    "account" TEXT NOT NULL,
    "appointed" BOOLEAN,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "toldAt" TIMESTAMPTZ(3),

    CONSTRAINT "reviewers_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "reviewers_account_key" ON "provider"."reviewers"("account");

CREATE INDEX "gates_moveIn_idx" ON "consumer"."gates"("moveIn");

CREATE INDEX "gates_listedUpTo_idx" ON "consumer"."gates"("listedUpTo");

CREATE INDEX "seats_verifyBy_idx" ON "consumer"."seats"("verifyBy");

CREATE INDEX "drafts_kind_expiresAt_idx" ON "provider"."drafts"("kind", "expiresAt");
