/* JSON as Earglobe writes and stores it. */
#pragma once

#include <json-glib/json-glib.h>

#include "eg-error.h"

/* Sets a number rounded to `decimals`, or null if it is not finite, as the level of silence is. */
void eg_json_set_rounded (JsonObject *object, const char *key, double value, int decimals);

/* An array of two finite numbers. */
void eg_json_set_pair (JsonObject *object, const char *key, double first, double second,
                       int decimals);

/* Sets text that may hold any bytes, such as a file's name. */
void eg_json_set_text (JsonObject *object, const char *key, const char *text);

void eg_json_set_text_or_null (JsonObject *object, const char *key, const char *text);
void eg_json_set_texts (JsonObject *object, const char *key, const char *const *texts, int count);

/* Adds an empty member or element and lends it to the caller. */
JsonArray *eg_json_add_array (JsonObject *object, const char *key);
JsonObject *eg_json_add_object (JsonObject *object, const char *key);
JsonObject *eg_json_append_object (JsonArray *array);

/* Indented, with numbers in their shortest form and a final newline. Free with g_free. */
char *eg_json_to_text (JsonObject *object);

/* A file of ours: an object whose "format" and "version" say what it is. */
JsonObject *eg_json_document_new (const char *format, int version);

/* Refuses another format, and a version above `version`. */
JsonObject *eg_json_document_read (const char *path, const char *format, int version,
                                   GError **error);

/* NAN and NULL where the member is missing or of another type. */
double eg_json_get_number (JsonObject *object, const char *key);
const char *eg_json_get_text (JsonObject *object, const char *key);
