/* Our parsers, each with what must hold for any bytes. libFuzzer and the tests call the same. */
#pragma once

#include "eg-error.h"

/* Gives the bytes to each reader of one kind of file, and returns whether any took them. It aborts
 * where a reader breaks its promise, and writes files in the working folder. */
typedef bool EgFuzzFunc (const char *bytes, size_t size);

EgFuzzFunc eg_fuzz_tables, eg_fuzz_wav, eg_fuzz_tags, eg_fuzz_mp4, eg_fuzz_meshes, eg_fuzz_rigs,
    eg_fuzz_projects, eg_fuzz_shards, eg_fuzz_pictures;

typedef struct {
  const char *name; /* also of its folder in cases/ */
  EgFuzzFunc *run;
} EgFuzzTarget;

/* Ended by a row without a name. */
const EgFuzzTarget *eg_fuzz_targets (void);

/* A reader succeeds or says why not, never both. Clears the error and returns `is_taken`. */
bool eg_fuzz_outcome (bool is_taken, GError **error);
