#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "hal/sim/manual_clock.h"
#include "server/frame/frame_loop.h"
#include "server/simulation/simulation.h"
#include "tests/support/configs.h"
#include "tests/support/frames.h"

namespace dotlight::test {

/// A manual clock that runs a test's callback whenever anything sleeps.
class HookedClock final : public hal::sim::ManualClock {
 public:
  void SleepUntil(TimePoint deadline) override {
    if (on_sleep) on_sleep();
    ManualClock::SleepUntil(deadline);
  }

  bool WaitUntil(Event& event, TimePoint deadline) override {
    if (timed_action.second && timed_action.first < deadline) {
      SleepUntil(timed_action.first);
      std::exchange(timed_action.second, nullptr)();
    }
    return ManualClock::WaitUntil(event, deadline);
  }

  std::function<void()> on_sleep;
  /// An action that runs once while the frame loop waits for a source: at the given time, or in the
  /// first wait after it.
  std::pair<TimePoint, std::function<void()>> timed_action;
};

/// The frame loop on a simulated board, run frame by frame in simulated time. The destructor fails
/// the test if a datasheet rule was broken, or if the chips are not left as configured.
class Rig {
 public:
  using Fault = hal::sim::Fault;

  /// `unplugged` names a chip that is absent from the start.
  explicit Rig(const std::string& yaml, const std::string& unplugged = "",
               hal::sim::Quirks quirks = {})
      : config(MustLoad(yaml)), board(clock, quirks) {
    simulation::BuildBoard(config, board);
    if (!unplugged.empty()) board.Inject(unplugged, {Fault::Kind::kUnplug});
    for (const config::Chip* chip : config.chips())
      targets_.push_back(config::InitialTarget(*chip));
    loop = std::make_unique<frame::FrameLoop>(config, board, clock);
    source = loop->sources().Open("test");
  }

  ~Rig() {
    Exit();
    const hal::sim::Report report = board.Observe();
    EXPECT_FALSE(report.vsync_high);
    for (std::size_t i = 0; i < report.chips.size(); ++i) {
      for (const auto& violation : report.chips[i].violations)
        ADD_FAILURE() << Describe(violation.rule);
      if (!config.chips()[i]->on_exit->standby) continue;
      EXPECT_THAT(report.chips[i].levels, testing::Each(0));
      EXPECT_FALSE(report.chips[i].enabled);
    }
  }

  void Exit() {
    clock.on_sleep = nullptr;
    source.reset();
    loop.reset();
  }

  void Reload(const std::string& yaml, bool rewire = true) {
    const config::Config before = std::exchange(config, MustLoad(yaml));
    auto output = loop->OpenOutput(config);
    if (rewire) simulation::BuildBoard(config, board);
    loop->Reconfigure(config, FindKeptChips(before, config), std::move(output));
    targets_.clear();
    for (const config::Chip* chip : config.chips())
      targets_.push_back(config::InitialTarget(*chip));
  }

  void Send(const std::vector<std::uint8_t>& rgb) const {
    Publish(*source, config.canvas, rgb, 100, clock.Now() + std::chrono::hours(1));
  }

  /// Fills the canvas with one colour.
  void Send(std::uint8_t red, std::uint8_t green, std::uint8_t blue) const {
    std::vector<std::uint8_t> rgb;
    for (std::size_t i = 0; i < config.canvas.area(); ++i)
      rgb.insert(rgb.end(), {red, green, blue});
    Send(rgb);
  }
  void Send(std::uint8_t grey) const { Send(grey, grey, grey); }

  const frame::Snapshot& Run(int frames = 1) const {  // NOLINT(modernize-use-nodiscard)
    for (int frame = 0; frame < frames; ++frame) loop->RunFrame();
    return loop->ReadSnapshot();
  }

  /// Runs frames until `done` returns true for a snapshot. Returns whether that happened within
  /// `limit`.
  bool RunUntil(Duration limit, const std::function<bool(const frame::Snapshot&)>& done) const {
    const TimePoint deadline = clock.Now() + limit;
    while (clock.Now() <= deadline) {
      if (done(Run())) return clock.Now() <= deadline;
    }
    return false;
  }

  void Edit(std::size_t chip, const std::function<void(config::ChipSettings&)>& edit) {
    edit(targets_[chip].settings);
    ++targets_[chip].revision;
    loop->SetChip(chip, targets_[chip]);
  }

  void Inject(std::size_t chip, const Fault& fault) {
    board.Inject(config.chips()[chip]->name, fault);
  }

  [[nodiscard]] const config::ChipTarget& target(std::size_t chip) const { return targets_[chip]; }
  [[nodiscard]] hal::sim::ChipReport Chip(std::size_t index = 0) const {
    return board.Observe().chips[index];
  }
  [[nodiscard]] const hal::ChipHealth& Health(std::size_t chip = 0) const {
    return loop->ReadSnapshot().health.chips[chip];
  }

  /// Returns the total current through all LEDs, according to the simulator.
  [[nodiscard]] double Milliamps() const {
    double total = 0;
    for (const hal::sim::ChipReport& chip : board.Observe().chips) total += chip.current_ma;
    return total;
  }

  config::Config config;
  HookedClock clock;
  hal::sim::Board board;
  std::unique_ptr<frame::FrameLoop> loop;
  std::unique_ptr<frame::Source> source;

 private:
  std::vector<config::ChipTarget> targets_;
};

/// Returns a configuration with gamma 1, VSYNC, and one I²C bus at 1 MHz that has these chips.
inline std::string OnI2c(const std::vector<std::string>& chips, const std::string& more = "") {
  std::string yaml =
      "version: 1\nvsync: {chip: g, line: 1}\ncolor: {gamma: 1, dither: false}\n"
      "buses:\n- {type: i2c, device: d, speed_hz: 1000000, chips: [\n";
  for (const std::string& keys : chips) yaml += "  {" + keys + "},\n";
  return yaml + "]}\n" + more;
}

}  // namespace dotlight::test
