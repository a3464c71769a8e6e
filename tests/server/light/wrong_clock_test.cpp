// Holds the schedule and the sleep timer against a model that always knows the true time.

#include <fmt/core.h>

#include "server/light/change.h"
#include "server/light/checks.h"
#include "tests/server/light/light_fixture.h"
#include "tests/support/configs.h"
#include "tests/support/property.h"

namespace dotlight::light {
namespace {

using namespace std::chrono_literals;
using test::Any;

constexpr long kMinute = 60;
constexpr long kDayLength = 86'400;

/// What an entry or a person sets.
struct Setting {
  std::string preset;
  std::optional<double> brightness;
  std::optional<bool> on;
};

Setting AnySetting() {
  static constexpr std::array kPresets{"", "", "fire", "rain", "dim"};
  Setting setting{kPresets[Any<std::size_t>(0, 4)], {}, {}};
  if (Any(0, 2) == 0) setting.brightness = Any(1, 4) / 4.0;
  if (Any(0, 1) == 0 || (setting.preset.empty() && !setting.brightness))
    setting.on = Any(0, 1) == 1;
  return setting;
}

template <typename Message>
Message MessageOf(const Setting& setting) {
  Message message;
  if (!setting.preset.empty()) message.set_preset(setting.preset);
  if (setting.brightness) message.mutable_brightness()->set_value(*setting.brightness);
  if (setting.on) message.mutable_on()->set_value(*setting.on);
  return message;
}

/// A host whose clock may be wrong, and all that has truly happened on it.
class Household {
 public:
  Household() {
    Make(Started());
    for (const char* fields : {"name: 'fire'", "name: 'rain'", "name: 'dim', brightness: 0.1"})
      Make(test::FromJson<v1::SavePresetRequest>(fmt::format("{{{}, scene: {{}}}}", fields)));
    v1::SetScheduleRequest request;
    for (int count = Any(1, 4); count > 0; --count) entries_[Any(0L, 47L) * 30] = AnySetting();
    for (const auto& [minute, setting] : entries_) {
      v1::ScheduleEntry& entry = *request.add_entries() = MessageOf<v1::ScheduleEntry>(setting);
      entry.set_time(fmt::format("{}:{:02}", minute / 60, minute % 60));
    }
    Log(request.ShortDebugString());
    Make(request);
    Wait(2 * kMinute);
  }

  void Choose(const Setting& setting) {
    Wait(1);
    Log(MessageOf<v1::SetLightRequest>(setting).ShortDebugString());
    Make(MessageOf<v1::SetLightRequest>(setting));
    choices_.emplace(now_, setting);
    chosen_in_this_run_ = true;
  }

  /// Lets the time pass. The daemon wakes whenever it has asked to.
  void Wait(long seconds) {
    // A clock that is hours behind, and that reaches the saved time of a choice without ever being
    // corrected, is believed.
    const auto reached = choices_.upper_bound(now_ + error_);
    if (error_ < -3600 && reached != choices_.end() && reached->first <= now_ + error_ + seconds)
      StepClock(0);
    for (const long end = now_ + seconds; now_ < end;) {
      const Duration due = NextDue(state_, {}, Now(), *context_.config);
      now_ += std::clamp<long>(due / 1s, 1, end - now_);
      Make(TimePassed());
    }
  }

  void StepClock(long error) {
    if (error != error_) may_lag_ = error > 0 || (may_lag_ && error != 0);
    error_ = error;
    Log("step");
    Make(TimePassed());
  }

  // A choice is saved with the clock's reading. If that clock is wrong and is never corrected while
  // the daemon runs, nothing can tell when the choice was made. So it is corrected first.
  void Restart(long outage, long error) {
    if (std::exchange(chosen_in_this_run_, false)) {
      StepClock(0);
      Wait(kMinute);
    }
    may_lag_ = may_lag_ || error > 0;
    now_ += outage;
    booted_at_ = now_;
    error_ = error;
    Log("restart");
    state_ = {state_.saved};
    Make(Started());
  }

  void MoveTo(long offset) {
    offset_ = offset;
    Log("new zone");
    Make(TimePassed());
  }

  void AssertRight() const {
    // A choice at the very second of an entry comes after it.
    std::multimap<long, Setting> events;
    for (long day = kFirst / kDayLength - 1; day <= now_ / kDayLength + 1; ++day) {
      for (const auto& [minute, setting] : entries_) {
        const long moment = day * kDayLength + minute * kMinute - offset_;
        if (moment > kFirst && moment <= now_) events.emplace(moment, setting);
      }
    }
    events.insert(choices_.begin(), choices_.end());
    Setting light{"", 1, true};
    for (const auto& [moment, setting] : events) {
      if (!setting.preset.empty()) light.preset = setting.preset;
      if (setting.preset == "dim") light.brightness = 0.1;
      if (setting.brightness) light.brightness = setting.brightness;
      if (setting.on || setting.brightness) light.on = setting.on.value_or(true);
    }
    RC_LOG() << now_ << ": " << state_.saved.schedule_record().ShortDebugString() << '\n';
    RC_ASSERT(state_.playing.preset == light.preset);
    RC_ASSERT(state_.level().lit == light.brightness.value_or(0));
    RC_ASSERT(state_.level().switched_off == (light.on == false));
  }

  [[nodiscard]] bool clock_is_right() const { return error_ == 0 && !may_lag_; }

 private:
  static constexpr long kFirst = 1'800'000'007;

  [[nodiscard]] Clocks Now() const {
    return {TimePoint(std::chrono::seconds(now_ - booted_at_ + 20)),
            SystemTime(std::chrono::seconds(now_ + error_)), false,
            cctz::fixed_time_zone(std::chrono::seconds(offset_))};
  }

  void Log(const std::string& event) const {
    RC_LOG() << fmt::format("at {}, with an error of {} and an offset of {}: {}\n", now_, error_,
                            offset_, event);
  }

  void Make(auto what) { state_ = Apply(state_, {what, ++number_}, Now(), context_); }

  scenes::SceneContext context_{std::make_shared<config::Config>(test::MustLoad(
                                    test::OneChip("part: LP5861, max_current_ma: 5"))),
                                std::make_shared<library::Contents>(),
                                {}};
  long now_ = kFirst;
  long booted_at_ = kFirst;
  long error_ = 0;
  long offset_ = 0;
  bool chosen_in_this_run_ = true;
  /// After a run with a clock that was ahead, the right time looks like that of a boot that is
  /// behind. Only a step tells the daemon which it is.
  bool may_lag_ = false;
  std::map<long, Setting> entries_;
  /// Saving the schedule counts as a choice that sets nothing.
  std::map<long, Setting> choices_{{kFirst, {}}};
  std::uint64_t number_ = 0;
  State state_;
};

long AnyClockError() {
  static constexpr std::array kSizes{0L, 0L, 3600L, 3 * kDayLength, 400 * kDayLength};
  const long size = kSizes[Any<std::size_t>(0, 4)];
  return Any(0, 19) == 0 ? -1'799'000'000 : Any(-size, size);
}

void AnyEvent(Household& home) {
  const int event = Any(0, 9);
  if (event < 2) {
    home.Choose(AnySetting());
  } else if (event < 5) {
    home.Wait(Any(1L, Any(0, 3) == 0 ? 12 * kDayLength : 20'000));
  } else if (event < 7) {
    home.StepClock(AnyClockError());
  } else if (event < 9) {
    home.Restart(Any(0L, 2 * kDayLength), AnyClockError());
  } else {
    home.MoveTo(Any(-24L, 28L) * 30 * kMinute);
  }
}

TEST(WrongClock, OnceItIsRightTheLightIsAsTheScheduleAndTheLastChoiceHaveLeftIt) {
  test::Property([] {
    Household home;
    // The entries that a step passes act unless a person has chosen since the schedule was saved.
    home.Restart(0, 0);
    for (int count = Any(1, 30); count > 0; --count) {
      AnyEvent(home);
      if (home.clock_is_right()) home.AssertRight();
    }
    home.StepClock(-1);
    home.StepClock(0);
    home.AssertRight();
  });
}

class WrongClockTest : public OwnerTest {
 protected:
  void OffByHandAfterAnEntry() {
    Call<v1::SetScheduleRequest>("{entries: [{time: '14:00', on: true, preset: 'fire'}]}");
    At("2026-03-23 13:10");
    Call<v1::SetLightRequest>("{on: false}");
  }
};

TEST_F(WrongClockTest, AChoiceStandsThroughABootThatIsDaysBehind) {
  OffByHandAfterAnEntry();
  Boot("2026-03-20 13:30");
  EXPECT_EQ(brightness(), 0);
  StepTo("2026-03-23 13:30");
  EXPECT_EQ(brightness(), 0);
}

TEST_F(WrongClockTest, AClockThatIsNeverCorrectedStillRunsTheSchedule) {
  OffByHandAfterAnEntry();
  Boot("2026-03-20 12:59");
  EXPECT_EQ(brightness(), 0);
  At("2026-03-20 13:00");
  EXPECT_EQ(brightness(), 1);
}

TEST_F(WrongClockTest, AChoiceStandsIfTheClockIsWrongJustBeforeARestart) {
  for (const char* wrong : {"2026-03-20 13:30", "2026-03-24 08:10"}) {
    Boot("2026-03-23 12:00");
    OffByHandAfterAnEntry();
    StepTo(wrong);
    After(Store::kMaxDelay);
    Boot("2026-03-23 13:30");
    EXPECT_EQ(brightness(), 0) << wrong;
    At("2026-03-24 13:00");
    EXPECT_EQ(brightness(), 1) << wrong;
  }
}

TEST_F(WrongClockTest, AChoiceWhoseSavedTimeIsWrongDoesNotComeBackAtThatTime) {
  Call<v1::SetScheduleRequest>("{entries: [{time: '23:00', on: false}]}");
  Call<v1::SetLightRequest>("{on: true}");
  StepTo("2026-03-24 07:00");
  Boot("2026-03-23 12:05");
  At("2026-03-23 22:00");
  At("2026-03-24 07:01");
  EXPECT_EQ(brightness(), 0);
  Boot("2026-03-24 08:00");
  EXPECT_EQ(brightness(), 0);
}

TEST_F(WrongClockTest, ABootThatIsAnHourBehindUndoesNoEntry) {
  Call<v1::SetScheduleRequest>("{entries: [{time: '18:00', on: true}]}");
  Call<v1::SetLightRequest>("{on: false}");
  At("2026-03-23 17:20");
  Boot("2026-03-23 16:17");
  EXPECT_EQ(brightness(), 1);
}

TEST_F(WrongClockTest, AnEditOfTheScheduleDoesNotCancelAChoice) {
  OffByHandAfterAnEntry();
  Call<v1::SetScheduleRequest>("{entries: [{time: '15:00', on: true}]}");
  StepTo("2026-03-26 13:10");
  EXPECT_EQ(brightness(), 0);
}

TEST_F(WrongClockTest, UndoingAnEntryBringsBackTheTimerThatItHasCancelled) {
  Call<v1::SetScheduleRequest>("{entries: [{time: '23:00', on: false}]}");
  Call<v1::SetLightRequest>("{sleepS: 1800}");
  StepTo("2026-03-23 21:59");
  At("2026-03-23 22:00");
  EXPECT_FALSE(Status().has_off_time());
  StepTo("2026-03-23 12:01");
  After(28min);
  EXPECT_EQ(brightness(), 1);
  After(61s);
  EXPECT_EQ(brightness(), 0);
}

TEST(WrongClock, ATimerThatHasEndedInAPowerCutEndsWhenTheClockIsCorrected) {
  const scenes::SceneContext context{std::make_shared<config::Config>(test::MustLoad(
                                         test::OneChip("part: LP5861, max_current_ma: 5"))),
                                     std::make_shared<library::Contents>(),
                                     {}};
  const SystemTime set_at(1'800'000'000s);
  State state = Apply({}, {Started(), 1}, {TimePoint(1h), set_at}, context);
  state = Apply(state, {test::FromJson<v1::SetLightRequest>("{sleepS: 1800}"), 2},
                {TimePoint(1h), set_at}, context);
  state = Apply({state.saved}, {Started(), 1}, {TimePoint(20s), set_at + 5min}, context);
  EXPECT_FALSE(state.level().dark);
  EXPECT_TRUE(Apply(state, {TimePassed(), 2}, {TimePoint(40s), set_at + 7h}, context).level().dark);
}

TEST_F(WrongClockTest, TheSleepTimerIgnoresSteps) {
  for (const char* wrong : {"2026-03-24 12:00", "2026-03-22 12:00", "1970-01-01 00:00"}) {
    Boot("2026-03-23 12:00");
    Call<v1::SetLightRequest>("{on: true, sleepS: 1800}");
    StepTo(wrong);
    EXPECT_EQ(TimeOf(Status().off_time()), Parse(wrong) + 30min);
    After(30min - 1s);
    EXPECT_EQ(brightness(), 1) << wrong;
    After(1s);
    EXPECT_EQ(brightness(), 0) << wrong;
  }
}

TEST_F(WrongClockTest, AfterABootThatIsBehindTheTimerEndsByItsLengthOrByTheCorrectedClock) {
  Call<v1::SetLightRequest>("{sleepS: 1800}");
  Boot("2026-03-20 12:00");
  After(30min);
  EXPECT_EQ(brightness(), 0);

  Boot("2026-03-23 12:00");
  Call<v1::SetLightRequest>("{on: true, sleepS: 1800}");
  Boot("2026-03-20 12:00");
  StepTo("2026-03-23 12:29");
  EXPECT_EQ(brightness(), 1);
  After(1min);
  EXPECT_EQ(brightness(), 0);
}

TEST_F(WrongClockTest, AnEntryIsNotRepeatedByARestartOrAnEditOfItsPreset) {
  Call<v1::SavePlaylistRequest>(
      "{playlist: {name: 'p', once: true, entries: [{preset: 'fire', durationS: 9}]}}");
  Call<v1::SetScheduleRequest>("{entries: [{time: '14:00', playlist: 'p'}]}");
  At("2026-03-23 13:00");
  At("2026-03-23 13:01");
  Call<v1::SavePresetRequest>("{name: 'fire', brightness: 0.2}");
  EXPECT_EQ(Boot("2026-03-23 13:30"), "fire");
  EXPECT_EQ(Status().playlist(), "");
  EXPECT_EQ(brightness(), 1);
}

// In Berlin the sun rises at 04:43 on 21 June and at 08:15 on 21 December, by local time.
TEST_F(WrongClockTest, BoundsKeepAnEntryThatFollowsTheSunInItsOrder) {
  for (const char* entries :
       {"{time: 'sunrise', notBefore: '06:00', on: false}, {time: '06:00', on: true}",
        "{time: 'sunrise', on: false}, {time: '06:00', notAfter: 'sunrise', on: true}"}) {
    Boot("2026-06-20 12:00");
    Call<v1::SetScheduleRequest>(fmt::format("{{entries: [{}]}}", entries));
    for (const auto& [time, level] : {std::pair{"2026-06-21 04:00", 0},
                                      {"2026-06-21 10:00", 0},
                                      {"2026-12-21 05:00", 1},
                                      {"2026-12-21 07:10", 1},
                                      {"2026-12-21 07:20", 0}}) {
      At(time);
      EXPECT_EQ(brightness(), level) << entries << time;
    }
  }
  EXPECT_THAT(Try<v1::SetScheduleRequest>("{entries: [{time: 'sunset', notAfter: 'x', on: true}]}"),
              testing::HasSubstr("not_after: a time must be"));
  EXPECT_THAT(Try<v1::SetScheduleRequest>(
                  "{entries: [{time: 'sunset', notBefore: '9:00', notAfter: '8:00', on: true}]}"),
              testing::HasSubstr("later than not_after"));
}

TEST(HostTimeZone, FollowsAChangedFileAndReadsARule) {
  const test::TempFolder temp;
  setenv("TZ", (temp.path / "localtime").c_str(), 1);
  for (const auto& [name, offsets] :
       {std::pair{"Asia/Kolkata", "UTC+05:30"},
        {"America/New_York", "UTC-05:00 in January and UTC-04:00 in July"}}) {
    std::filesystem::remove(temp.path / "localtime");
    std::filesystem::create_symlink(std::string("/usr/share/zoneinfo/") + name,
                                    temp.path / "localtime");
    EXPECT_EQ(DescribeOffsets(HostTimeZone()), offsets);
    EXPECT_EQ(HostTimeZone(), HostTimeZone());
  }
  setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
  EXPECT_EQ(DescribeOffsets(HostTimeZone()), "UTC+01:00 in January and UTC+02:00 in July");
  unsetenv("TZ");
}

}  // namespace
}  // namespace dotlight::light
