#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "dotlight/v1/controller.pb.h"
#include "server/control/config_lock.h"
#include "server/control/status/monitor.h"
#include "server/frame/source_table.h"

namespace dotlight::control {

/// One client's frames, by whatever transport. Destroying it gives the canvas back. Belongs to one
/// thread at a time.
class FrameStream {
 public:
  /// Called on the monitor's thread; it must not block.
  using ReplyHandler = std::function<void(const v1::StreamFramesResponse&)>;

  /// The references must outlive it.
  FrameStream(std::unique_ptr<frame::Source> source, const config::Config& config,
              ConfigLock& config_lock, Monitor& monitor, const Clock& clock, ReplyHandler on_reply);

  /// Returns the frame's sequence number. Throws `ApiError`, and the last good frame stays.
  std::uint64_t Push(const v1::StreamFramesRequest& request);

  /// Throws `ApiError` for anything wrong in a request but its pixels and its time. Gives its area.
  static effects::Rect CheckSettings(const v1::StreamFramesRequest& request,
                                     const config::Config& config);

 private:
  /// Zero for at once.
  [[nodiscard]] TimePoint Due(const v1::StreamFramesRequest& request) const;

  std::unique_ptr<frame::Source> source_;
  const config::Config& config_;
  ConfigLock& config_lock_;
  const Clock& clock_;
  render::SourceRegion region_;
  bool begun_ = false;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
