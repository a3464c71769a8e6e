#pragma once

#include <mutex>
#include <optional>

#include "dotlight/v1/chips.pb.h"
#include "server/control/board_control.h"
#include "server/control/monitor.h"
#include "server/engine/self_test.h"

namespace dotlight::control {

/// Runs one self-test at a time, on the monitor's snapshots. Any thread may call.
class TestControl {
 public:
  /// The arguments must outlive it.
  TestControl(const BoardControl& board, engine::Engine& engine, Monitor& monitor);

  v1::StartSelfTestResponse StartSelfTest(const v1::StartSelfTestRequest& request);
  [[nodiscard]] v1::GetSelfTestResponse GetSelfTest(const v1::GetSelfTestRequest& request) const;

  [[nodiscard]] bool running() const;

 private:
  const BoardControl& board_;
  mutable std::mutex mutex_;
  std::optional<engine::SelfTest> test_;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
