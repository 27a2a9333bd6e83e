CREATE TABLE "provider"."yivi_schemes" (
    "signer" TEXT NOT NULL,
    "signedAt" TIMESTAMPTZ(3) NOT NULL,
    "filesHash" TEXT NOT NULL,
    "files" JSONB NOT NULL,

    CONSTRAINT "yivi_schemes_pkey" PRIMARY KEY ("signer")
);
