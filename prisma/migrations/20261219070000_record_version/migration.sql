ALTER TABLE "provider"."people" ADD COLUMN     "version" INTEGER NOT NULL DEFAULT 0;
