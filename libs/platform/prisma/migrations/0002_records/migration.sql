CREATE TABLE "record_set" (
    "dataset_id" TEXT NOT NULL,
    "sequence" BIGINT NOT NULL,
    "partial" INTEGER NOT NULL,
    "activities" INTEGER NOT NULL,
    "base_url" TEXT NOT NULL,
    "base_graph" TEXT,

    CONSTRAINT "record_set_pkey" PRIMARY KEY ("dataset_id")
);

CREATE TABLE "current_record" (
    "dataset_id" TEXT NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "position" INTEGER NOT NULL,

    CONSTRAINT "current_record_pkey" PRIMARY KEY ("dataset_id", "id")
);

CREATE TABLE "activity" (
    "dataset_id" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "version" TEXT NOT NULL,
    "record_id" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "time" TIMESTAMPTZ(3) NOT NULL,
    "type" TEXT,
    "checksum" TEXT,
    "document" TEXT,

    CONSTRAINT "activity_pkey" PRIMARY KEY ("dataset_id", "position")
);

CREATE TABLE "feed_entry" (
    "dataset_id" TEXT NOT NULL,
    "feed" TEXT NOT NULL,
    "ordinal" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,

    CONSTRAINT "feed_entry_pkey" PRIMARY KEY ("dataset_id", "feed", "ordinal")
);

CREATE INDEX "activity_version_idx" ON "activity"("version");
