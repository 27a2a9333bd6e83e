ALTER TABLE "provider"."requests" ADD COLUMN     "doubtedAt" TIMESTAMPTZ(3);

CREATE TABLE "provider"."trust" (
    "id" TEXT NOT NULL,
    "current" JSONB NOT NULL,
    "widest" JSONB NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,
    "seenAt" TIMESTAMPTZ(3) NOT NULL,
    "sweepUntil" TIMESTAMPTZ(3),

    CONSTRAINT "trust_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "requests_state_doubtedAt_idx" ON "provider"."requests"("state", "doubtedAt");
