#pragma once

#include "config/config.h"
#include "server/inputs/wire.h"
#include "server/render/source_frame.h"

/// These functions decode all the channels of a patch, joined end to end, into the patch's region.
namespace dotlight::inputs {

void DecodePixels(const config::Patch& patch, Bytes channels, render::SourceRegion& region);

void DecodeDots(const config::Patch& patch, const config::Chip& chip, double gamma, Bytes channels,
                render::SourceRegion& region);

/// Decodes a control patch, whose channels are dimmer, effect, speed, red, green and blue. The
/// effect continues from its position in `region`, so that a change of speed causes no jump.
void DecodeControl(Bytes channels, TimePoint now, render::SourceRegion& region);

}  // namespace dotlight::inputs
