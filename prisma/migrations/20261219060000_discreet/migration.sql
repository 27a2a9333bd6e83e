ALTER TABLE "consumer"."gates" ADD COLUMN     "discreet" BOOLEAN NOT NULL DEFAULT false;
