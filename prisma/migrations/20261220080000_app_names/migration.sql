ALTER TABLE "provider"."trusted_lists" ADD COLUMN     "names" TEXT[] DEFAULT ARRAY[]::TEXT[];
