#pragma once

#include <gmock/gmock.h>

#include "tests/server/light/light_rig.h"
#include "tests/support/messages.h"
#include "tests/support/temp_folder.h"

namespace dotlight::light {

/// A light in Berlin, where clocks went forward on 29 March 2026 and back on 25 October.
class OwnerTest : public testing::Test {
 protected:
  OwnerTest() {
    setenv("TZ", "Europe/Berlin", 1);
    Boot("2026-03-23 12:00");  // This day is a Monday.
    for (const char* name : {"fire", "rain", "snow"}) {
      Call<v1::SavePresetRequest>(
          fmt::format("{{name: '{0}', scene: {{layers: [{{effect: '{0}'}}]}}}}", name));
    }
  }
  ~OwnerTest() override { unsetenv("TZ"); }

  /// All times that the tests pass to the fixture are in UTC.
  static SystemTime Parse(const char* time) {
    std::tm fields{};
    strptime(time, "%F %R", &fields);
    return std::chrono::system_clock::from_time_t(timegm(&fields));
  }

  [[nodiscard]] SystemTime SystemNow() const { return SystemTime(rig_.clock.Now() - epoch_); }
  void SetClock(const char* time) { epoch_ = rig_.clock.Now() - Parse(time).time_since_epoch(); }

  /// Restarts the light at `time`, and returns the preset that then plays.
  std::string Boot(const char* time) {
    light_.reset();
    SetClock(time);
    light_ = std::make_unique<LightRig>(rig_, folder_, loader_, [this] { return SystemNow(); });
    return Status().preset();
  }

  /// Lets the time pass until the clock reads `time`.
  std::string At(const char* time) { return After(Parse(time) - SystemNow()); }

  /// Steps the clock to `time`, while no time passes.
  std::string StepTo(const char* time) {
    SetClock(time);
    return After({});
  }

  std::string After(Duration wait) {
    rig_.clock.SleepFor(wait);
    owner().Update();
    light_->store.FlushIfDue();
    return Status().preset();
  }

  /// Calls a method. Returns the text of its refusal, or an empty string if it succeeds.
  template <typename Request>
  std::string Try(const std::string& json) {
    const auto request = test::FromJson<Request>(json);
    return test::ThrownMessage([&] { light_->service.Make({ToChange(request)}); });
  }

  template <typename Request>
  void Call(const std::string& json) {
    EXPECT_EQ(Try<Request>(json), "");
  }

  v1::GetStatusResponse Status() {
    v1::GetStatusResponse status;
    owner().Describe(status);
    return status;
  }

  Owner& owner() { return light_->owner; }
  /// Returns the brightness that frames have at this moment.
  double shown_brightness() {
    return light_->chips.board().adjustments.BrightnessAt(rig_.clock.Now());
  }
  double brightness() { return light_->chips.board().adjustments.brightness; }

  test::TempFolder temp_;
  StateFolder folder_{temp_.path};
  loading::Loader loader_;
  test::Rig rig_{test::OneChip(
      "part: LP5860, max_current_ma: 10",
      "idle: {effect: solid}\ncolor: {gamma: 1}\nlocation: {latitude: 52.52, longitude: 13.405}")};
  TimePoint epoch_;
  std::unique_ptr<LightRig> light_;
};

}  // namespace dotlight::light
