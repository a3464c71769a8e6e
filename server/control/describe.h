#pragma once

#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/report.h"
#include "server/engine/engine.h"
#include "server/inputs/dmx_receiver.h"

/// From the daemon's plain structs to the API's messages.
namespace dotlight::control {

v1::CanvasSize Describe(effects::Size size);
v1::SourceStatus Describe(const engine::SourceInfo& source, const engine::Offer& offer);
v1::InputStatus Describe(const inputs::InputStatus& input);
v1::SimulatedChip Describe(const hal::sim::ChipReport& chip);
v1::ChipLayout DescribeLayout(const config::Chip& chip);

/// Fills in the frames, buses and chips.
void DescribeOutput(const config::Config& config, const engine::Snapshot& snapshot,
                    v1::GetStatusResponse& status);

}  // namespace dotlight::control
