#pragma once

#include <mutex>
#include <optional>
#include <span>

#include "dotlight/v1/controller.pb.h"
#include "server/control/chip_service.h"
#include "server/control/self_test.h"
#include "server/control/status/monitor.h"

namespace dotlight::control {

/// Shows single dots in place of the canvas, either for a self-test or so that a user can check the
/// wiring. One self-test runs at a time, driven by the monitor's snapshots. Any thread may call the
/// methods.
class SelfTestService {
 public:
  /// The arguments must outlive the service.
  SelfTestService(ChipService& chip_service, frame::FrameLoop& loop, Monitor& monitor,
                  const Clock& clock);

  v1::LightDotsResponse LightDots(const v1::LightDotsRequest& request);
  v1::StartSelfTestResponse StartSelfTest(const v1::StartSelfTestRequest& request);
  [[nodiscard]] v1::GetSelfTestResponse GetSelfTest(const v1::GetSelfTestRequest& request) const;

  /// Returns the lock that `Cancel` needs. It also keeps the service from the frame loop.
  [[nodiscard]] std::unique_lock<std::mutex> Lock() { return std::unique_lock(mutex_); }
  /// Ends whatever is running, and forgets the last self-test.
  void Cancel();

  /// Adds to a status whether a self-test is running, and which chip `LightDots` has lit.
  void Describe(v1::GetStatusResponse& status) const;

  /// Draws the lit dots on a black canvas, each in its pixel and its colour.
  void Draw(effects::Canvas& canvas) const;

 private:
  // The caller of these two methods holds the mutex.
  void Show(render::TestFrame frame);
  void RefuseWhileTesting() const;

  ChipService& chip_service_;
  frame::FrameLoop& loop_;
  const Clock& clock_;

  /// This mutex guards the members below, and the frame loop's mailbox for test frames. A reload
  /// takes it too, so the chips' indices hold for as long as it is held.
  mutable std::mutex mutex_;
  render::TestFrame frame_;
  std::optional<SelfTest> test_;
  std::string lighting_chip_;
  TimePoint lighting_until_;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
