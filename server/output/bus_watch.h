#pragma once

#include <atomic>
#include <cstdint>
#include <system_error>

#include "base/clock.h"

namespace dotlight::output {

/// Times the transfers of one bus, to tell a late bus from a failed one and to measure its speed.
/// It reads no clock. One thread makes the transfers, and another may wait for them.
class BusWatch {
 public:
  /// A transfer that is late by up to this time only delays its frame.
  static constexpr std::chrono::milliseconds kMaxLateness{250};
  /// While its core clock is idle, a Pi 4 needs this many times the wire time for a transfer.
  static constexpr double kMaxSlowdown = 2.5;
  /// The time between two calls of `Poll`.
  static constexpr std::chrono::milliseconds kPollInterval{25};

  // The thread that makes a transfer calls these two methods around it.
  void BeginTransfer(TimePoint now, Duration wire_time);
  void EndTransfer(TimePoint now, std::error_code error);

  /// Declares the bus failed if a transfer has been silent for too long. The waiting thread calls
  /// this.
  void Poll(TimePoint now);

  [[nodiscard]] bool failed() const { return failed_; }
  void MarkRecovered() { failed_ = false; }

  /// Returns how many times the bus has been declared failed.
  [[nodiscard]] std::uint64_t failures() const { return failures_; }
  void AddFailures(std::uint64_t count) { failures_ += count; }

  /// Returns the measured speed as a share of the nominal one, or 0 until there is a measurement.
  [[nodiscard]] double speed_ratio() const { return speed_ratio_; }

 private:
  static constexpr TimePoint kNoTransfer = TimePoint::max();

  void Fail();
  void MeasureSpeed(Duration elapsed);

  std::atomic<TimePoint> transfer_began_ = kNoTransfer;
  std::atomic<Duration> allowed_{};
  std::atomic<bool> failed_ = false;
  std::atomic<std::uint64_t> failures_ = 0;
  std::atomic<double> speed_ratio_ = 0;

  // These members belong to the thread that makes the transfers.
  Duration wire_time_{};
  unsigned speed_samples_ = 0;
  double best_ratio_ = 0;

  // These members belong to the waiting thread.
  TimePoint polled_transfer_ = kNoTransfer;
  TimePoint polled_at_;
  Duration silence_{};
};

}  // namespace dotlight::output
