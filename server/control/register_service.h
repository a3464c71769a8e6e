#pragma once

#include <cstdint>
#include <mutex>

#include "dotlight/v1/chips.pb.h"
#include "server/control/chip_service.h"

namespace dotlight::control {

/// Reads one chip's registers at a time. Any thread may call.
class RegisterService {
 public:
  /// The arguments must outlive it.
  RegisterService(const ChipService& chip_service, frame::FrameLoop& loop, const Monitor& monitor,
                  Clock& clock)
      : chip_service_(chip_service), loop_(loop), monitor_(monitor), clock_(clock) {}

  /// Blocks for as many frames as it takes. Throws `ApiError`.
  v1::ReadRegistersResponse ReadRegisters(const v1::ReadRegistersRequest& request);

 private:
  const ChipService& chip_service_;
  frame::FrameLoop& loop_;
  const Monitor& monitor_;
  Clock& clock_;
  std::timed_mutex mutex_;
  std::uint64_t number_ = 0;
};

}  // namespace dotlight::control
