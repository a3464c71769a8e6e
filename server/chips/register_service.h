#pragma once

#include <cstdint>
#include <semaphore>

#include "dotlight/v1/chips.pb.h"
#include "server/chips/chip_service.h"
#include "server/common/slow_calls.h"
#include "server/loop/event_loop.h"

namespace dotlight::chips {

/// Implements the API's method that reads registers, for one caller at a time. Any thread may call
/// it.
class RegisterService {
 public:
  /// The references must outlive the service.
  struct Parts {
    EventLoop& loop;
    ChipService& chips;
    frame::FrameLoop& frames;
    const frame::Monitor& monitor;
    const SlowCalls& slow_calls;
  };

  explicit RegisterService(const Parts& parts) : parts_(parts) {}

  /// Reads a chip's registers between frames, and blocks until all are read.
  v1::ReadRegistersResponse ReadRegisters(const v1::ReadRegistersRequest& request);

 private:
  /// Runs on the event loop. It asks the frame loop for a chip's registers, unless that has been
  /// done, and returns them once they have come. `awake` says that the chips have had time to wake.
  v1::ReadRegistersResponse Advance(const std::string& name, bool awake);

  Parts parts_;
  std::binary_semaphore turn_{1};
  /// The number of the last request. The frame loop's answer carries the same number.
  std::uint64_t number_ = 0;
  /// The configuration for which that request was made, or null if a new one is needed.
  std::shared_ptr<const config::Config> requested_for_;
};

}  // namespace dotlight::chips
