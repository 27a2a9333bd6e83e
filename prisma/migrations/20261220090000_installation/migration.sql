CREATE SCHEMA IF NOT EXISTS "installation";

CREATE TABLE "consumer"."signing_keys" (
    "spki" TEXT NOT NULL,

    CONSTRAINT "signing_keys_pkey" PRIMARY KEY ("spki")
);

CREATE TABLE "provider"."signing_keys" (
    "spki" TEXT NOT NULL,

    CONSTRAINT "signing_keys_pkey" PRIMARY KEY ("spki")
);

CREATE TABLE "installation"."identity" (
    "slot" INTEGER NOT NULL DEFAULT 1,
    "id" UUID NOT NULL,

    CONSTRAINT "identity_pkey" PRIMARY KEY ("slot")
);
