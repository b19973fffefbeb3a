/* The packets of one stream of a clip, with their time stamps as stored: edit lists are left to the
 * caller, since libavformat rounds them to whole packets. */
#pragma once

#include <libavformat/avformat.h>

#include "eg-libav-io.h"

typedef enum {
  EG_CONTAINER_NONE,
  EG_CONTAINER_MP4, /* and QuickTime */
  EG_CONTAINER_MATROSKA,
  EG_CONTAINER_AVI,
} EgContainerKind;

typedef struct {
  const EgInputFile *input;
  EgContainerKind kind;
  AVFormatContext *format;
  AVStream *stream; /* the chosen one */
  AVPacket *packet; /* the last one read */
  EgLibavIo io;
} EgContainer;

EgContainerKind eg_container_of (const EgInputFile *input);

/* For people. */
const char *eg_container_name (const EgInputFile *input);

/* Whether the file is shorter than its structure says, or was never told its length. */
bool eg_container_is_cut (const EgInputFile *input);

/* Whether libavformat knows every packet's place, size and time without reading any. */
bool eg_container_has_whole_index (const EgInputFile *input);

/* Reads only the stream of this index, or none for -1. Borrows the input. */
EgContainer *eg_container_open (const EgInputFile *input, int stream, GError **error);
void eg_container_free (EgContainer *container);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgContainer, eg_container_free)

/* Reads the next whole packet; false where there is none. */
bool eg_container_next (EgContainer *container);

/* Fails if the system has refused a read. */
bool eg_container_check (const EgContainer *container, GError **error);
