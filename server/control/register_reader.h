#pragma once

#include <cstdint>
#include <mutex>

#include "dotlight/v1/chips.pb.h"
#include "server/control/board_control.h"

namespace dotlight::control {

/// Reads one chip's registers at a time. Any thread may call.
class RegisterReader {
 public:
  /// The arguments must outlive it.
  RegisterReader(const BoardControl& board, engine::Engine& engine, const Monitor& monitor,
                 hal::Clock& clock)
      : board_(board), engine_(engine), monitor_(monitor), clock_(clock) {}

  /// Blocks for as many frames as it takes. Throws `ApiError`.
  v1::ReadRegistersResponse ReadRegisters(const v1::ReadRegistersRequest& request);

 private:
  const BoardControl& board_;
  engine::Engine& engine_;
  const Monitor& monitor_;
  hal::Clock& clock_;
  std::timed_mutex mutex_;
  std::uint64_t number_ = 0;
};

}  // namespace dotlight::control
