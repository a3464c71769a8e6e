#pragma once

#include <gmock/gmock.h>
#include <google/protobuf/util/json_util.h>

#include "server/common/api_error.h"
#include "server/control/chip_service.h"
#include "tests/server/scenes/calls.h"
#include "tests/support/rig.h"
#include "tests/support/temp_folder.h"

namespace dotlight::scenes {

/// A scene service in Berlin, where clocks went forward on 29 March 2026 and back on 25 October.
class SceneServiceTest : public testing::Test {
 protected:
  SceneServiceTest() {
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    Boot("2026-03-23 12:00");  // This day is a Monday.
    for (const char* name : {"fire", "rain", "snow"}) {
      Call(&CollectionService::SavePreset,
           fmt::format("{{name: '{0}', scene: {{layers: [{{effect: '{0}'}}]}}}}", name));
    }
  }
  ~SceneServiceTest() override {
    unsetenv("TZ");
    tzset();
  }

  /// Sets the system clock. All times that the tests pass to the fixture are in UTC.
  void SetClock(const char* time) {
    std::tm fields{};
    strptime(time, "%F %R", &fields);
    system_ = std::chrono::system_clock::from_time_t(timegm(&fields));
  }

  /// Restarts the service at `time`, and returns the preset that then plays.
  std::string Boot(const char* time) {
    service_.reset();
    chips_ = std::make_unique<control::ChipService>(config_, *rig_.loop, monitor_, rig_.clock);
    library_ = std::make_unique<library::Library>(rig_.config, folder_, loader_);
    SetClock(time);
    service_ = std::make_unique<SceneService>(SceneService::Parts{
        config_, rig_.clock, [this] { return system_; }, folder_, slow_calls_, loader_, *library_,
        *rig_.loop, [this](const LightLevel& light) { chips_->SetLight(light); }});
    return Status().preset();
  }

  std::string At(const char* time) {
    SetClock(time);
    return After({});
  }

  std::string After(Duration wait) {
    rig_.clock.SleepFor(wait);
    service().Update();
    return Status().preset();
  }

  /// Calls a method. Returns the text of its refusal, or an empty string if it succeeds.
  template <typename Service, typename Request, typename Response>
  std::string Try(Response (Service::*method)(const Request&), const std::string& json) {
    Request request;
    EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(json, &request).ok()) << json;
    return test::ThrownMessage([&] { test::Call(service(), method, request); });
  }

  void Call(auto method, const std::string& json) { EXPECT_EQ(Try(method, json), ""); }

  v1::GetStatusResponse Status() {
    v1::GetStatusResponse status;
    service().Describe(status);
    return status;
  }

  SceneService& service() { return *service_; }
  /// Returns the brightness that frames have at this moment.
  double shown_brightness() { return chips_->board().adjustments.BrightnessAt(rig_.clock.Now()); }
  double brightness() { return chips_->board().adjustments.brightness; }

  test::TempFolder temp_;
  StateFolder folder_{temp_.path};
  SlowCalls slow_calls_;
  loading::Loader loader_;
  test::Rig rig_{test::OneChip(
      "part: LP5860, max_current_ma: 10",
      "idle: {effect: solid}\ncolor: {gamma: 1}\nlocation: {latitude: 52.52, longitude: 13.405}")};
  std::shared_ptr<const config::Config> config_ = std::make_shared<config::Config>(rig_.config);
  control::Monitor monitor_{config_, *rig_.loop};
  SystemTime system_;
  std::unique_ptr<control::ChipService> chips_;
  std::unique_ptr<library::Library> library_;
  std::unique_ptr<SceneService> service_;
};

}  // namespace dotlight::scenes
