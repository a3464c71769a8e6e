#include "server/light/owner.h"

#include "tests/server/light/light_fixture.h"

namespace dotlight::light {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

constexpr const char* kDayAndNight =
    "{entries: [{time: '07:00', days: ['mon', 'Tuesday'], preset: 'fire', brightness: 1},"
    "{time: '20:00', preset: 'rain'}, {time: '19:00', brightness: 0.25}]}";

TEST_F(OwnerTest, TheScheduleActsAtItsTimesAndAChoiceStandsUntilTheNext) {
  Call<v1::SetScheduleRequest>(kDayAndNight);
  EXPECT_EQ(At("2026-03-23 18:59"), "");
  EXPECT_EQ(brightness(), 0.25);
  EXPECT_EQ(At("2026-03-23 19:00"), "rain");
  Call<v1::PlayPresetRequest>("{name: 'snow'}");
  EXPECT_EQ(Boot("2026-03-24 05:59"), "snow");
  EXPECT_EQ(At("2026-03-24 06:00"), "fire");
  EXPECT_EQ(At("2026-03-25 06:00"), "rain");
}

TEST_F(OwnerTest, AfterARebootTheLightIsAsTheScheduleWouldHaveLeftIt) {
  Call<v1::SetScheduleRequest>(kDayAndNight);
  EXPECT_EQ(Boot("2026-06-02 17:30"), "fire");
  EXPECT_EQ(brightness(), 0.25);
  // A Raspberry Pi has no battery-backed clock, so it starts in the past.
  Call<v1::PlayPresetRequest>("{name: 'snow'}");
  EXPECT_EQ(Boot("1970-01-01 20:00"), "snow");
  EXPECT_EQ(StepTo("2026-06-02 10:00"), "snow");
  EXPECT_EQ(At("2026-06-02 17:59"), "snow");
  EXPECT_EQ(At("2026-06-02 18:00"), "rain");
}

TEST_F(OwnerTest, ATimeThatIsSkippedOrRepeatedActsOnce) {
  Call<v1::SetScheduleRequest>("{entries: [{time: '02:30', days: ['sun'], preset: 'fire'}]}");
  EXPECT_EQ(At("2026-03-29 00:59"), "");
  EXPECT_EQ(At("2026-03-29 01:00"), "fire");

  At("2026-10-25 00:00");
  Call<v1::PlayPresetRequest>("{name: 'snow'}");
  EXPECT_EQ(At("2026-10-25 00:29"), "snow");
  EXPECT_EQ(At("2026-10-25 00:30"), "fire");
  Call<v1::PlayPresetRequest>("{name: 'snow'}");
  EXPECT_EQ(At("2026-10-25 01:30"), "snow");
  EXPECT_EQ(Boot("2026-10-25 01:40"), "snow");
}

TEST_F(OwnerTest, APlaylistKeepsTimeAndWritesNothing) {
  const std::string entries =
      "entries: [{preset: 'fire', durationS: 10}, {preset: 'rain', durationS: 5}]}}";
  Call<v1::SavePlaylistRequest>("{playlist: {name: 'loop', " + entries);
  Call<v1::SavePlaylistRequest>("{playlist: {name: 'once', once: true, " + entries);
  Call<v1::PlayPlaylistRequest>("{name: 'loop'}");
  const std::string saved = temp_.Read("scenes.json");
  EXPECT_EQ(After(9500ms), "fire");
  EXPECT_EQ(After(900ms), "rain");
  EXPECT_EQ(After(4600ms), "fire");
  EXPECT_EQ(After(10s), "rain");
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  EXPECT_EQ(Boot("2026-03-23 13:00"), "fire");

  Call<v1::PlayPlaylistRequest>("{name: 'once'}");
  After(10s);
  EXPECT_EQ(After(60s), "rain");
  EXPECT_EQ(Boot("2026-03-23 14:00"), "rain");
  EXPECT_EQ(Status().playlist(), "");
}

TEST_F(OwnerTest, TransientChangesShareOneLateWrite) {
  const std::string saved = temp_.Read("scenes.json");
  for (int step = 1; step <= 50; ++step) {
    Call<v1::SetBrightnessRequest>(
        fmt::format("{{brightness: {}, transient: true}}", step / 100.0));
    After(100ms);
  }
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  After(2s);
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("\"brightness\": 0.5"));
}

TEST_F(OwnerTest, EndlessTransientChangesAreSavedWithinABoundedTime) {
  Call<v1::PlayPresetRequest>("{name: 'snow', transient: true}");
  for (int step = 1; step <= 10; ++step) {
    Call<v1::SetBrightnessRequest>(
        fmt::format("{{brightness: {}, transient: true}}", step / 100.0));
    After(1s);
  }
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("\"preset\": \"snow\""));
}

TEST_F(OwnerTest, OnlyWhatIsListedChangesARevision) {
  const v1::GetStatusResponse before = Status();
  Call<v1::SetLightRequest>("{on: true, brightness: 0.3, sleepS: 60}");
  EXPECT_EQ(Status().catalog_revision(), before.catalog_revision());
  Call<v1::SetLightRequest>("{color: 'red'}");
  EXPECT_NE(Status().catalog_revision(), before.catalog_revision());
  EXPECT_EQ(Status().library_revision(), before.library_revision());
  temp_.Write("media/new.png", "");
  light_->library.Refresh();
  After({});
  EXPECT_NE(Status().library_revision(), before.library_revision());
}

TEST_F(OwnerTest, ItAsksToBeUpdatedOnlyWhenSomethingIsDue) {
  At("2026-03-23 12:01");
  EXPECT_EQ(owner().Update(), 1min);
  Call<v1::SetScheduleRequest>("{entries: [{time: '13:01:40', on: true}]}");
  EXPECT_EQ(owner().Update(), 40s);
  Call<v1::SetLightRequest>("{sleepS: 20, transient: true}");
  EXPECT_EQ(owner().Update(), 20s);
}

TEST_F(OwnerTest, AnEditOfAnOutdatedCopyIsRefused) {
  const std::string playlist = "{name: 'p', entries: [{preset: 'fire', durationS: 1}]}";
  const auto edit_all = [&] {
    return std::vector{
        Try<v1::SetScheduleRequest>("{entries: [{time: '7:00', on: true}], previous: {}}"),
        Try<v1::SavePaletteRequest>("{palette: {name: 'a', colors: ['red']}, previous: {}}"),
        Try<v1::SavePlaylistRequest>("{playlist: " + playlist + ", previous: {}}")};
  };
  EXPECT_THAT(edit_all(), testing::Each(""));
  EXPECT_THAT(edit_all(), testing::Each(HasSubstr("has changed since")));
  Call<v1::SetScheduleRequest>("{previous: {entries: [{time: '7:00', on: true}]}}");
  Call<v1::SavePaletteRequest>(
      "{palette: {name: 'a', colors: ['blue']}, previous: {name: 'a', colors: ['#ff0000']}}");
  Call<v1::SavePlaylistRequest>("{playlist: " + playlist + ", previous: " + playlist + "}");
}

TEST_F(OwnerTest, AnEditThatIsOvertakenIsNotHeldAgainstTheNewerScene) {
  Call<v1::SetLightRequest>("{on: false, effect: 'fire'}");
  Change late{test::FromJson<v1::SetLightRequest>("{on: true, parameters: {height: 2}}"),
              owner().NextNumber()};
  Call<v1::SetLightRequest>("{effect: 'solid'}");
  owner().Make(late);
  EXPECT_EQ(std::pair(Status().effect(), brightness()), std::pair(std::string("solid"), 1.0));
}

TEST_F(OwnerTest, AFileThatIsBeingDeletedCannotBeChosen) {
  v1::Layer content;
  content.set_effect("plasma");
  light_->service.DeleteIfUnused(content, [&] {
    EXPECT_THAT(Try<v1::SetLightRequest>("{effect: 'plasma'}"), HasSubstr("is being deleted"));
  });
  Call<v1::SetLightRequest>("{effect: 'plasma'}");
  EXPECT_THAT(test::ThrownMessage([&] { light_->service.DeleteIfUnused(content, [] {}); }),
              HasSubstr("used by the scene"));
}

TEST_F(OwnerTest, AnOwnPaletteShowsAtOnceWhenItIsChanged) {
  Call<v1::SavePaletteRequest>("{palette: {name: 'Mine', colors: ['#ff0000']}}");
  Call<v1::SetEffectRequest>("{name: 'gradient', parameters: {palette: 'Mine'}, fadeS: 0}");
  Call<v1::SavePaletteRequest>("{palette: {name: 'Mine', colors: ['#0000ff']}}");
  rig_.Run();
  EXPECT_EQ(std::pair(rig_.Chip().levels[0], rig_.Chip().levels[2]),
            (std::pair<std::uint16_t, std::uint16_t>(0, 65535)));
  EXPECT_THAT(Try<v1::DeletePaletteRequest>("{name: 'Mine'}"), HasSubstr("used by the scene"));
}

TEST_F(OwnerTest, AFailedSaveIsTriedAgain) {
  std::filesystem::remove(temp_.path / "scenes.json");
  temp_.Write("scenes.json/in the way", "");
  EXPECT_THAT(Try<v1::SavePresetRequest>("{name: 'Late'}"), HasSubstr("could not be saved"));
  std::filesystem::remove_all(temp_.path / "scenes.json");
  After(60s);
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("Late"));
}

TEST_F(OwnerTest, ARefusalNamesItsCauseAndChangesNothing) {
  Call<v1::SavePlaylistRequest>(
      "{playlist: {name: 'p', entries: [{preset: 'fire', durationS: 1}]}}");
  Call<v1::SetScheduleRequest>("{entries: [{time: '7:00:30', playlist: 'p'}]}");
  const std::string saved = temp_.Read("scenes.json");
  const std::vector<std::pair<std::string, std::string>> cases{
      {Try<v1::SetSceneRequest>("{}"), "'scene' is missing"},
      {Try<v1::SetSceneRequest>("{scene: {layers: [{live: true}, {}]}}"), "layer 2: a layer needs"},
      {Try<v1::SetSceneRequest>("{scene: {layers: [{effect: 'fire', zone: 'x'}]}}"), "no zone 'x'"},
      {Try<v1::SetSceneRequest>("{scene: {layers: [{effect: 'fire', opacity: 2}]}}"),
       "opacity must be"},
      {Try<v1::SetSceneRequest>("{scene: {layers: [{media: '../scenes.json'}]}}"), "put files in"},
      {Try<v1::SetEffectRequest>("{name: 'fire', speed: 'NaN'}"), "speed must be"},
      {Try<v1::SetEffectRequest>("{name: 'fire', parameters: {size: [1]}}"),
       "'size' must be a number, true"},
      {Try<v1::SavePresetRequest>("{name: ''}"), "1 to 255 bytes"},
      {Try<v1::SavePaletteRequest>("{palette: {name: 'Fire', colors: ['#000000']}}"), "built-in"},
      {Try<v1::SavePlaylistRequest>("{playlist: {name: 'q', entries: [{preset: 'fier'}]}}"),
       "did you mean 'fire'?"},
      {Try<v1::SavePlaylistRequest>("{playlist: {name: 'q', entries: [{preset: 'fire'}]}}"),
       "duration_s must be"},
      {Try<v1::DeletePresetRequest>("{name: 'fire'}"), "used by the playlist 'p'"},
      {Try<v1::DeletePlaylistRequest>("{name: 'p'}"), "used by the schedule"},
      {Try<v1::SetScheduleRequest>("{entries: [{time: '24:01', preset: 'fire'}]}"),
       "00:00 to 24:00"},
      {Try<v1::SetScheduleRequest>("{entries: [{time: '7:00', days: ['mo'], preset: 'fire'}]}"),
       "no day 'mo'"},
      {Try<v1::SetScheduleRequest>("{entries: [{time: '7:00'}]}"), "needs a preset"}};
  for (const auto& [refusal, cause] : cases) EXPECT_THAT(refusal, HasSubstr(cause));
  After(5s);
  EXPECT_EQ(temp_.Read("scenes.json"), saved);
  EXPECT_EQ(Status().effect(), "solid");
}

TEST_F(OwnerTest, ARenamedPresetStaysInItsPlaylistsAndInTheSchedule) {
  Call<v1::SavePlaylistRequest>(
      "{playlist: {name: 'p', entries: [{preset: 'fire', durationS: 9}]}}");
  Call<v1::SetScheduleRequest>("{entries: [{time: '7:00', preset: 'fire'}]}");
  Call<v1::PlayPresetRequest>("{name: 'fire'}");
  EXPECT_THAT(Try<v1::RenamePresetRequest>("{name: 'fire', newName: 'rain'}"),
              HasSubstr("already"));
  Call<v1::RenamePresetRequest>("{name: 'fire', newName: 'Warm'}");
  EXPECT_EQ(Status().preset(), "Warm");
  EXPECT_EQ(Boot("2026-03-23 13:00"), "Warm");
  const v1::GetScenesResponse scenes = owner().GetScenes({});
  EXPECT_EQ(scenes.playlists(0).entries(0).preset(), "Warm");
  EXPECT_EQ(scenes.schedule(0).preset(), "Warm");
}

TEST_F(OwnerTest, APresetStartsFromItsBeginningHoweverItIsAskedFor) {
  Call<v1::SavePresetRequest>(
      "{name: 'dawn', scene: {layers: [{effect: 'sunrise', parameters: {period: 7200}}]}}");
  Call<v1::SavePlaylistRequest>(
      "{playlist: {name: 'p', entries: [{preset: 'dawn', durationS: 9999}]}}");
  Call<v1::SetScheduleRequest>("{entries: [{time: '16:00', preset: 'dawn'}]}");
  const auto current_after = [&](Duration wait) {
    rig_.Run(2);
    After(wait);
    rig_.Run(2);
    return rig_.Milliamps();
  };
  const std::vector<std::function<void()>> ways{
      [&] { Call<v1::PlayPresetRequest>("{name: 'dawn'}"); },
      [&] { Call<v1::PlayPresetRequest>("{name: 'dawn'}"); }, [&] { At("2026-03-23 15:00"); },
      [&] { Call<v1::PlayPlaylistRequest>("{name: 'p'}"); }};
  for (const auto& play : ways) {
    play();
    const double early = current_after(1s);
    EXPECT_LT(early, current_after(1h) / 2);
  }
}

TEST_F(OwnerTest, AnEffectsTuningIsRememberedButNotAppliedByTheApi) {
  Call<v1::SetEffectRequest>("{name: 'fire', speed: 2, parameters: {palette: 'ocean'}}");
  Call<v1::PlayPresetRequest>("{name: 'fire'}");
  Call<v1::SetEffectRequest>("{name: 'rain'}");
  Boot("2026-03-23 13:00");
  const v1::GetScenesResponse scenes = owner().GetScenes({});
  ASSERT_EQ(scenes.tunings_size(), 1);
  EXPECT_EQ(scenes.tunings(0).parameters().at("palette").string_value(), "ocean");
  EXPECT_EQ(scenes.tunings(0).speed().value(), 2);
  Call<v1::SetEffectRequest>("{name: 'fire'}");
  EXPECT_TRUE(owner().GetScenes({}).scene().layers(0).parameters().empty());
}

TEST_F(OwnerTest, AnyNameComesBackAsItWas) {
  const std::string name = "a\u00A0\uFEFF\"b\" ♥";
  v1::SavePresetRequest request;
  request.set_name(name);
  light_->service.Make({request});
  Boot("2026-03-23 13:00");
  EXPECT_EQ(owner().GetScenes({}).presets(3).name(), name);
}

// This test holds the file in the format of version 1. Every later version must open it.
TEST_F(OwnerTest, OpensTheFirstFormatAndKeepsWhatItCannotPlay) {
  light_.reset();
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
  Call<v1::SetBrightnessRequest>("{brightness: 1}");
  EXPECT_THAT(temp_.Read("scenes.json"), HasSubstr("gone.gif"));
  At("2026-03-27 19:00");
  EXPECT_EQ(Status().playlist(), "All");
}

TEST_F(OwnerTest, AFileThatCannotBeUsedIsKeptAside) {
  int number = 0;
  for (const char* text :
       {"", R"({"version": 1, "pre)", R"({"version": 2})", R"({"version": 1, "playlist": "x"})",
        R"({"version": 1, "brightness": 7})"}) {
    light_.reset();
    temp_.Write("scenes.json", text);
    Boot("2026-03-23 13:00");
    Call<v1::SetBrightnessRequest>("{brightness: 1}");
    const std::string aside = fmt::format("scenes.json.unusable-{}", ++number);
    EXPECT_TRUE(std::filesystem::exists(temp_.path / aside));
    EXPECT_EQ(temp_.Read(aside), text);
  }
}

}  // namespace
}  // namespace dotlight::light
