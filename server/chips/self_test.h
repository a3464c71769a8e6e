#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/frame/snapshot.h"
#include "server/render/test_frame.h"

namespace dotlight::chips {

/// Tests the LEDs of some chips. It lights each scan line in turn, just brightly enough for the
/// chip to test it, and lights as many of the line's dots at once as the power budgets allow. The
/// test is a state machine, which only one thread at a time may use.
class SelfTest {
 public:
  struct Subject {
    std::size_t chip = 0;  ///< The chip's index in `Config::chips`.
    config::ChipTarget target;
    hal::DotResults results{};
  };

  SelfTest(std::vector<Subject> subjects, double budget_ma);

  /// Advances the test; call this with every snapshot. Returns a test frame when the frame loop
  /// must show a new one. The last frame is empty, and ends the test.
  std::optional<render::TestFrame> Advance(const frame::Snapshot& snapshot);

  [[nodiscard]] bool finished() const { return finished_; }
  /// Returns the progress, from 0 to 1.
  [[nodiscard]] double progress() const;
  [[nodiscard]] const std::vector<Subject>& subjects() const { return subjects_; }

 private:
  struct Cursor {
    std::size_t next_dot = 0;
    hal::DotSet lit;
    /// The chip's count of health checks when the dots in `lit` were first shown.
    std::optional<std::uint64_t> checks;
    int extra_looks = 0;
  };

  /// Records the results for the lit dots. Returns whether the chip has finished testing them.
  static bool Collect(Subject& subject, Cursor& cursor, const hal::ChipHealth& health);
  render::TestFrame NextFrame(const frame::Snapshot& snapshot);

  std::vector<Subject> subjects_;
  std::vector<Cursor> cursors_;
  double budget_ma_;
  std::uint64_t number_ = 0;
  bool finished_ = false;
};

}  // namespace dotlight::chips
