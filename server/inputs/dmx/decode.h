#pragma once

#include "config/config.h"
#include "server/inputs/wire.h"
#include "server/render/source_frame.h"

/// From all the channels of a patch, end to end, to its layer.
namespace dotlight::inputs {

void DecodePixels(const config::Patch& patch, Bytes channels, render::SourceRegion& region);

void DecodeDots(const config::Patch& patch, const config::Chip& chip, double gamma, Bytes channels,
                render::SourceRegion& region);

/// The effect goes on from where `region` had it, so that a change of speed makes no jump.
void DecodeControl(Bytes channels, TimePoint now, render::SourceRegion& region);

}  // namespace dotlight::inputs
