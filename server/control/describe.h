#pragma once

#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/report.h"
#include "server/engine/engine.h"

/// From the daemon's plain structs to the API's messages.
namespace dotlight::control {

/// For sizes that the configuration's limits keep small.
inline std::uint32_t Narrow(std::size_t value) { return static_cast<std::uint32_t>(value); }

google::protobuf::Timestamp ToTimestamp(std::chrono::system_clock::time_point time);
v1::CanvasSize Describe(effects::Size size);
v1::Wall Describe(const effects::View& wall);
v1::ClockStatus Describe(const hal::ClockQuality& quality);
v1::SourceStatus Describe(const engine::SourceInfo& source, const engine::Offer& offer);
v1::SimulatedChip Describe(const hal::sim::ChipReport& chip);
v1::ChipLayout DescribeLayout(const config::Chip& chip);
v1::FrameStatus Describe(const engine::FrameCounts& counts);
v1::BusStatus Describe(const config::Bus& bus, double load);

}  // namespace dotlight::control
