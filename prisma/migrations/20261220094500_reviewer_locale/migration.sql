ALTER TABLE "provider"."reviewers" ADD COLUMN     "locale" TEXT;
