#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <vector>

#include "server/frame/frame_pacer.h"
#include "server/output/output.h"
#include "server/render/power_budget.h"
#include "server/render/source_frame.h"

namespace dotlight::frame {

/// A source's newest frame to have reached a latch.
struct LatchedFrame {
  render::FrameId id;
  bool shown = false;              ///< False if another source covered it.
  std::uint64_t frame_number = 0;  ///< Of the engine's frames, from 1.
  TimePoint latched_at;
};

/// The answer to a `output::RegisterRequest`. Registers that were not asked for may hold anything.
struct RegisterDump {
  std::uint64_t number = 0;
  std::array<std::uint8_t, hal::kRegisterCount> values{};
};

/// Everything that can be known about the last frame.
struct Snapshot {
  effects::Canvas canvas;  ///< Before brightness and gamma.
  std::uint64_t picture_number = 0;
  double brightness = 1;
  std::chrono::system_clock::time_point tick;
  TimePoint latched_at;
  FrameCounts counts;
  std::uint64_t dropped = 0;  ///< Frames of any source that no tick took.
  output::OutputHealth health;
  std::vector<render::ChipPower> power;
  std::uint64_t test_number = 0;  ///< Of the test frame that was shown in place of the canvas.
  render::SourceStates source_states{};
  std::array<LatchedFrame, render::kMaxSources> latched_frames{};  ///< By slot, like the offers.
};

}  // namespace dotlight::frame
