#pragma once

#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "server/frame/frame_loop.h"

/// Converts the daemon's plain structs to the API's messages.
namespace dotlight::status {

v1::CanvasSize Describe(effects::Size size);
v1::Wall Describe(const effects::View& wall);
v1::ClockStatus Describe(const ClockQuality& quality);
v1::SourceStatus Describe(const frame::SourceInfo& source, const render::SourceState& state);
v1::ChipLayout DescribeLayout(const config::Chip& chip);
v1::FrameStatus Describe(const frame::FrameCounts& counts);
v1::BusStatus Describe(const config::Bus& bus, const output::BusHealth& health, double frame_rate);

}  // namespace dotlight::status
