#pragma once

#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/report.h"
#include "server/frame/frame_loop.h"

/// Converts the daemon's plain structs to the API's messages.
namespace dotlight::control {

/// Converts a size to 32 bits. Use it only for sizes that the configuration's limits keep small.
inline std::uint32_t Narrow(std::size_t value) { return static_cast<std::uint32_t>(value); }

v1::CanvasSize Describe(effects::Size size);
v1::Wall Describe(const effects::View& wall);
v1::ClockStatus Describe(const ClockQuality& quality);
v1::SourceStatus Describe(const frame::SourceInfo& source, const render::SourceState& state);
v1::SimulatedChip Describe(const hal::sim::ChipReport& chip);
v1::ChipLayout DescribeLayout(const config::Chip& chip);
v1::FrameStatus Describe(const frame::FrameCounts& counts);
v1::BusStatus Describe(const config::Bus& bus, const output::BusHealth& health, double frame_rate);

}  // namespace dotlight::control
