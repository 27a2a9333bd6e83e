CREATE TABLE "installation"."backups" (
    "slot" INTEGER NOT NULL DEFAULT 1,
    "id" TEXT NOT NULL,
    "number" INTEGER NOT NULL DEFAULT 0,
    "day" TEXT,
    "place" TEXT,

    CONSTRAINT "backups_pkey" PRIMARY KEY ("slot")
);
