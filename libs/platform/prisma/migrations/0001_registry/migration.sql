CREATE TABLE "projection_cursor" (
    "projection" TEXT NOT NULL,
    "stream_id" TEXT NOT NULL,
    "sequence" BIGINT NOT NULL,

    CONSTRAINT "projection_cursor_pkey" PRIMARY KEY ("projection")
);

CREATE TABLE "ontology" (
    "prefix" TEXT NOT NULL,
    "namespace" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "owl" TEXT,
    "jsonld_context" TEXT,
    "triples" TEXT NOT NULL,
    "triple_count" INTEGER NOT NULL,
    "contribution" TEXT NOT NULL,

    CONSTRAINT "ontology_pkey" PRIMARY KEY ("prefix")
);

CREATE TABLE "context_version" (
    "id" TEXT NOT NULL,
    "document" TEXT NOT NULL,
    "sequence" BIGINT NOT NULL,

    CONSTRAINT "context_version_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "ontology_namespace_key" ON "ontology"("namespace");

CREATE UNIQUE INDEX "context_version_sequence_key" ON "context_version"("sequence");
