#include "server/scenes/scene_service.h"

#include <gmock/gmock.h>
#include <google/protobuf/util/json_util.h>

#include "server/common/api_error.h"
#include "server/control/chip_service.h"
#include "tests/support/rig.h"
#include "tests/support/temp_folder.h"

namespace dotlight::scenes {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

/// A scene service in Berlin, where clocks went forward on 29 March 2026 and back on 25 October.
class SceneServiceTest : public testing::Test {
 protected:
  SceneServiceTest() {
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    Boot("2026-03-23 12:00");  // This day is a Monday.
    for (const char* name : {"fire", "rain", "snow"}) {
      Call(&SceneService::SavePreset,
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
    chips_ = std::make_unique<control::ChipService>(config_, *rig_.loop, monitor_);
    library_ = std::make_unique<library::Library>(rig_.config, folder_, loader_);
    SetClock(time);
    service_ = std::make_unique<SceneService>(SceneService::Parts{
        config_, rig_.clock, [this] { return system_; }, folder_, slow_calls_, loader_, *library_,
        *rig_.loop, [this](double level) { chips_->SetBrightness(level); }});
    return Status().preset();
  }

  std::string At(const char* time) {
    SetClock(time);
    return After(0s);
  }

  std::string After(Duration wait) {
    rig_.clock.SleepFor(wait);
    service().Update();
    return Status().preset();
  }

  /// Calls a method. Returns the text of its refusal, or an empty string if it succeeds.
  template <typename Request, typename Response>
  std::string Try(Response (SceneService::*method)(const Request&), const std::string& json) {
    Request request;
    EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(json, &request).ok()) << json;
    return test::ThrownMessage([&] { (service().*method)(request); });
  }

  void Call(auto method, const std::string& json) { EXPECT_EQ(Try(method, json), ""); }

  v1::GetStatusResponse Status() {
    v1::GetStatusResponse status;
    service().Describe(status);
    return status;
  }

  SceneService& service() { return *service_; }
  double brightness() { return chips_->board().adjustments.brightness; }

  test::TempFolder temp_;
  StateFolder folder_{temp_.path};
  SlowCalls slow_calls_;
  loading::Loader loader_;
  test::Rig rig_{test::OneChip("part: LP5860, max_current_ma: 10",
                               "idle: {effect: solid}\ncolor: {gamma: 1}")};
  std::shared_ptr<const config::Config> config_ = std::make_shared<config::Config>(rig_.config);
  control::Monitor monitor_{config_, *rig_.loop};
  SystemTime system_;
  std::unique_ptr<control::ChipService> chips_;
  std::unique_ptr<library::Library> library_;
  std::unique_ptr<SceneService> service_;
};

constexpr const char* kDayAndNight =
    "{entries: [{time: '07:00', days: ['mon', 'Tuesday'], preset: 'fire', brightness: 1},"
    "{time: '20:00', preset: 'rain'}, {time: '19:00', brightness: 0.25}]}";

TEST_F(SceneServiceTest, TheScheduleActsAtItsTimesAndAChoiceStandsUntilTheNext) {
  Call(&SceneService::SetSchedule, kDayAndNight);
  EXPECT_EQ(At("2026-03-23 18:59"), "");
  EXPECT_EQ(brightness(), 0.25);
  EXPECT_EQ(At("2026-03-23 19:00"), "rain");
  Call(&SceneService::PlayPreset, "{name: 'snow'}");
  EXPECT_EQ(Boot("2026-03-24 05:59"), "snow");
  EXPECT_EQ(At("2026-03-24 06:00"), "fire");
  EXPECT_EQ(At("2026-03-25 06:00"), "rain");
}

TEST_F(SceneServiceTest, AfterARebootTheLightIsAsTheScheduleWouldHaveLeftIt) {
  Call(&SceneService::SetSchedule, kDayAndNight);
  EXPECT_EQ(Boot("2026-06-02 17:30"), "fire");
  EXPECT_EQ(brightness(), 0.25);
  // A Raspberry Pi has no battery-backed clock, so it starts in the past.
  Call(&SceneService::PlayPreset, "{name: 'snow'}");
  EXPECT_EQ(Boot("1970-01-01 20:00"), "snow");
  EXPECT_EQ(At("2026-06-02 10:00"), "snow");
  EXPECT_EQ(At("2026-06-02 17:59"), "snow");
  EXPECT_EQ(At("2026-06-02 18:00"), "rain");
}

TEST_F(SceneServiceTest, ATimeThatIsSkippedOrRepeatedActsOnce) {
  Call(&SceneService::SetSchedule, "{entries: [{time: '02:30', days: ['sun'], preset: 'fire'}]}");
  EXPECT_EQ(At("2026-03-29 00:59"), "");
  EXPECT_EQ(At("2026-03-29 01:00"), "fire");

  At("2026-10-25 00:00");
  Call(&SceneService::PlayPreset, "{name: 'snow'}");
  EXPECT_EQ(At("2026-10-25 00:29"), "snow");
  EXPECT_EQ(At("2026-10-25 00:30"), "fire");
  Call(&SceneService::PlayPreset, "{name: 'snow'}");
  EXPECT_EQ(At("2026-10-25 01:30"), "snow");
  EXPECT_EQ(Boot("2026-10-25 01:40"), "snow");
}

TEST_F(SceneServiceTest, APlaylistKeepsTimeAndWritesNothing) {
  const std::string entries =
      "entries: [{preset: 'fire', durationS: 10}, {preset: 'rain', durationS: 5}]}}";
  Call(&SceneService::SavePlaylist, "{playlist: {name: 'loop', " + entries);
  Call(&SceneService::SavePlaylist, "{playlist: {name: 'once', once: true, " + entries);
  Call(&SceneService::PlayPlaylist, "{name: 'loop'}");
  const std::string saved = temp_.Read("scenes.json");
  EXPECT_EQ(After(9500ms), "fire");
  EXPECT_EQ(After(900ms), "rain");
  EXPECT_EQ(After(4600ms), "fire");
  EXPECT_EQ(After(10s), "rain");
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  EXPECT_EQ(Boot("2026-03-23 13:00"), "fire");

  Call(&SceneService::PlayPlaylist, "{name: 'once'}");
  After(10s);
  EXPECT_EQ(After(60s), "rain");
  EXPECT_EQ(Boot("2026-03-23 14:00"), "rain");
  EXPECT_EQ(Status().playlist(), "");
}

TEST_F(SceneServiceTest, TransientChangesShareOneLateWrite) {
  const std::string saved = temp_.Read("scenes.json");
  for (int step = 1; step <= 50; ++step) {
    Call(&SceneService::SetBrightness,
         fmt::format("{{brightness: {}, transient: true}}", step / 100.0));
    After(100ms);
  }
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  After(2s);
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("\"brightness\": 0.5"));
}

TEST_F(SceneServiceTest, AnOwnPaletteShowsAtOnceWhenItIsChanged) {
  Call(&SceneService::SavePalette, "{palette: {name: 'Mine', colors: ['#ff0000']}}");
  Call(&SceneService::SetEffect, "{name: 'gradient', parameters: {palette: 'Mine'}, fadeS: 0}");
  Call(&SceneService::SavePalette, "{palette: {name: 'Mine', colors: ['#0000ff']}}");
  rig_.Run();
  EXPECT_EQ(std::pair(rig_.Chip().levels[0], rig_.Chip().levels[2]),
            (std::pair<std::uint16_t, std::uint16_t>(0, 65535)));
  EXPECT_THAT(Try(&SceneService::DeletePalette, "{name: 'Mine'}"), HasSubstr("used by the scene"));
}

TEST_F(SceneServiceTest, AFailedSaveIsTriedAgain) {
  std::filesystem::remove(temp_.path / "scenes.json");
  temp_.Write("scenes.json/in the way", "");
  EXPECT_THAT(Try(&SceneService::SavePreset, "{name: 'Late'}"), HasSubstr("could not be saved"));
  std::filesystem::remove_all(temp_.path / "scenes.json");
  After(60s);
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("Late"));
}

TEST_F(SceneServiceTest, ARefusalNamesItsCauseAndChangesNothing) {
  Call(&SceneService::SavePlaylist,
       "{playlist: {name: 'p', entries: [{preset: 'fire', durationS: 1}]}}");
  Call(&SceneService::SetSchedule, "{entries: [{time: '7:00:30', playlist: 'p'}]}");
  const std::string saved = temp_.Read("scenes.json");
  const std::vector<std::pair<std::string, std::string>> cases{
      {Try(&SceneService::SetScene, "{}"), "'scene' is missing"},
      {Try(&SceneService::SetScene, "{scene: {layers: [{live: true}, {}]}}"),
       "layer 2: a layer needs"},
      {Try(&SceneService::SetScene, "{scene: {layers: [{effect: 'fire', zone: 'x'}]}}"),
       "no zone 'x'"},
      {Try(&SceneService::SetScene, "{scene: {layers: [{effect: 'fire', opacity: 2}]}}"),
       "opacity must be"},
      {Try(&SceneService::SetScene, "{scene: {layers: [{media: '../scenes.json'}]}}"),
       "put files in"},
      {Try(&SceneService::SetEffect, "{name: 'fire', speed: 'NaN'}"), "speed must be"},
      {Try(&SceneService::SetEffect, "{name: 'fire', parameters: {size: [1]}}"),
       "'size' must be a number, true"},
      {Try(&SceneService::SavePreset, "{name: ''}"), "1 to 64 bytes"},
      {Try(&SceneService::SavePalette, "{palette: {name: 'Fire', colors: ['#000000']}}"),
       "built-in"},
      {Try(&SceneService::SavePlaylist, "{playlist: {name: 'q', entries: [{preset: 'fier'}]}}"),
       "did you mean 'fire'?"},
      {Try(&SceneService::SavePlaylist, "{playlist: {name: 'q', entries: [{preset: 'fire'}]}}"),
       "duration_s must be"},
      {Try(&SceneService::DeletePreset, "{name: 'fire'}"), "used by the playlist 'p'"},
      {Try(&SceneService::DeletePlaylist, "{name: 'p'}"), "used by the schedule"},
      {Try(&SceneService::SetSchedule, "{entries: [{time: '24:00', preset: 'fire'}]}"),
       "00:00 to 23:59"},
      {Try(&SceneService::SetSchedule, "{entries: [{time: '7:00', days: ['mo'], preset: 'fire'}]}"),
       "no day 'mo'"},
      {Try(&SceneService::SetSchedule, "{entries: [{time: '7:00'}]}"), "needs a preset"}};
  for (const auto& [refusal, cause] : cases) EXPECT_THAT(refusal, HasSubstr(cause));
  After(5s);
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  EXPECT_EQ(Status().effect(), "solid");
}

TEST_F(SceneServiceTest, AnyNameComesBackAsItWas) {
  const std::string name = "a\u00A0\uFEFF\"b\" ♥";
  v1::SavePresetRequest request;
  request.set_name(name);
  service().SavePreset(request);
  Boot("2026-03-23 13:00");
  EXPECT_EQ(service().GetScenes({}).presets(3).name(), name);
}

// This test holds the file in the format of version 1. Every later version must open it.
TEST_F(SceneServiceTest, OpensTheFirstFormatAndKeepsWhatItCannotPlay) {
  service_.reset();
  temp_.Write("scenes.json", R"({"version": 1, "brightness": 0.5, "preset": "Evening",
    "scene": {"layers": [{"effect": "gradient", "parameters": {"palette": "Mine", "angle": 0}, "speed": 2},
      {"live": true, "opacity": 0.5}, {"media": "gone.gif", "blend": "BLEND_MODE_KEY"}]},
    "palettes": [{"name": "Mine", "colors": ["#00ff00"]}], "presets": [{"name": "Evening", "scene": {}}],
    "playlists": [{"name": "All", "once": true, "entries": [{"preset": "Evening", "durationS": 60, "fadeS": 1}]}],
    "schedule": [{"time": "20:00", "days": ["fri"], "playlist": "All", "brightness": 1}],
    "scheduleFollowedUntil": "1774267200"})");
  EXPECT_EQ(Boot("2026-03-23 13:00"), "Evening");
  rig_.Run();
  EXPECT_NEAR(rig_.Chip().levels[1], 32768, 1);
  EXPECT_THAT(Status().scene_problems(),
              testing::ElementsAre(HasSubstr("layer 3: there is no picture or show 'gone.gif'")));
  Call(&SceneService::SetBrightness, "{brightness: 1}");
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("gone.gif"));
  At("2026-03-27 19:00");
  EXPECT_EQ(Status().playlist(), "All");
}

TEST_F(SceneServiceTest, AFileThatCannotBeUsedIsKeptAside) {
  int number = 0;
  for (const char* text :
       {"", R"({"version": 1, "pre)", R"({"version": 2})", R"({"version": 1, "playlist": "x"})",
        R"({"version": 1, "brightness": 7})"}) {
    service_.reset();
    temp_.Write("scenes.json", text);
    Boot("2026-03-23 13:00");
    Call(&SceneService::SetBrightness, "{brightness: 1}");
    const std::string aside = fmt::format("scenes.json.unusable-{}", ++number);
    EXPECT_TRUE(std::filesystem::exists(temp_.path / aside));
    EXPECT_EQ(temp_.Read(aside), text);
  }
}

}  // namespace
}  // namespace dotlight::scenes
