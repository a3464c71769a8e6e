#include "server/scenes/light_service.h"

#include "tests/server/scenes/scene_fixture.h"

namespace dotlight::scenes {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using LightServiceTest = SceneServiceTest;

TEST_F(LightServiceTest, OffIsSavedAndOnBringsTheBrightnessBack) {
  Call(&LightService::SetLight, "{brightness: 0.4}");
  Call(&LightService::SetLight, "{on: false}");
  Boot("2026-03-23 13:00");
  EXPECT_EQ(shown_brightness(), 0);
  EXPECT_TRUE(chips_->board().switched_off);
  Call(&LightService::SetLight, "{on: true}");
  EXPECT_EQ(brightness(), 0.4);
  Call(&LightService::SetLight, "{on: false, brightness: 0.7}");
  EXPECT_EQ(brightness(), 0);
  Call(&LightService::SetLight, "{on: true}");
  EXPECT_EQ(brightness(), 0.7);
}

TEST_F(LightServiceTest, AFadeTakesItsTimeAndTheNextStartsWhereItHasGotTo) {
  Call(&LightService::SetLight, "{on: false, fadeS: 5400}");
  After(1350s);
  EXPECT_NEAR(shown_brightness(), 0.75, 1e-4);
  rig_.Run(2);
  EXPECT_NEAR(rig_.Chip().levels[0], 0.75 * 65535, 7);

  Call(&LightService::SetLight, "{brightness: 0.25, fadeS: 10}");
  After(5s);
  EXPECT_NEAR(shown_brightness(), 0.5, 1e-4);
  Call(&LightService::SetLight, "{brightness: 0.25, fadeS: 0}");
  EXPECT_EQ(shown_brightness(), 0.25);
}

TEST_F(LightServiceTest, TheSleepTimerLastsThroughARestartAndActsOnce) {
  Call(&LightService::SetLight, "{sleepS: 1800}");
  Boot("2026-03-23 12:29");
  EXPECT_EQ(brightness(), 1);
  At("2026-03-23 12:30");
  EXPECT_EQ(brightness(), 0);
  Call(&LightService::SetLight, "{on: true}");
  At("2026-03-23 12:31");
  EXPECT_EQ(brightness(), 1);

  for (const char* cancel : {"{sleepS: 0}", "{on: false}"}) {
    Call(&LightService::SetLight, "{sleepS: 60}");
    EXPECT_TRUE(Status().has_off_time());
    Call(&LightService::SetLight, cancel);
    EXPECT_FALSE(Status().has_off_time());
  }
}

TEST_F(LightServiceTest, TheScheduleSwitchesOnAndOff) {
  Call(&LightService::SetSchedule,
       "{entries: [{time: '14:00', preset: 'fire', brightness: 1}, {time: '15:00', on: false},"
       "{time: '16:00', preset: 'rain'}, {time: '17:00', on: true},"
       "{time: '24:00', days: ['mon'], on: false}]}");
  Call(&LightService::SetLight, "{on: false}");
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
  Call(&LightService::SetSchedule,
       "{entries: [{time: 'sunrise', on: false}, {time: 'sunset-00:30', preset: 'fire'}]}");
  const v1::GetScenesResponse scenes = service().GetScenes({});
  EXPECT_EQ(scenes.next_schedule_entry(), 1);
  EXPECT_NEAR(static_cast<double>(scenes.next_schedule_time().seconds() -
                                  scenes.local_time().now().seconds()),
              (4 * 60 + 56) * 60, 120);
  EXPECT_EQ(scenes.local_time().zone(), "CET");
  EXPECT_EQ(At("2026-03-23 16:53"), "");
  EXPECT_EQ(At("2026-03-23 16:59"), "fire");
  EXPECT_EQ(service().GetScenes({}).next_schedule_entry(), 0);
  Boot("2026-03-24 06:00");
  EXPECT_EQ(brightness(), 0);
}

TEST_F(LightServiceTest, APresetBringsItsBrightnessButDoesNotSwitchOn) {
  Call(&CollectionService::SavePreset, "{name: 'dim', brightness: 0.2}");
  Call(&SceneService::PlayPreset, "{name: 'dim'}");
  EXPECT_EQ(brightness(), 0.2);
  Call(&LightService::SetBrightness, "{brightness: 0.9}");
  Boot("2026-03-23 13:00");
  EXPECT_EQ(brightness(), 0.9);

  Call(&LightService::SetLight, "{on: false}");
  Call(&SceneService::PlayPreset, "{name: 'dim'}");
  EXPECT_EQ(brightness(), 0);
  Call(&LightService::SetLight, "{on: true}");
  EXPECT_EQ(brightness(), 0.2);
}

TEST_F(LightServiceTest, AScheduledPlaylistBringsItsFirstBrightnessUnlessTheEntryHasOne) {
  Call(&CollectionService::SavePreset, "{name: 'dim', brightness: 0.2}");
  Call(&CollectionService::SavePlaylist,
       "{playlist: {name: 'p', entries: [{preset: 'dim', durationS: 9999}]}}");
  Call(&LightService::SetSchedule,
       "{entries: [{time: '14:00', playlist: 'p'}, {time: '15:00', playlist: 'p', brightness: "
       "0.5}]}");
  At("2026-03-23 13:00");
  EXPECT_EQ(brightness(), 0.2);
  At("2026-03-23 14:00");
  EXPECT_EQ(brightness(), 0.5);
}

TEST_F(LightServiceTest, AFadeGoesOnWhenSomethingElseIsChosen) {
  Call(&LightService::SetSchedule, "{entries: [{time: '14:00', preset: 'rain', on: true}]}");
  Call(&LightService::SetLight, "{on: false, fadeS: 0}");
  Call(&LightService::SetLight, "{on: true, fadeS: 1000}");
  Call(&LightService::SetLight, "{on: true}");
  At("2026-03-23 13:00");
  After(500s);
  EXPECT_NEAR(shown_brightness(), 0.5, 0.001);
}

TEST_F(LightServiceTest, ALightThatComesOnShowsNothingOfItsOldScene) {
  Call(&LightService::SetLight, "{on: false, fadeS: 0}");
  Call(&SceneService::SetEffect, "{name: 'solid', parameters: {color: 'blue'}, fadeS: 1000}");
  Call(&LightService::SetLight, "{on: true, fadeS: 1000}");
  After(100s);
  rig_.Run(2);
  EXPECT_EQ(rig_.Chip().levels[0], 0);
  EXPECT_GT(rig_.Chip().levels[2], 0);
}

TEST_F(LightServiceTest, AMissedSleepTimerActsInOrderWithTheSchedule) {
  Call(&LightService::SetSchedule, "{entries: [{time: '14:00', on: true}]}");
  Call(&LightService::SetLight, "{sleepS: 7200}");
  Boot("2026-03-23 20:00");
  EXPECT_EQ(brightness(), 0);
  Call(&LightService::SetLight, "{on: true, sleepS: 7200}");
  Boot("2026-03-24 20:00");
  EXPECT_EQ(brightness(), 1);
}

TEST_F(LightServiceTest, ARefusalNamesItsCause) {
  for (const auto& [json, cause] : {std::pair{"{}", "needs 'on'"},
                                    {"{on: false, brightness: 1.1}", "brightness must be"},
                                    {"{on: false, fadeS: 86401}", "from 0 to 86400"},
                                    {"{on: false, sleepS: 604801}", "from 0 to 604800"}}) {
    EXPECT_THAT(Try(&LightService::SetLight, json), HasSubstr(cause));
  }
  for (const char* time : {"sundown", "sunset-12:01", "sunset+", "sunset30", "25:00"}) {
    EXPECT_THAT(Try(&LightService::SetSchedule,
                    fmt::format("{{entries: [{{time: '{}', on: true}}]}}", time)),
                HasSubstr("such as sunset-00:30"));
  }
  EXPECT_EQ(brightness(), 1);
}

}  // namespace
}  // namespace dotlight::scenes
