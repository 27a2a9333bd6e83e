-- AlterTable
ALTER TABLE "provider"."reviews" ADD COLUMN     "dispute" TEXT,
ADD COLUMN     "disputedAt" TIMESTAMPTZ(3);
