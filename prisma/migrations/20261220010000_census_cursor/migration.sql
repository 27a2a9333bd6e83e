ALTER TABLE "consumer"."communities" ADD COLUMN     "censusAfter" TEXT;
