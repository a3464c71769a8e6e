#include "server/chips/self_test.h"

#include <algorithm>
#include <utility>

namespace dotlight::chips {
namespace {

/// The number of health checks to wait for. The first check may have begun before the dots were
/// lit, and the second may still hold fault flags from that time.
constexpr std::uint64_t kChecks = 3;
/// A check proves nothing if no frame was shown since the one before, which happens on a busy host.
/// So dots that have no result yet stay lit for up to this many more snapshots.
constexpr int kMaxExtraLooks = 4;

}  // namespace

SelfTest::SelfTest(std::vector<Subject> subjects, double budget_ma)
    : subjects_(std::move(subjects)), cursors_(subjects_.size()), budget_ma_(budget_ma) {}

std::optional<render::TestFrame> SelfTest::Advance(const frame::Snapshot& snapshot) {
  if (finished_ || snapshot.test_number != number_) return std::nullopt;
  bool done = true;
  for (std::size_t i = 0; i < subjects_.size(); ++i) {
    done = Collect(subjects_[i], cursors_[i], snapshot.health.chips[subjects_[i].chip]) && done;
  }
  if (!done) return std::nullopt;
  render::TestFrame frame = NextFrame(snapshot);
  finished_ = frame.dots.empty();
  if (!finished_) frame.number = ++number_;
  return frame;
}

double SelfTest::progress() const {
  double total = 0;
  for (std::size_t i = 0; i < subjects_.size(); ++i) {
    total += static_cast<double>(cursors_[i].next_dot - cursors_[i].lit.count()) /
             static_cast<double>(subjects_[i].target.settings->dot_count());
  }
  return total / static_cast<double>(subjects_.size());
}

bool SelfTest::Collect(Subject& subject, Cursor& cursor, const hal::ChipHealth& health) {
  if (health.state == hal::ChipState::kStarting) return false;
  if (health.state != hal::ChipState::kRunning || cursor.lit.none()) return true;
  if (!cursor.checks) cursor.checks = health.checks;

  hal::DotResults& found = subject.results;
  found.healthy |= health.dots.healthy & cursor.lit;
  if (health.checks < *cursor.checks + kChecks) return false;
  found.open |= health.dots.open & cursor.lit;
  found.shorted |= health.dots.shorted & cursor.lit;
  found.healthy &= ~(found.open | found.shorted);
  const hal::DotSet unknown = cursor.lit & ~(found.healthy | found.open | found.shorted);
  if (unknown.any() && cursor.extra_looks++ < kMaxExtraLooks) return false;
  cursor.lit.reset();
  return true;
}

render::TestFrame SelfTest::NextFrame(const frame::Snapshot& snapshot) {
  double available_ma = budget_ma_;
  for (const render::ChipPower& chip : snapshot.power) available_ma -= chip.reserved;

  render::TestFrame frame;
  double used_ma = 0;
  for (std::size_t i = 0; i < subjects_.size(); ++i) {
    const Subject& subject = subjects_[i];
    const hal::Settings& settings = *subject.target.settings;
    Cursor& cursor = cursors_[i] = {cursors_[i].next_dot, {}, {}};
    const double chip_available_ma =
        subject.target.budget_ma - snapshot.power[subject.chip].reserved;
    double chip_used_ma = 0;
    for (std::size_t& dot = cursor.next_dot; dot < settings.dot_count(); ++dot) {
      if (dot % settings.sinks == 0 && cursor.lit.any()) break;
      const auto needed = settings.TestLevel(dot);
      if (!needed) continue;
      // The level is an eighth above the threshold, because TI gives no tolerance for the
      // threshold.
      const unsigned level = std::min(*needed * 9U / 8, settings.max_level());
      const double draw_ma = settings.FullMilliamps(dot) * level / settings.max_level();
      // A dot that exceeds a budget on its own is skipped. Any other dot waits for the next frame
      // if this frame is full.
      if (draw_ma >= std::min(available_ma, chip_available_ma)) continue;
      if (used_ma + draw_ma >= available_ma || chip_used_ma + draw_ma >= chip_available_ma) break;
      used_ma += draw_ma;
      chip_used_ma += draw_ma;
      cursor.lit.set(dot);
      frame.dots.push_back({subject.chip, dot, static_cast<std::uint16_t>(level)});
    }
  }
  return frame;
}

}  // namespace dotlight::chips
