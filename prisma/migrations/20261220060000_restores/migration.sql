ALTER TABLE "consumer"."seats" ADD COLUMN     "basisLost" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "consumer"."basis_checks" (
    "provider" TEXT NOT NULL,
    "restoredAt" TEXT,
    "after" TEXT,

    CONSTRAINT "basis_checks_pkey" PRIMARY KEY ("provider")
);

CREATE TABLE "provider"."restores" (
    "at" TIMESTAMPTZ(3) NOT NULL,
    "checkedBy" TEXT[],

    CONSTRAINT "restores_pkey" PRIMARY KEY ("at")
);

CREATE TABLE "provider"."withdrawn_answers" (
    "consumer" TEXT NOT NULL,
    "id" UUID NOT NULL,
    "keepUntil" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "withdrawn_answers_pkey" PRIMARY KEY ("consumer","id")
);

CREATE INDEX "withdrawn_answers_keepUntil_idx" ON "provider"."withdrawn_answers"("keepUntil");

INSERT INTO "provider"."withdrawn_answers"
SELECT "consumer", "id", "keepUntil" FROM "provider"."requests" WHERE "state" = 'withdrawn' AND "answer";

-- Both sides page through answers in the order of their ids' bytes.
CREATE INDEX "requests_standing_idx" ON "provider"."requests"("consumer", "id") WHERE "state" = 'shared' AND "answer";
CREATE INDEX "seats_basis_order_idx" ON "consumer"."seats"("basis" COLLATE "C") WHERE "basis" IS NOT NULL;
