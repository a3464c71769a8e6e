#pragma once

#include <cstdint>
#include <optional>

namespace dotlight::inputs {

/// Whether an input's frames are hidden. The values are those of `lor` in WLED's JSON.
enum class Override : std::uint8_t { kNone, kUntilLost, kAlways };

/// What a client of WLED's JSON asks of the inputs that it streams to.
struct LiveCommand {
  /// True keeps the frames that follow without a timeout. False ends that, and the present frame.
  std::optional<bool> hold;
  std::optional<Override> override;
};

}  // namespace dotlight::inputs
