#include "server/light/light_service.h"

#include "tests/server/light/light_fixture.h"

namespace dotlight::light {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using LightServiceTest = OwnerTest;

TEST_F(LightServiceTest, OffIsSavedAndOnBringsTheBrightnessBack) {
  Call<v1::SetLightRequest>("{brightness: 0.4}");
  Call<v1::SetLightRequest>("{on: false}");
  Boot("2026-03-23 13:00");
  EXPECT_EQ(shown_brightness(), 0);
  EXPECT_TRUE(light_->chips.board().switched_off);
  Call<v1::SetLightRequest>("{on: true}");
  EXPECT_EQ(brightness(), 0.4);
  Call<v1::SetLightRequest>("{on: false, brightness: 0.7}");
  EXPECT_EQ(brightness(), 0);
  Call<v1::SetLightRequest>("{on: true}");
  EXPECT_EQ(brightness(), 0.7);
}

TEST_F(LightServiceTest, AFadeTakesItsTimeAndTheNextStartsWhereItHasGotTo) {
  Call<v1::SetLightRequest>("{on: false, fadeS: 5400}");
  After(1350s);
  EXPECT_NEAR(shown_brightness(), 0.75, 1e-4);
  rig_.Run(2);
  EXPECT_NEAR(rig_.Chip().levels[0], 0.75 * 65535, 7);

  Call<v1::SetLightRequest>("{brightness: 0.25, fadeS: 10}");
  After(5s);
  EXPECT_NEAR(shown_brightness(), 0.5, 1e-4);
  Call<v1::SetLightRequest>("{brightness: 0.25, fadeS: 0}");
  EXPECT_EQ(shown_brightness(), 0.25);
}

TEST_F(LightServiceTest, TheSleepTimerLastsThroughARestartAndActsOnce) {
  Call<v1::SetLightRequest>("{sleepS: 1800}");
  Boot("2026-03-23 12:29");
  EXPECT_EQ(brightness(), 1);
  After(61s);
  EXPECT_EQ(brightness(), 0);
  Call<v1::SetLightRequest>("{on: true}");
  At("2026-03-23 12:31");
  EXPECT_EQ(brightness(), 1);

  for (const char* cancel : {"{sleepS: 0}", "{on: false}"}) {
    Call<v1::SetLightRequest>("{sleepS: 60}");
    EXPECT_TRUE(Status().has_off_time());
    Call<v1::SetLightRequest>(cancel);
    EXPECT_FALSE(Status().has_off_time());
  }
}

TEST_F(LightServiceTest, TheScheduleSwitchesOnAndOff) {
  Call<v1::SetScheduleRequest>(
      "{entries: [{time: '14:00', preset: 'fire', brightness: 1}, {time: '15:00', on: false},"
      "{time: '16:00', preset: 'rain'}, {time: '17:00', on: true},"
      "{time: '24:00', days: ['mon'], on: false}]}");
  Call<v1::SetLightRequest>("{on: false}");
  // The hours are in UTC, which is one hour behind the schedule.
  for (const auto& [time, level] : {std::pair{"2026-03-23 13:00", 1},
                                    {"2026-03-23 14:00", 0},
                                    {"2026-03-23 15:00", 0},
                                    {"2026-03-23 16:00", 1},
                                    {"2026-03-23 22:59", 1},
                                    {"2026-03-23 23:00", 0}}) {
    At(time);
    EXPECT_EQ(brightness(), level) << time;
  }
}

// On this day the sun sets in Berlin at about 17:26 UTC.
TEST_F(LightServiceTest, TheScheduleFollowsTheSunAndSaysWhatComesNext) {
  Call<v1::SetScheduleRequest>(
      "{entries: [{time: 'sunrise', on: false}, {time: 'sunset-00:30', preset: 'fire'}]}");
  const v1::GetScenesResponse scenes = owner().GetScenes({});
  EXPECT_EQ(scenes.next_schedule_entry(), 1);
  EXPECT_NEAR(static_cast<double>(scenes.next_schedule_time().seconds() -
                                  scenes.local_time().now().seconds()),
              (4 * 60 + 56) * 60, 120);
  EXPECT_EQ(scenes.local_time().zone(), "CET");
  EXPECT_EQ(At("2026-03-23 16:53"), "");
  EXPECT_EQ(At("2026-03-23 16:59"), "fire");
  EXPECT_EQ(owner().GetScenes({}).next_schedule_entry(), 0);
  Boot("2026-03-24 06:00");
  EXPECT_EQ(brightness(), 0);
}

TEST_F(LightServiceTest, APresetBringsItsBrightnessButDoesNotSwitchOn) {
  Call<v1::SavePresetRequest>("{name: 'dim', brightness: 0.2}");
  Call<v1::PlayPresetRequest>("{name: 'dim'}");
  EXPECT_EQ(brightness(), 0.2);
  Call<v1::SetBrightnessRequest>("{brightness: 0.9}");
  Boot("2026-03-23 13:00");
  EXPECT_EQ(brightness(), 0.9);

  Call<v1::SetLightRequest>("{on: false}");
  Call<v1::PlayPresetRequest>("{name: 'dim'}");
  EXPECT_EQ(brightness(), 0);
  Call<v1::SetLightRequest>("{on: true}");
  EXPECT_EQ(brightness(), 0.2);
}

TEST_F(LightServiceTest, AScheduledPlaylistBringsItsFirstBrightnessUnlessTheEntryHasOne) {
  Call<v1::SavePresetRequest>("{name: 'dim', brightness: 0.2}");
  Call<v1::SavePlaylistRequest>(
      "{playlist: {name: 'p', entries: [{preset: 'dim', durationS: 9999}]}}");
  Call<v1::SetScheduleRequest>(
      "{entries: [{time: '14:00', playlist: 'p'}, {time: '15:00', playlist: 'p', brightness: "
      "0.5}]}");
  At("2026-03-23 13:00");
  EXPECT_EQ(brightness(), 0.2);
  At("2026-03-23 14:00");
  EXPECT_EQ(brightness(), 0.5);
}

TEST_F(LightServiceTest, AFadeGoesOnWhenSomethingElseIsChosen) {
  Call<v1::SetScheduleRequest>("{entries: [{time: '13:01', preset: 'rain', on: true}]}");
  Call<v1::SetLightRequest>("{on: false, fadeS: 0}");
  Call<v1::SetLightRequest>("{on: true, fadeS: 1000}");
  Call<v1::SetLightRequest>("{on: true}");
  Call<v1::SetLightRequest>("{on: true, color: 'red', fadeS: 0}");
  At("2026-03-23 12:01");
  After(440s);
  EXPECT_NEAR(shown_brightness(), 0.5, 0.001);
}

TEST_F(LightServiceTest, ALightThatComesOnShowsNothingOfItsOldScene) {
  Call<v1::SetLightRequest>("{on: false, fadeS: 0}");
  Call<v1::SetEffectRequest>("{name: 'solid', parameters: {color: 'blue'}, fadeS: 1000}");
  Call<v1::SetLightRequest>("{on: true, fadeS: 1000}");
  After(100s);
  rig_.Run(2);
  EXPECT_EQ(rig_.Chip().levels[0], 0);
  EXPECT_GT(rig_.Chip().levels[2], 0);
}

TEST_F(LightServiceTest, OneCallSwitchesDimsAndColoursOverOneTime) {
  Call<v1::SetLightRequest>("{on: false, fadeS: 0}");
  Call<v1::SetLightRequest>("{on: true, brightness: 0.4, color: 'blue', fadeS: 200}");
  After(100s);
  rig_.Run(2);
  EXPECT_EQ(rig_.Chip().levels[0], 0);
  EXPECT_NEAR(rig_.Chip().levels[2], 0.2 * 65535, 100);
}

TEST_F(LightServiceTest, AChoiceDuringAFadeToDarkDoesNotJump) {
  Call<v1::SetLightRequest>("{color: 'red', fadeS: 0}");
  Call<v1::SetLightRequest>("{on: false, fadeS: 1000}");
  Call<v1::SetLightRequest>("{color: 'blue', fadeS: 100}");
  rig_.Run(2);
  EXPECT_GT(rig_.Chip().levels[0], 65000);
}

TEST_F(LightServiceTest, AFadeOfTheSceneCanBeCutShort) {
  for (const char* again :
       {"{color: 'blue', fadeS: 0}", "{effect: 'solid', topLayer: true, fadeS: 0}"}) {
    Call<v1::SetLightRequest>("{color: 'red', fadeS: 0}");
    Call<v1::SetLightRequest>("{color: 'blue', fadeS: 1000}");
    Call<v1::SetLightRequest>(again);
    rig_.Run(2);
    EXPECT_EQ(rig_.Chip().levels[2], 65535) << again;
  }
}

TEST_F(LightServiceTest, ARequestEditsTheTopLayer) {
  const std::string red = "parameters: {color: 'red'}";
  struct Case {
    std::string before, request, after;
  };
  for (const auto& [before, request, after] : std::vector<Case>{
           {"{effect: 'fire'}", "color: 'red'", "{effect: 'solid', " + red + "}"},
           {"{effect: 'rain'}", "color: 'red'", "{effect: 'rain', " + red + "}"},
           {"{effect: 'rain'}", "color: 'red', plain: true", "{effect: 'solid', " + red + "}"},
           {"{effect: 'fire'}, {effect: 'rain'}, {live: true}", "color: 'red', plain: true",
            "{effect: 'fire'}, {effect: 'rain', " + red + "}, {live: true}"},
           {"{effect: 'rain'}, {effect: 'fire', opacity: 0.5}", "color: 'red'",
            "{effect: 'rain'}, {effect: 'solid', opacity: 0.5, " + red + "}"},
           {"{live: true}", "color: 'red'", "{effect: 'solid', " + red + "}, {live: true}"},
           {"{effect: 'rain'}", "effect: 'fire', color: 'red'", "{effect: 'fire'}"},
           {"{effect: 'rain'}, {effect: 'fire'}", "effect: 'snow'", "{effect: 'snow'}"},
           {"{effect: 'rain'}, {effect: 'fire'}", "effect: 'snow', topLayer: true",
            "{effect: 'rain'}, {effect: 'snow'}"},
           {"{effect: 'rain', speed: 2, " + red + "}", "effect: 'rain'",
            "{effect: 'rain', speed: 2, " + red + "}"},
           {"{effect: 'rain', speed: 2, " + red + "}", "effect: 'rain', defaults: true",
            "{effect: 'rain'}"},
           {"{effect: 'rain', " + red + "}", "speed: 3", "{effect: 'rain', speed: 3, " + red + "}"},
           {"{effect: 'rain', " + red + "}", "parameters: {color: null}", "{effect: 'rain'}"}}) {
    Call<v1::SetSceneRequest>("{scene: {layers: [" + before + "]}}");
    Call<v1::SetLightRequest>("{" + request + "}");
    EXPECT_EQ(owner().GetScenes({}).scene().DebugString(),
              test::FromJson<v1::Scene>("{layers: [" + after + "]}").DebugString())
        << request << " on " << before;
  }
}

TEST_F(LightServiceTest, AMissedSleepTimerActsInOrderWithTheSchedule) {
  Call<v1::SetScheduleRequest>("{entries: [{time: '14:00', on: true}]}");
  Call<v1::SetLightRequest>("{sleepS: 7200}");
  Boot("2026-03-23 20:00");
  EXPECT_EQ(brightness(), 0);
  Call<v1::SetLightRequest>("{on: true, sleepS: 7200}");
  Boot("2026-03-24 20:00");
  EXPECT_EQ(brightness(), 1);
}

TEST_F(LightServiceTest, AMissedEntryThatSwitchesOffCancelsTheSleepTimer) {
  Call<v1::SetScheduleRequest>(
      "{entries: [{time: '14:00', on: false}, {time: '14:30', on: true}]}");
  Call<v1::SetLightRequest>("{sleepS: 7200}");
  Boot("2026-03-23 20:00");
  EXPECT_EQ(brightness(), 1);
}

TEST_F(LightServiceTest, ARefusalNamesItsCause) {
  for (const auto& [json, cause] :
       {std::pair{"{}", "needs 'on'"},
        {"{on: false, brightness: 1.1}", "brightness must be"},
        {"{on: false, effect: 'fier'}", "did you mean 'fire'?"},
        {"{on: false, color: 'reed'}", "did you mean 'red'?"},
        {"{on: false, preset: 'fire', speed: 2}", "takes no parameters"},
        {"{brightness: 0, brightnessStep: 0.1}", "either"},
        {"{on: false, startTime: '2027-01-01T00:00:00Z'}", "a start time needs"},
        {"{on: false, fadeS: 86401}", "from 0 to 86400"},
        {"{on: false, sleepS: 604801}", "from 0 to 604800"}}) {
    EXPECT_THAT(Try<v1::SetLightRequest>(json), HasSubstr(cause));
  }
  for (const char* time : {"sundown", "sunset-12:01", "sunset+", "sunset30", "25:00"}) {
    EXPECT_THAT(
        Try<v1::SetScheduleRequest>(fmt::format("{{entries: [{{time: '{}', on: true}}]}}", time)),
        HasSubstr("such as sunset-00:30"));
  }
  EXPECT_EQ(brightness(), 1);
}

}  // namespace
}  // namespace dotlight::light
