#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "dotlight/v1/controller.pb.h"
#include "server/control/monitor.h"
#include "server/engine/sources.h"

namespace dotlight::control {

/// One client's frames, by whatever transport. Destroying it gives the canvas back. Belongs to one
/// thread at a time.
class FrameStream {
 public:
  /// Called on the monitor's thread; it must not block.
  using ReplyHandler = std::function<void(const v1::StreamFramesResponse&)>;

  FrameStream(std::unique_ptr<engine::Source> source, effects::Size canvas, Monitor& monitor,
              const hal::Clock& clock, ReplyHandler on_reply);

  /// Returns the frame's sequence number. Throws `ApiError`, and the last good frame stays.
  std::uint64_t Push(const v1::StreamFramesRequest& request);

  /// Throws `ApiError` for anything wrong in a request but its pixels.
  static void CheckSettings(const v1::StreamFramesRequest& request);

 private:
  std::unique_ptr<engine::Source> source_;
  effects::Size canvas_;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
