/* What the readers of footage see of it. */
#pragma once

#include "eg-footage.h"
#include "eg-rig-track.h"
#include "eg-stitcher.h"

struct EgFootage {
  EgFootageInfo info;
  GStrv paths;
  GArray *sources; /* of EgRigSource */
  EgStitcher *stitcher;
};
