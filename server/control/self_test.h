#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/frame/snapshot.h"
#include "server/render/test_frame.h"

namespace dotlight::control {

/// Lights each line of some chips in turn, just brightly enough for the chips to test it, and as
/// many of its dots at a time as the power budgets allow. A state machine, for one thread at a
/// time.
class SelfTest {
 public:
  struct Subject {
    std::size_t chip = 0;  ///< In the order of `Config::chips`.
    config::ChipTarget request;
    hal::DotResults results{};
  };

  SelfTest(std::vector<Subject> subjects, double budget_ma);

  /// Takes each snapshot. Gives a frame when the engine is to show another; the last is no test.
  std::optional<render::TestFrame> Advance(const frame::Snapshot& snapshot);

  [[nodiscard]] bool finished() const { return finished_; }
  /// From 0 to 1.
  [[nodiscard]] double progress() const;
  [[nodiscard]] const std::vector<Subject>& subjects() const { return subjects_; }

 private:
  struct Cursor {
    std::size_t next_dot = 0;
    hal::DotSet lit;
    std::optional<std::uint64_t> checks;  ///< How many the chip had had when `lit` first showed.
  };

  /// Returns whether the chip is done with its lit dots.
  static bool Collect(Subject& subject, Cursor& cursor, const hal::ChipHealth& health);
  render::TestFrame NextFrame(const frame::Snapshot& snapshot);

  std::vector<Subject> subjects_;
  std::vector<Cursor> cursors_;
  double budget_ma_;
  std::uint64_t number_ = 0;
  bool finished_ = false;
};

}  // namespace dotlight::control
