#pragma once

#include <optional>

#include "dotlight/v1/controller.pb.h"
#include "server/chips/chip_service.h"
#include "server/chips/self_test.h"

namespace dotlight::chips {

/// Shows single dots in place of the canvas, either for a self-test or so that a user can check the
/// wiring. One self-test runs at a time. The service lives on the event loop.
class SelfTestService {
 public:
  /// The arguments must outlive the service.
  SelfTestService(ChipService& chip_service, frame::FrameLoop& loop, const Clock& clock)
      : chip_service_(chip_service), loop_(loop), clock_(clock) {}

  v1::LightDotsResponse LightDots(const v1::LightDotsRequest& request);
  v1::StartSelfTestResponse StartSelfTest(const v1::StartSelfTestRequest& request);
  [[nodiscard]] v1::GetSelfTestResponse GetSelfTest(const v1::GetSelfTestRequest& request) const;

  /// Moves a self-test on, and ends what `LightDots` shows. Call it with each report's snapshot.
  void Follow(const frame::Snapshot& snapshot);

  [[nodiscard]] bool running() const { return test_ && !test_->finished(); }

  /// Ends whatever is running, and forgets the last self-test.
  void Cancel();

  /// Adds to a status whether a self-test is running, and which chip `LightDots` has lit.
  void Describe(v1::GetStatusResponse& status) const;

  /// Draws the lit dots on a black canvas, each in its pixel and its colour.
  void Draw(effects::Canvas& canvas) const;

 private:
  void Show(render::TestFrame frame);
  void RefuseWhileTesting() const;

  ChipService& chip_service_;
  frame::FrameLoop& loop_;
  const Clock& clock_;

  render::TestFrame frame_;
  std::optional<SelfTest> test_;
  TimePoint waking_until_;  ///< The test waits until then at most for the chips to wake.
  std::string lighting_chip_;
  TimePoint lighting_until_;
};

}  // namespace dotlight::chips
