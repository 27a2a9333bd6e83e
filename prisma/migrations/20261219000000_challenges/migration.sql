ALTER TABLE "credentials"."challenges" ADD COLUMN     "account" TEXT,
ADD COLUMN     "locale" TEXT,
ADD COLUMN     "scope" TEXT;

CREATE TABLE "consumer"."challenges" (
    "nonce" TEXT NOT NULL,
    "account" TEXT,
    "scope" TEXT,
    "locale" TEXT,
    "used" BOOLEAN NOT NULL DEFAULT false,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "challenges_pkey" PRIMARY KEY ("nonce")
);

CREATE TABLE "provider"."challenges" (
    "nonce" TEXT NOT NULL,
    "account" TEXT,
    "scope" TEXT,
    "locale" TEXT,
    "used" BOOLEAN NOT NULL DEFAULT false,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "challenges_pkey" PRIMARY KEY ("nonce")
);

CREATE INDEX "challenges_expiresAt_idx" ON "consumer"."challenges"("expiresAt");

CREATE INDEX "challenges_account_idx" ON "consumer"."challenges"("account");

CREATE INDEX "challenges_expiresAt_idx" ON "provider"."challenges"("expiresAt");

CREATE INDEX "challenges_account_idx" ON "provider"."challenges"("account");

INSERT INTO consumer.challenges (nonce, account, scope, "expiresAt")
SELECT r.id, m.account, s.id, r."expiresAt"
FROM consumer.requests r JOIN consumer.seats s ON s.id = r."seatId" JOIN consumer.members m ON m.id = s."memberId"
WHERE r."openKey" = 'challenge';
DELETE FROM consumer.requests WHERE "openKey" = 'challenge';

INSERT INTO provider.challenges (nonce, account, "expiresAt")
SELECT id, account, "expiresAt" FROM provider.drafts WHERE kind = 'challenge';
DELETE FROM provider.drafts WHERE kind = 'challenge';
