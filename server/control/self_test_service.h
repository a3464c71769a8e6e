#pragma once

#include <mutex>
#include <optional>
#include <span>

#include "dotlight/v1/controller.pb.h"
#include "server/control/chip_service.h"
#include "server/control/self_test.h"
#include "server/control/status/monitor.h"

namespace dotlight::control {

/// Shows single dots in place of the canvas: for one self-test at a time, which runs on the
/// monitor's snapshots, or for a look at the wiring. Any thread may call.
class SelfTestService {
 public:
  /// The arguments must outlive it.
  SelfTestService(const ChipService& chip_service, frame::FrameLoop& loop, Monitor& monitor,
                  const Clock& clock);

  v1::LightDotsResponse LightDots(const v1::LightDotsRequest& request);
  v1::StartSelfTestResponse StartSelfTest(const v1::StartSelfTestRequest& request);
  [[nodiscard]] v1::GetSelfTestResponse GetSelfTest(const v1::GetSelfTestRequest& request) const;

  /// Ends whatever is running, and forgets the last self-test.
  void Cancel();

  /// Sets what is running.
  void Describe(v1::GetStatusResponse& status) const;

  /// Draws the lit dots on a black canvas, each in its pixel and its colour.
  void Draw(effects::Canvas& canvas) const;

 private:
  // These are called with the mutex held.
  void Show(render::TestFrame frame);
  void RefuseWhileTesting() const;

  const ChipService& chip_service_;
  frame::FrameLoop& loop_;
  const Clock& clock_;

  mutable std::mutex mutex_;  ///< Guards what follows, and the engine's mailbox for it.
  render::TestFrame frame_;
  std::optional<SelfTest> test_;
  std::string lighting_chip_;
  TimePoint lighting_until_;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
