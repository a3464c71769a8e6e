#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "base/shared_value.h"
#include "dotlight/v1/controller.pb.h"
#include "server/frame/monitor.h"
#include "server/frame/source_table.h"

namespace dotlight::sources {

/// The stream of frames from one client, over any transport. Destroying the stream removes its
/// source from the canvas. Only one thread at a time may use a stream.
class FrameStream {
 public:
  /// Receives the replies to frames. It is called on the monitor's thread, and must not block.
  using ReplyHandler = std::function<void(const v1::StreamFramesResponse&)>;

  /// The status lists the stream's source under `name`. The references must outlive the stream.
  FrameStream(frame::SourceTable& sources, std::string name,
              const SharedValue<config::Config>& config, const frame::Monitor& monitor,
              const Clock& clock, ReplyHandler on_reply);

  /// Publishes a frame, and returns its sequence number. A wrong frame is refused, and the
  /// last good frame stays.
  std::uint64_t Push(const v1::StreamFramesRequest& request);

  /// Checks a request, except for its pixels and its time, and returns the region that it fills.
  /// Throws a refusal if the request is wrong.
  static effects::Rect CheckSettings(const v1::StreamFramesRequest& request,
                                     const config::Config& config);

 private:
  /// Returns the time at which a frame is due, or zero if it must be shown at once.
  [[nodiscard]] TimePoint Due(const v1::StreamFramesRequest& request, double frame_rate) const;

  std::unique_ptr<frame::Source> source_;
  const SharedValue<config::Config>& config_;
  const Clock& clock_;
  render::SourceRegion region_;
  bool begun_ = false;
  render::FrameId answered_;  ///< Only the monitor's thread uses this.
  Subscription subscription_;
};

}  // namespace dotlight::sources
