#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "dotlight/v1/controller.pb.h"
#include "server/control/monitor.h"
#include "server/control/turnstile.h"
#include "server/engine/sources.h"

namespace dotlight::control {

/// One client's frames, by whatever transport. Destroying it gives the canvas back. Belongs to one
/// thread at a time.
class FrameStream {
 public:
  /// Called on the monitor's thread; it must not block.
  using ReplyHandler = std::function<void(const v1::StreamFramesResponse&)>;

  /// The references must outlive it.
  FrameStream(std::unique_ptr<engine::Source> source, const config::Config& config,
              Turnstile& turnstile, Monitor& monitor, const hal::Clock& clock,
              ReplyHandler on_reply);

  /// Returns the frame's sequence number. Throws `ApiError`, and the last good frame stays.
  std::uint64_t Push(const v1::StreamFramesRequest& request);

  /// Throws `ApiError` for anything wrong in a request but its pixels and its time. Gives its area.
  static effects::Rect CheckSettings(const v1::StreamFramesRequest& request,
                                     const config::Config& config);

 private:
  /// Zero for at once.
  [[nodiscard]] TimePoint Due(const v1::StreamFramesRequest& request) const;

  std::unique_ptr<engine::Source> source_;
  const config::Config& config_;
  Turnstile& turnstile_;
  const hal::Clock& clock_;
  engine::Layer layer_;
  bool begun_ = false;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
