// Tests that VSYNC shows a frame only if it is whole, on buses that fail, stall and run slowly.

#include <gmock/gmock.h>

#include "server/frame/frame_loop.h"
#include "server/simulation/simulation.h"
#include "tests/support/configs.h"
#include "tests/support/frames.h"
#include "tests/support/lockstep_clock.h"
#include "tests/support/property.h"

namespace dotlight::output {
namespace {

using namespace std::chrono_literals;
using hal::ChipState;
using hal::sim::Fault;
using Kind = Fault::Kind;

/// The second I²C page of a 16-bit frame begins at this register (LP5860 datasheet, 7.6).
constexpr std::size_t kSecondPwmPage = 0x300;

constexpr const char* kThreeBuses = R"(
- {type: spi, chips: [{part: LP5860, device: s0.0, max_current_ma: 5},
                      {part: LP5860, device: s0.1, max_current_ma: 5, layout: {x: 6}}]}
- {type: spi, chips: [{part: LP5860, device: s1.0, max_current_ma: 5, layout: {x: 12}}]}
- {type: i2c, device: i, speed_hz: 1000000, chips: [{part: LP5860, max_current_ma: 5, layout: {x: 18}}]}
)";
constexpr std::size_t kI2cChip = 3;

/// A simulated board whose GPIO lines can be made to fail.
struct BreakableLines final : hal::Platform {
  struct Line final : hal::OutputLine {
    std::error_code Set(bool high) override {
      return *broken ? std::make_error_code(std::errc::io_error) : line->Set(high);
    }

    std::unique_ptr<hal::OutputLine> line;
    const bool* broken = nullptr;
  };

  explicit BreakableLines(hal::sim::Board& simulated) : board(simulated) {}

  std::unique_ptr<hal::SpiDevice> OpenSpi(const std::string& path, std::uint32_t hz) override {
    return board.OpenSpi(path, hz);
  }
  std::unique_ptr<hal::I2cBus> OpenI2c(const std::string& path) override {
    return board.OpenI2c(path);
  }
  std::unique_ptr<hal::OutputLine> OpenLine(const hal::LineId& id) override {
    auto line = std::make_unique<Line>();
    line->line = board.OpenLine(id);
    line->broken = &broken;
    return line;
  }

  hal::sim::Board& board;
  bool broken = false;
};

/// The frame loop with its buses' threads in lockstep. Every frame has a new level on all dots.
class FaultRig {
 public:
  explicit FaultRig(const std::string& buses = kThreeBuses, const std::string& more = "")
      : config_(test::MustLoad("version: 1\nvsync: {chip: g, line: 1}\ncolor: {gamma: 1}\n" + more +
                               "\nbuses:" + buses)) {
    simulation::BuildBoard(config_, board_);
    clock.SetThreads(1 + config_.buses.size());
    loop_ = std::make_unique<frame::FrameLoop>(config_, platform_, clock);
    source_ = loop_->sources().Open("test");
    Run();
  }

  ~FaultRig() { clock.SetThreads(0); }

  /// Runs frames, and counts those that are torn. A chip is excused only while it is reported as
  /// offline, or while it is dark because it has lost its power.
  const frame::Snapshot& Run(int frames = 1) {
    for (int frame = 0; frame < frames; ++frame) {
      level_ = static_cast<std::uint8_t>(level_ % 250 + 1);
      test::Publish(*source_, config_.canvas, std::vector(3 * config_.canvas.area(), level_), 100,
                    clock.Now() + 1h);
      const hal::sim::Report before = board_.Observe();
      const std::uint64_t withheld = snapshot().counts.withheld;
      loop_->RunFrame();
      if (IsTorn(before, snapshot().counts.withheld != withheld)) ++torn;
    }
    return snapshot();
  }

  void RunFor(Duration time) {
    for (const TimePoint end = clock.Now() + time; clock.Now() < end;) Run();
  }

  void Inject(std::size_t chip, const Fault& fault) {
    if (fault.kind == Kind::kUnplug || fault.kind == Kind::kBrownOut) lost_power_[chip] = true;
    board_.Inject(config_.chips()[chip]->name, fault);
  }

  void BreakVsync() { platform_.broken = true; }

  /// Reloads the same configuration.
  void Reload() {
    clock.SetThreads(1 + 2 * config_.buses.size());
    loop_->Reconfigure(config_, FindKeptChips(config_, config_), loop_->OpenOutput(config_));
    clock.SetThreads(1 + config_.buses.size());
  }

  const frame::Snapshot& snapshot() { return loop_->ReadSnapshot(); }
  frame::FrameLoop& loop() { return *loop_; }
  [[nodiscard]] hal::sim::ChipReport Chip(std::size_t chip) const {
    return board_.Observe().chips[chip];
  }
  [[nodiscard]] bool ShowsTheFrame(std::size_t chip) const {
    return IsAll(Chip(chip), 257U * level_);
  }

  /// Returns how many times any chip or bus has been declared failed, or still is.
  std::uint64_t Alarms() {
    std::uint64_t alarms = 0;
    for (const BusHealth& bus : snapshot().health.buses) alarms += bus.failures;
    for (const hal::ChipHealth& chip : snapshot().health.chips)
      alarms += chip.recoveries + (chip.state == ChipState::kRunning ? 0 : 1);
    return alarms;
  }

  test::LockstepClock clock;
  int torn = 0;

 private:
  static bool IsAll(const hal::sim::ChipReport& chip, unsigned level) {
    return std::ranges::count(chip.levels, level) == std::ssize(chip.levels);
  }

  bool IsTorn(const hal::sim::Report& before, bool withheld) {
    const hal::sim::Report after = board_.Observe();
    for (std::size_t index = 0; index < after.chips.size(); ++index) {
      const hal::sim::ChipReport& chip = after.chips[index];
      if (snapshot().health.chips[index].state == ChipState::kOffline) continue;
      if (lost_power_[index] && IsAll(chip, 0)) continue;
      // A withheld frame changes nothing, except that a chip which is being set up again goes dark.
      if (withheld && (chip.levels == before.chips[index].levels ||
                       (IsAll(chip, 0) && snapshot().health.chips[index].recoveries > 0)))
        continue;
      if (withheld || !IsAll(chip, 257U * level_)) return true;
      lost_power_[index] = false;
    }
    return false;
  }

  config::Config config_;
  hal::sim::Board board_{clock};
  BreakableLines platform_{board_};
  std::unique_ptr<frame::FrameLoop> loop_;
  std::unique_ptr<frame::Source> source_;
  std::array<bool, 4> lost_power_{};
  std::uint8_t level_ = 0;
};

TEST(WholeFrames, APageThatIsRefusedOnceIsSentAgainBeforeThePulse) {
  for (const std::size_t chip : {std::size_t{0}, kI2cChip}) {
    FaultRig rig;
    rig.Inject(chip, {Kind::kRefuseTransfer, chip == kI2cChip ? kSecondPwmPage : 0x200});
    EXPECT_EQ(rig.Run().health.chips[chip].failures, 1);
    EXPECT_TRUE(rig.ShowsTheFrame(chip));
    EXPECT_EQ(rig.Run(30).counts.withheld, 0);
    EXPECT_EQ(rig.torn, 0);
    EXPECT_EQ(rig.Alarms(), 0);
  }
}

TEST(WholeFrames, AFrameThatStaysIncompleteGetsNoPulseAndNoReceipt) {
  FaultRig rig;
  const std::uint64_t pulses = rig.Chip(0).latches;
  rig.Inject(kI2cChip, {Kind::kRefuseTransfer, kSecondPwmPage, 2});
  const frame::Snapshot& withheld = rig.Run();
  EXPECT_EQ(withheld.counts.withheld, 1);
  EXPECT_EQ(withheld.counts.latched, 1);
  EXPECT_EQ(withheld.latched_frames[0].id.sequence, 1);
  EXPECT_EQ(rig.Chip(0).latches, pulses);

  EXPECT_EQ(rig.Run().latched_frames[0].id.sequence, 3);
  EXPECT_TRUE(rig.ShowsTheFrame(kI2cChip));
  EXPECT_EQ(rig.torn, 0);
  EXPECT_EQ(rig.Alarms(), 0);
}

// The power budget has limited the withheld frame, but the chips still show the one before.
TEST(WholeFrames, NewSettingsWaitForAFrameThatIsLatched) {
  FaultRig rig;
  config::ChipTarget target = config::InitialTarget(*test::MustLoad(test::OneChip()).chips()[0]);
  target.revision = 1;
  rig.loop().SetChip(0, target);
  rig.Inject(kI2cChip, {Kind::kRefuseTransfer, kSecondPwmPage, 2});
  rig.Run(2);
  EXPECT_EQ(rig.Chip(0).peak_ma[0], 5);
  rig.Run(5);
  EXPECT_EQ(rig.Chip(0).peak_ma[0], 10);
}

TEST(WholeFrames, StandbyWorksEvenIfNoFrameCanBeLatched) {
  FaultRig rig;
  rig.BreakVsync();
  EXPECT_GT(rig.Run(3).counts.withheld, 0);
  config::ChipTarget target = config::InitialTarget(*test::MustLoad(test::OneChip()).chips()[0]);
  target.settings->standby = true;
  target.revision = 1;
  rig.loop().SetChip(0, target);
  rig.Run(5);
  EXPECT_FALSE(rig.Chip(0).enabled);
}

TEST(WholeFrames, AChipThatStartsButNeverTakesAFrameStopsOnlyOneFrame) {
  FaultRig rig;
  rig.Inject(0, {Kind::kRefuseTransfer, 0x200, 255});
  const frame::Snapshot& later = rig.Run(60);
  EXPECT_GT(later.health.chips[0].recoveries, 1);
  EXPECT_EQ(later.counts.withheld, 1);
  EXPECT_EQ(rig.torn, 0);
}

TEST(WholeFrames, AChipThatKeepsRefusingIsGivenUpAndTheRestGoOn) {
  FaultRig rig;
  rig.Inject(kI2cChip, {Kind::kRefuseTransfer, 0, 255});
  EXPECT_EQ(rig.Run(2).health.chips[kI2cChip].state, ChipState::kOffline);
  const TimePoint start = rig.Run().latched_at;
  const frame::Snapshot& later = rig.Run(60);
  EXPECT_EQ(later.latched_at - start, 1s);
  EXPECT_LE(later.counts.withheld, 1);
  EXPECT_EQ(rig.torn, 0);
}

TEST(WholeFrames, LatenessOfUpTo250MsOnlyDelays) {
  for (const Duration delay : {60ms, 151ms, 250ms}) {
    for (const std::size_t chip : {std::size_t{1}, kI2cChip}) {
      FaultRig rig;
      const TimePoint start = rig.clock.Now();
      rig.Inject(chip, {.kind = Kind::kDelayTransfer, .delay = delay});
      EXPECT_GE(rig.Run().latched_at - start, delay);
      rig.Run(5);
      EXPECT_EQ(rig.torn, 0);
      EXPECT_EQ(rig.Alarms(), 0);
      EXPECT_THAT(rig.Chip(chip).violations, testing::IsEmpty());
    }
  }
}

TEST(WholeFrames, ALongerSilenceFailsTheBusOnceAndTheRestKeepTheirRate) {
  FaultRig rig;
  const TimePoint hung_at = rig.clock.Now();
  rig.Inject(2, {Kind::kHangBus});
  rig.Inject(kI2cChip, {Kind::kHangBus});
  EXPECT_THAT(rig.Run().latched_at - hung_at,
              testing::AllOf(testing::Gt(250ms), testing::Lt(320ms)));
  const TimePoint start = rig.Run().latched_at;
  EXPECT_EQ(rig.Run(180).latched_at - start, 3s);
  EXPECT_EQ(rig.snapshot().health.chips[2].error, hal::MakeError(hal::ChipError::kBusHangs));

  rig.Inject(2, {Kind::kFreeBus});
  rig.Inject(kI2cChip, {Kind::kFreeBus});
  const auto& buses = rig.Run(10).health.buses;
  EXPECT_THAT((std::array{buses[0].failures, buses[1].failures, buses[2].failures}),
              testing::ElementsAre(0, 1, 1));
  EXPECT_TRUE(rig.ShowsTheFrame(2) && rig.ShowsTheFrame(kI2cChip));
  EXPECT_EQ(rig.torn, 0);
  rig.Reload();
  EXPECT_EQ(rig.Run().health.buses[1].failures, 1);
}

TEST(WholeFrames, AChipKeepsItsCountsOverAReloadWhileItsBusHangs) {
  FaultRig rig("\n- {type: spi, chips: [{part: LP5860, device: s, max_current_ma: 5}]}");
  rig.Inject(0, {Kind::kBrownOut});
  rig.RunFor(400ms);
  const hal::ChipHealth before = rig.snapshot().health.chips[0];
  ASSERT_EQ(before.recoveries, 1);
  rig.Inject(0, {Kind::kHangBus});
  rig.Run(2);
  rig.Reload();
  EXPECT_EQ(rig.Run().health.chips[0].recoveries, 1);
  rig.Inject(0, {Kind::kFreeBus});
  rig.RunFor(400ms);
  EXPECT_TRUE(rig.ShowsTheFrame(0));
  const hal::ChipHealth& after = rig.snapshot().health.chips[0];
  EXPECT_EQ(after.recoveries, 1);
  EXPECT_EQ(after.failures, before.failures);
}

TEST(WholeFrames, ALoneBusUnderSourcePacingFailsOnlyIfItsTransferDoes) {
  FaultRig rig("\n- {type: spi, chips: [{part: LP5860, device: s, max_current_ma: 5}]}",
               "pacing: source");
  rig.Inject(0, {.kind = Kind::kDelayTransfer, .delay = 900ms});
  rig.Run(3);
  EXPECT_EQ(rig.Alarms(), 0);
  rig.Inject(0, {Kind::kHangBus});
  EXPECT_EQ(rig.Run().health.buses[0].failures, 1);
  rig.Inject(0, {Kind::kFreeBus});
  rig.Run(10);
  EXPECT_TRUE(rig.ShowsTheFrame(0));
  EXPECT_EQ(rig.torn, 0);
}

TEST(WholeFrames, OneMisreadBitResetsNoChipAndFindsNoFault) {
  // Chip_EN, Dev_initial, a colour current, and Fault_state (LP5860 datasheet, 7.6).
  for (const std::size_t address : {0x000U, 0x001U, 0x009U, 0x064U}) {
    FaultRig rig;
    rig.RunFor(300ms);
    for (const std::size_t chip : {std::size_t{0}, kI2cChip})
      rig.Inject(chip,
                 {Kind::kMisread, address, address == 1 ? std::uint8_t{0x08} : std::uint8_t{0x01}});
    rig.RunFor(600ms);
    EXPECT_EQ(rig.torn, 0) << address;
    EXPECT_EQ(rig.Alarms(), 0) << address;
    EXPECT_EQ(rig.snapshot().health.chips[0].failures, 0);
  }
}

// A frame of this chip takes 36 ms at 100 kHz, and 90 ms on a Pi 4 whose core clock is idle.
TEST(WholeFrames, ASlowBusIsMeasuredAndReportedButDoesNotFail) {
  FaultRig rig(
      "\n- {type: i2c, device: i, speed_hz: 100000, chips: [{part: LP5860, max_current_ma: 5}]}",
      "frame_rate: 20");
  EXPECT_NEAR(rig.Run(60).health.buses[0].speed_ratio, 1, 0.02);
  EXPECT_FALSE(rig.snapshot().health.buses[0].slow());
  rig.Inject(0, {Kind::kSlowBus, 0, 40});
  EXPECT_NEAR(rig.Run(70).health.buses[0].speed_ratio, 0.4, 0.02);
  EXPECT_TRUE(rig.snapshot().health.buses[0].slow());
  EXPECT_EQ(rig.torn, 0);
  EXPECT_EQ(rig.Alarms(), 0);
}

TEST(WholeFrames, AReloadDoesNotLatchWhatAWithheldFrameLeftInTheChips) {
  FaultRig rig;
  rig.Inject(kI2cChip, {Kind::kRefuseTransfer, kSecondPwmPage, 2});
  ASSERT_EQ(rig.Run().counts.withheld, 1);
  rig.Reload();
  for (std::size_t chip = 0; chip < 4; ++chip)
    EXPECT_THAT(rig.Chip(chip).levels, testing::Each(rig.Chip(0).levels[0]));
}

Fault AnyFault() {
  using test::Any;
  switch (Any(0, 9)) {
    case 0:
    case 1:
      return {Kind::kRefuseTransfer, Any<std::size_t>(0, 3) << 8, Any<std::uint8_t>(1, 7)};
    case 2:
    case 3:
      return {.kind = Kind::kDelayTransfer, .delay = std::chrono::milliseconds(Any(0, 400))};
    case 4:
      return {Kind::kMisread, Any<std::size_t>(0, 11), static_cast<std::uint8_t>(1 << Any(0, 7))};
    case 5:
      return {Kind::kSlowBus, 0, Any<std::uint8_t>(40, 100)};
    case 6:
      return {Any(0, 1) == 0 ? Kind::kUnplug : Kind::kBrownOut};
    case 7:
      return {Kind::kHangBus};
    default:
      return {Any(0, 1) == 0 ? Kind::kPlugIn : Kind::kFreeBus};
  }
}

TEST(WholeFrames, NoScheduleOfFaultsAndStallsShowsAMixOutsideADeclaredFailure) {
  test::Property([] {
    FaultRig rig(kThreeBuses, test::Any(0, 1) == 0 ? "pacing: fixed" : "pacing: source");
    for (int step = test::Any(1, 12); step > 0; --step) {
      rig.Inject(test::Any<std::size_t>(0, 3), AnyFault());
      if (test::Any(0, 5) == 0) rig.clock.SleepFor(std::chrono::milliseconds(test::Any(1, 600)));
      rig.Run(test::Any(0, 6));
    }
    RC_ASSERT(rig.torn == 0);

    // Once everything is repaired, every chip comes back.
    for (std::size_t chip = 0; chip < 4; ++chip) {
      for (const Kind repair : {Kind::kPlugIn, Kind::kFreeBus, Kind::kSlowBus})
        rig.Inject(chip, {repair});
    }
    const auto all_back = [&] {
      return rig.ShowsTheFrame(0) && rig.ShowsTheFrame(1) && rig.ShowsTheFrame(2) &&
             rig.ShowsTheFrame(3);
    };
    for (const TimePoint end = rig.clock.Now() + 3s; !all_back() && rig.clock.Now() < end;)
      rig.Run();
    RC_ASSERT(all_back());
    RC_ASSERT(rig.torn == 0);
  });
}

}  // namespace
}  // namespace dotlight::output
