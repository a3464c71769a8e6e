#include "server/scenes/scene_service.h"

#include "tests/server/scenes/scene_fixture.h"

namespace dotlight::scenes {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

constexpr const char* kDayAndNight =
    "{entries: [{time: '07:00', days: ['mon', 'Tuesday'], preset: 'fire', brightness: 1},"
    "{time: '20:00', preset: 'rain'}, {time: '19:00', brightness: 0.25}]}";

TEST_F(SceneServiceTest, TheScheduleActsAtItsTimesAndAChoiceStandsUntilTheNext) {
  Call(&LightService::SetSchedule, kDayAndNight);
  EXPECT_EQ(At("2026-03-23 18:59"), "");
  EXPECT_EQ(brightness(), 0.25);
  EXPECT_EQ(At("2026-03-23 19:00"), "rain");
  Call(&SceneService::PlayPreset, "{name: 'snow'}");
  EXPECT_EQ(Boot("2026-03-24 05:59"), "snow");
  EXPECT_EQ(At("2026-03-24 06:00"), "fire");
  EXPECT_EQ(At("2026-03-25 06:00"), "rain");
}

TEST_F(SceneServiceTest, AfterARebootTheLightIsAsTheScheduleWouldHaveLeftIt) {
  Call(&LightService::SetSchedule, kDayAndNight);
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
  Call(&LightService::SetSchedule, "{entries: [{time: '02:30', days: ['sun'], preset: 'fire'}]}");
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
  Call(&CollectionService::SavePlaylist, "{playlist: {name: 'loop', " + entries);
  Call(&CollectionService::SavePlaylist, "{playlist: {name: 'once', once: true, " + entries);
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
    Call(&LightService::SetBrightness,
         fmt::format("{{brightness: {}, transient: true}}", step / 100.0));
    After(100ms);
  }
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  After(2s);
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("\"brightness\": 0.5"));
}

TEST_F(SceneServiceTest, AnOwnPaletteShowsAtOnceWhenItIsChanged) {
  Call(&CollectionService::SavePalette, "{palette: {name: 'Mine', colors: ['#ff0000']}}");
  Call(&SceneService::SetEffect, "{name: 'gradient', parameters: {palette: 'Mine'}, fadeS: 0}");
  Call(&CollectionService::SavePalette, "{palette: {name: 'Mine', colors: ['#0000ff']}}");
  rig_.Run();
  EXPECT_EQ(std::pair(rig_.Chip().levels[0], rig_.Chip().levels[2]),
            (std::pair<std::uint16_t, std::uint16_t>(0, 65535)));
  EXPECT_THAT(Try(&CollectionService::DeletePalette, "{name: 'Mine'}"),
              HasSubstr("used by the scene"));
}

TEST_F(SceneServiceTest, AFailedSaveIsTriedAgain) {
  std::filesystem::remove(temp_.path / "scenes.json");
  temp_.Write("scenes.json/in the way", "");
  EXPECT_THAT(Try(&CollectionService::SavePreset, "{name: 'Late'}"),
              HasSubstr("could not be saved"));
  std::filesystem::remove_all(temp_.path / "scenes.json");
  After(60s);
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("Late"));
}

TEST_F(SceneServiceTest, ARefusalNamesItsCauseAndChangesNothing) {
  Call(&CollectionService::SavePlaylist,
       "{playlist: {name: 'p', entries: [{preset: 'fire', durationS: 1}]}}");
  Call(&LightService::SetSchedule, "{entries: [{time: '7:00:30', playlist: 'p'}]}");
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
      {Try(&CollectionService::SavePreset, "{name: ''}"), "1 to 255 bytes"},
      {Try(&CollectionService::SavePalette, "{palette: {name: 'Fire', colors: ['#000000']}}"),
       "built-in"},
      {Try(&CollectionService::SavePlaylist,
           "{playlist: {name: 'q', entries: [{preset: 'fier'}]}}"),
       "did you mean 'fire'?"},
      {Try(&CollectionService::SavePlaylist,
           "{playlist: {name: 'q', entries: [{preset: 'fire'}]}}"),
       "duration_s must be"},
      {Try(&CollectionService::DeletePreset, "{name: 'fire'}"), "used by the playlist 'p'"},
      {Try(&CollectionService::DeletePlaylist, "{name: 'p'}"), "used by the schedule"},
      {Try(&LightService::SetSchedule, "{entries: [{time: '24:01', preset: 'fire'}]}"),
       "00:00 to 24:00"},
      {Try(&LightService::SetSchedule, "{entries: [{time: '7:00', days: ['mo'], preset: 'fire'}]}"),
       "no day 'mo'"},
      {Try(&LightService::SetSchedule, "{entries: [{time: '7:00'}]}"), "needs a preset"}};
  for (const auto& [refusal, cause] : cases) EXPECT_THAT(refusal, HasSubstr(cause));
  After(5s);
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  EXPECT_EQ(Status().effect(), "solid");
}

TEST_F(SceneServiceTest, ARenamedPresetStaysInItsPlaylistsAndInTheSchedule) {
  Call(&CollectionService::SavePlaylist,
       "{playlist: {name: 'p', entries: [{preset: 'fire', durationS: 9}]}}");
  Call(&LightService::SetSchedule, "{entries: [{time: '7:00', preset: 'fire'}]}");
  Call(&SceneService::PlayPreset, "{name: 'fire'}");
  EXPECT_THAT(Try(&CollectionService::RenamePreset, "{name: 'fire', newName: 'rain'}"),
              HasSubstr("already"));
  Call(&CollectionService::RenamePreset, "{name: 'fire', newName: 'Warm'}");
  EXPECT_EQ(Status().preset(), "Warm");
  EXPECT_EQ(Boot("2026-03-23 13:00"), "Warm");
  const v1::GetScenesResponse scenes = service().GetScenes({});
  EXPECT_EQ(scenes.playlists(0).entries(0).preset(), "Warm");
  EXPECT_EQ(scenes.schedule(0).preset(), "Warm");
}

TEST_F(SceneServiceTest, APresetStartsFromItsBeginningHoweverItIsAskedFor) {
  Call(&CollectionService::SavePreset,
       "{name: 'dawn', scene: {layers: [{effect: 'sunrise', parameters: {period: 7200}}]}}");
  Call(&CollectionService::SavePlaylist,
       "{playlist: {name: 'p', entries: [{preset: 'dawn', durationS: 9999}]}}");
  Call(&LightService::SetSchedule, "{entries: [{time: '14:00', preset: 'dawn'}]}");
  const auto current_after = [&](Duration wait) {
    rig_.Run(2);
    After(wait);
    rig_.Run(2);
    return rig_.Milliamps();
  };
  const std::vector<std::function<void()>> ways{
      [&] { Call(&SceneService::PlayPreset, "{name: 'dawn'}"); },
      [&] { Call(&SceneService::PlayPreset, "{name: 'dawn'}"); }, [&] { At("2026-03-23 13:00"); },
      [&] { Call(&SceneService::PlayPlaylist, "{name: 'p'}"); }};
  for (const auto& play : ways) {
    play();
    const double early = current_after(1s);
    EXPECT_LT(early, current_after(1h) / 2);
  }
}

TEST_F(SceneServiceTest, AnEffectsTuningIsRememberedButNotAppliedByTheApi) {
  Call(&SceneService::SetEffect, "{name: 'fire', speed: 2, parameters: {palette: 'ocean'}}");
  Call(&SceneService::PlayPreset, "{name: 'fire'}");
  Call(&SceneService::SetEffect, "{name: 'rain'}");
  Boot("2026-03-23 13:00");
  const v1::GetScenesResponse scenes = service().GetScenes({});
  ASSERT_EQ(scenes.tunings_size(), 1);
  EXPECT_EQ(scenes.tunings(0).parameters().at("palette").string_value(), "ocean");
  EXPECT_EQ(scenes.tunings(0).speed().value(), 2);
  Call(&SceneService::SetEffect, "{name: 'fire'}");
  EXPECT_TRUE(service().GetScenes({}).scene().layers(0).parameters().empty());
}

TEST_F(SceneServiceTest, AnyNameComesBackAsItWas) {
  const std::string name = "a\u00A0\uFEFF\"b\" ♥";
  v1::SavePresetRequest request;
  request.set_name(name);
  CollectionService(service()).SavePreset(request);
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
  Call(&LightService::SetBrightness, "{brightness: 1}");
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
    Call(&LightService::SetBrightness, "{brightness: 1}");
    const std::string aside = fmt::format("scenes.json.unusable-{}", ++number);
    EXPECT_TRUE(std::filesystem::exists(temp_.path / aside));
    EXPECT_EQ(temp_.Read(aside), text);
  }
}

}  // namespace
}  // namespace dotlight::scenes
