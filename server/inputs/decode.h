#pragma once

#include "config/config.h"
#include "server/engine/layer.h"
#include "server/inputs/wire.h"

/// From all the channels of a patch, end to end, to its layer.
namespace dotlight::inputs {

void DecodePixels(const config::Patch& patch, Bytes channels, engine::Layer& layer);

void DecodeDots(const config::Patch& patch, const config::Chip& chip, double gamma, Bytes channels,
                engine::Layer& layer);

/// The effect goes on from where `layer` had it, so that a change of speed makes no jump.
void DecodeControl(Bytes channels, TimePoint now, engine::Layer& layer);

}  // namespace dotlight::inputs
