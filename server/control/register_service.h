#pragma once

#include <cstdint>
#include <mutex>

#include "dotlight/v1/chips.pb.h"
#include "server/common/slow_calls.h"
#include "server/control/chip_service.h"

namespace dotlight::control {

/// Implements the API's method that reads registers, for one chip at a time. Any thread may call
/// it.
class RegisterService {
 public:
  /// The arguments must outlive the service.
  RegisterService(ChipService& chip_service, frame::FrameLoop& loop, const Monitor& monitor,
                  Clock& clock, const SlowCalls& slow_calls)
      : chip_service_(chip_service),
        loop_(loop),
        monitor_(monitor),
        clock_(clock),
        slow_calls_(slow_calls) {}

  /// Reads a chip's registers between frames, and blocks until all are read. Throws `ApiError`.
  v1::ReadRegistersResponse ReadRegisters(const v1::ReadRegistersRequest& request);

 private:
  struct Reading {
    BoardState board;
    std::size_t chip = 0;
  };

  /// Asks the frame loop for a chip's registers, unless that has been done. Throws `ApiError` if
  /// the chip cannot be read. It runs within `Monitor::Inspect`, which keeps a reload out.
  void Advance(const std::string& name, const frame::Snapshot& snapshot, Reading& reading);

  ChipService& chip_service_;
  frame::FrameLoop& loop_;
  const Monitor& monitor_;
  Clock& clock_;
  const SlowCalls& slow_calls_;
  std::timed_mutex mutex_;
  /// The number of the last request. The frame loop's answer carries the same number.
  std::uint64_t number_ = 0;
};

}  // namespace dotlight::control
