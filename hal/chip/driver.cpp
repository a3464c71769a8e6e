#include "hal/chip/driver.h"

#include <algorithm>
#include <utility>

namespace dotlight::hal {

ChipDriver::ChipDriver(std::unique_ptr<Link> link, const Clock& clock, Range frame)
    : clock_(clock), registers_(std::move(link)), sequence_(registers_, clock), frame_(frame) {}

void ChipDriver::Apply(const Settings& settings, std::uint64_t revision) {
  StorePending(settings);
  pending_revision_ = revision;
  changed_ = true;
}

void ChipDriver::Reinitialize() {
  sequence_.Cancel();
  if (running()) health_.state = ChipState::kStarting;
  changed_ = true;
}

void ChipDriver::SetFrame(std::span<const std::uint16_t> levels) {
  if (!running()) return;
  newest_ = 1 - newest_;
  std::ranges::copy(levels, frames_[newest_].begin());
  if (!std::exchange(encoded_, true) || shown() != previous()) EncodeFrame();
}

bool ChipDriver::WriteBroadcast(std::span<ChipDriver* const> chips, Link& broadcast) {
  std::array<RegisterCache*, 4> caches{};
  for (std::size_t i = 0; i < chips.size(); ++i) {
    if (!chips[i]->running() || chips[i]->frame_ != chips[0]->frame_) return false;
    caches.at(i) = &chips[i]->registers_;
  }
  return RegisterCache::FlushBroadcast(std::span(caches).first(chips.size()), chips[0]->frame_,
                                       broadcast);
}

bool ChipDriver::Write() {
  if (!running()) return true;
  const std::error_code error = registers_.Flush(frame_);
  // A frame joins the peaks only once it is replaced, because a frame that has not been shown yet
  // cannot have tested a dot.
  std::ranges::transform(peaks_, previous(), peaks_.begin(), std::ranges::max);
  failed_writes_ = error ? failed_writes_ + 1 : 0;
  if (failed_writes_ >= RegisterSequence::kAttempts) {
    Fail(error);
  } else if (error) {
    // The registers stay dirty, so the next write sends them again. An early check finds out
    // whether the chip has lost more than this one transfer.
    ++health_.failures;
    ForgetFrames();
    CheckSoon({});
  }
  return !error || !running();
}

void ChipDriver::Step(std::size_t max_bytes) {
  if (sequence_.done()) Plan();
  if (const std::error_code error = sequence_.Advance(max_bytes)) {
    Fail(error);
  } else if (sequence_.done()) {
    Finish();
  }
}

TimePoint ChipDriver::due() const {
  return busy() ? sequence_.ready_at() : std::max(sequence_.ready_at(), check_at_);
}

void ChipDriver::CheckSoon(Duration interval) {
  if (health_.state == ChipState::kStandby) return;
  check_at_ = std::min(check_at_, checked_at_ + interval);
}

// Chooses the next register sequence from the chip's state. Settings are applied only here, between
// two sequences, so that a sequence never works on a mix of old and new settings.
void ChipDriver::Plan() {
  const bool changed = std::exchange(changed_, false);
  const bool needs_restart = changed && ApplyPending();
  planned_revision_ = pending_revision_.value_or(0);
  // Levels shown under the old settings do not prove that a dot was tested under the new ones.
  if (changed) ForgetPeaks();

  if (settings().standby) {
    // The chip is reset first. Standby alone would keep the frame, which would flash on wake-up.
    if (health_.state != ChipState::kStandby) PlanReset();
    health_.state = ChipState::kStandby;
  } else if (health_.state == ChipState::kStandby || (needs_restart && running())) {
    health_.state = ChipState::kStarting;
  }

  const TimePoint now = clock_.Now();
  checking_ = running() && now >= check_at_;
  if (running()) {
    if (changed) PlanChange();
    // A fetch has the lowest priority, so that it never delays a change or a check that is due.
    if (!checking_ && !changed && unread_.any()) PlanFetch();
    if (!checking_) return;
    PlanCheck();
  } else if (health_.state == ChipState::kStandby) {
    // Standby cannot be read back, so the command is repeated. A failure is ignored: a chip whose
    // VIO_EN is low does not answer, and it is dark anyway.
    sequence_.TrySend(kChipEnable, 0);
    ForgetFrames();
  } else {
    // The chip is starting or offline, so nothing is known about what its registers hold.
    registers_.MarkDirty({0, kRegisterCount});
    PlanStart();
    ForgetFrames();
  }
  // Standby commands come ever more rarely, so that the host can rest as well.
  const bool stays_in_standby = health_.state == ChipState::kStandby && !changed;
  check_interval_ = stays_in_standby ? std::min<Duration>(2 * check_interval_, kMaxStandbyInterval)
                                     : kCheckInterval;
  checked_at_ = now;
  check_at_ = now + check_interval_;
}

// Plans to read one short run of the unread registers. The run is short so that checks are not
// delayed.
void ChipDriver::PlanFetch() {
  constexpr std::size_t kMaxRun = 24;
  fetch_ = {};
  while (!unread_[fetch_.first]) ++fetch_.first;
  while (fetch_.size < kMaxRun && fetch_.end() < kRegisterCount && unread_[fetch_.end()])
    ++fetch_.size;
  sequence_.Read(fetch_);
  sequence_.Then([this] {
    for (std::size_t at = fetch_.first; at < fetch_.end(); ++at) unread_.reset(at);
    return std::error_code();
  });
}

void ChipDriver::Finish() {
  if (checking_) ++health_.checks;
  if (health_.state == ChipState::kOffline) ++health_.recoveries;
  if (health_.state != ChipState::kStandby) health_.state = ChipState::kRunning;
  health_.revision = planned_revision_;
}

void ChipDriver::Fail(std::error_code error) {
  // A running chip that fails may only have been reset, so the first restart is tried at once.
  // Later attempts wait for `kCheckInterval`, so that a missing chip takes little wire time.
  if (running()) CheckSoon({});
  sequence_.Cancel();
  ForgetFrames();
  health_.state = ChipState::kOffline;
  health_.error = error;
  health_.overheated = false;
  ++health_.failures;
}

void ChipDriver::ForgetFrames() {
  frames_ = {};
  ForgetPeaks();
  encoded_ = false;
  health_.dots.healthy.reset();
}

// The chip tests a dot only at or above its test level. So a set flag always counts as a fault, but
// a clear flag proves nothing about a dot that was too dim. Such a dot keeps its earlier fault,
// which would otherwise come and go with the picture. A dot that is switched off has no result.
void ChipDriver::Record(std::size_t dot, unsigned level, bool open, bool shorted) {
  const bool on = settings().dots[dot].on;
  const auto test_level = settings().TestLevel(dot);
  const bool tested = test_level && level >= *test_level;
  health_.dots.healthy[dot] = on && tested && !open && !shorted;
  if (!on || tested || open || shorted) {
    health_.dots.open[dot] = on && open;
    health_.dots.shorted[dot] = on && shorted;
  }
}

}  // namespace dotlight::hal
