CREATE TABLE "provider"."trusted_lists" (
    "url" TEXT NOT NULL,
    "sequence" INTEGER NOT NULL,
    "issuedAt" TIMESTAMPTZ(3) NOT NULL,
    "nextUpdate" TIMESTAMPTZ(3) NOT NULL,
    "signer" TEXT NOT NULL,
    "certificates" TEXT[],

    CONSTRAINT "trusted_lists_pkey" PRIMARY KEY ("url")
);
