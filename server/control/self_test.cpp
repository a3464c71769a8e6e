#include "server/control/self_test.h"

#include <algorithm>
#include <utility>

namespace dotlight::control {
namespace {

/// The first may have begun before the dots were lit, and the second may hold flags from then.
constexpr std::uint64_t kChecks = 3;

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
             static_cast<double>(subjects_[i].request.settings->dot_count());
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
  cursor.lit.reset();
  return true;
}

render::TestFrame SelfTest::NextFrame(const frame::Snapshot& snapshot) {
  double room = budget_ma_;
  for (const render::ChipPower& chip : snapshot.power) room -= chip.reserved;

  render::TestFrame frame;
  double used = 0;
  for (std::size_t i = 0; i < subjects_.size(); ++i) {
    const Subject& subject = subjects_[i];
    const hal::Settings& settings = *subject.request.settings;
    Cursor& cursor = cursors_[i] = {cursors_[i].next_dot, {}, {}};
    const double own_room = subject.request.budget_ma - snapshot.power[subject.chip].reserved;
    double own_used = 0;
    for (std::size_t& dot = cursor.next_dot; dot < settings.dot_count(); ++dot) {
      if (dot % settings.sinks == 0 && cursor.lit.any()) break;
      const auto needed = settings.TestLevel(dot);
      if (!needed) continue;
      // A little above the threshold, which TI gives without a tolerance.
      const unsigned level = std::min(*needed * 9U / 8, settings.max_level());
      const double draw = settings.FullMilliamps(dot) * level / settings.max_level();
      if (draw >= std::min(room, own_room)) continue;
      if (used + draw >= room || own_used + draw >= own_room) break;
      used += draw;
      own_used += draw;
      cursor.lit.set(dot);
      frame.dots.push_back({subject.chip, dot, static_cast<std::uint16_t>(level)});
    }
  }
  return frame;
}

}  // namespace dotlight::control
