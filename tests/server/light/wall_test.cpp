// Tests, in simulated time, the hosts of a wall that have booted at different times.

#include <fmt/core.h>

#include "tests/server/light/light_rig.h"
#include "tests/support/messages.h"
#include "tests/support/temp_folder.h"

namespace dotlight::light {
namespace {

using namespace std::chrono_literals;

/// The time from which the tests count: 15 January 2027, 08:00 UTC.
constexpr Duration kMorning = 1'800'000'000s;

class WallHost {
 public:
  WallHost(const test::TempFolder& temp, Duration system_time, const std::string& wall)
      : folder_(temp.path),
        rig_(test::OneChip("part: LP5862, max_current_ma: 5", "frame_rate: 50\n" + wall)) {
    rig_.clock.StepSystemClock(system_time - rig_.clock.Now().time_since_epoch());
    light_ =
        std::make_unique<LightRig>(rig_, folder_, loader_, [this] { return SystemTime(time()); });
  }

  template <typename Request>
  void Call(const std::string& json) {
    light_->service.Make({ToChange(test::FromJson<Request>(json))});
    update_at_ = {};
  }

  /// Runs until the tick at `since` after `kMorning`, and returns the first row of that frame.
  std::string RowAt(Duration since) {
    while (true) {
      if (rig_.clock.Now() >= update_at_) update_at_ = rig_.clock.Now() + light_->owner.Update();
      const frame::Snapshot& snapshot = rig_.Run();
      if (snapshot.tick.time_since_epoch() >= kMorning + since - 1ms)
        return snapshot.canvas.To8Bit().substr(0, snapshot.canvas.size().width * 3);
    }
  }

  [[nodiscard]] Duration time() const { return rig_.clock.Now() - rig_.clock.Epoch(); }
  void Step(Duration step) {
    rig_.clock.StepSystemClock(step);
    update_at_ = {};
  }

 private:
  StateFolder folder_;
  loading::Loader loader_;
  test::Rig rig_;
  std::unique_ptr<LightRig> light_;
  TimePoint update_at_;
};

const std::string kWholeWall = "canvas: {width: 12, height: 2}\nwall: {width: 12, height: 2}";
const std::string kRightHalf = "wall: {width: 12, height: 2, x: 6}";

std::string Solid(const char* color, const std::string& more) {
  return fmt::format("{{name: 'solid', parameters: {{color: '{}'}}, fadeS: 0, {}}}", color, more);
}

TEST(WallHosts, KeepInStepThroughAPlaylistAndARestart) {
  const std::array<test::TempFolder, 2> folders;
  WallHost whole(folders[0], kMorning - 7'003ms, kWholeWall);
  auto half = std::make_unique<WallHost>(folders[1], kMorning - 3'456'789us, kRightHalf);
  for (WallHost* host : {&whole, half.get()}) {
    for (const char* name : {"plasma", "rainbow"}) {
      host->Call<v1::SavePresetRequest>(
          fmt::format("{{name: '{0}', scene: {{layers: [{{effect: '{0}', speed: 3}}]}}}}", name));
    }
    host->Call<v1::SavePlaylistRequest>(
        "{playlist: {name: 'l', entries: [{preset: 'plasma', durationS: 1.1},"
        "{preset: 'rainbow', durationS: 0.7}]}}");
    host->Call<v1::PlayPlaylistRequest>("{name: 'l'}");
  }
  std::set<std::string> rows;
  for (Duration since = 0s; since < 12s; since += 20ms) {
    if (since == 4s) {
      half.reset();
      half = std::make_unique<WallHost>(folders[1], kMorning + 4'321ms, kRightHalf);
      since = 7s;
    }
    const std::string row = whole.RowAt(since).substr(18);
    ASSERT_EQ(half->RowAt(since), row) << since.count();
    rows.insert(row);
  }
  EXPECT_GT(rows.size(), 80);
}

TEST(WallHosts, ACueStartsOnItsTickEvenAfterARestartAndWithNoWall) {
  for (const std::string& wall : {kRightHalf, std::string()}) {
    const test::TempFolder folder;
    WallHost(folder, kMorning, wall)
        .Call<v1::SetEffectRequest>(Solid("#414141", "startTime: '2027-01-15T08:00:05.230Z'"));
    WallHost host(folder, kMorning + 1s, wall);
    EXPECT_EQ(host.RowAt(5'220ms), std::string(18, '\0'));
    EXPECT_EQ(host.RowAt(5'240ms), std::string(18, 'A'));

    host.Call<v1::SetEffectRequest>(Solid("#424242", "startTime: '2027-01-15T08:00:09Z'"));
    host.Call<v1::SetEffectRequest>(Solid("#434343", ""));
    EXPECT_EQ(host.RowAt(10s), std::string(18, 'C'));
  }
}

TEST(WallHosts, ACueThatWasMissedGivesWayToALaterEntryOfTheSchedule) {
  const test::TempFolder folder;
  {
    WallHost host(folder, kMorning, kRightHalf);
    host.Call<v1::SetEffectRequest>(Solid("#414141", ""));
    host.Call<v1::SavePresetRequest>("{name: 'night'}");
    host.Call<v1::SetScheduleRequest>("{entries: [{time: '23:00', preset: 'night'}]}");
    host.Call<v1::SetEffectRequest>(Solid("#424242", "startTime: '2027-01-15T08:00:05Z'"));
  }
  EXPECT_EQ(WallHost(folder, kMorning + 48h, kRightHalf).RowAt(48h + 1s), std::string(18, 'A'));
}

TEST(WallHosts, AClockThatIsSetBackDoesNotBringBackAFade) {
  const test::TempFolder folder;
  WallHost host(folder, kMorning, kRightHalf);
  host.Call<v1::SetEffectRequest>("{name: 'solid', parameters: {color: '#414141'}, fadeS: 1}");
  host.RowAt(500ms);
  host.Step(-1h);
  EXPECT_EQ(host.RowAt(-1h + 1200ms), std::string(18, 'A'));
}

TEST(WallHosts, APlaylistThatPlaysOnceStartsFromItsBeginning) {
  const test::TempFolder folder;
  WallHost host(folder, kMorning, kRightHalf);
  for (const char* name : {"41", "42"}) {
    host.Call<v1::SetEffectRequest>(Solid(fmt::format("#{0}{0}{0}", name).c_str(), ""));
    host.Call<v1::SavePresetRequest>(fmt::format("{{name: '{}'}}", name));
  }
  host.Call<v1::SavePlaylistRequest>(
      "{playlist: {name: 'l', once: true, entries: [{preset: '41', durationS: 3},"
      "{preset: '42', durationS: 1}]}}");
  host.Call<v1::PlayPlaylistRequest>("{name: 'l'}");
  EXPECT_EQ(host.RowAt(2s), std::string(18, 'A'));
  EXPECT_EQ(host.RowAt(6s), std::string(18, 'B'));
}

}  // namespace
}  // namespace dotlight::light
