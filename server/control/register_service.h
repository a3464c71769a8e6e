#pragma once

#include <cstdint>
#include <mutex>

#include "dotlight/v1/chips.pb.h"
#include "server/control/chip_service.h"

namespace dotlight::control {

/// Implements the API's method that reads registers, for one chip at a time. Any thread may call
/// it.
class RegisterService {
 public:
  /// The arguments must outlive the service.
  RegisterService(const ChipService& chip_service, frame::FrameLoop& loop, const Monitor& monitor,
                  Clock& clock)
      : chip_service_(chip_service), loop_(loop), monitor_(monitor), clock_(clock) {}

  /// Reads a chip's registers between frames, and blocks until all are read. Throws `ApiError`.
  v1::ReadRegistersResponse ReadRegisters(const v1::ReadRegistersRequest& request);

 private:
  const ChipService& chip_service_;
  frame::FrameLoop& loop_;
  const Monitor& monitor_;
  Clock& clock_;
  std::timed_mutex mutex_;
  /// The number of the last request. The frame loop's answer carries the same number.
  std::uint64_t number_ = 0;
};

}  // namespace dotlight::control
