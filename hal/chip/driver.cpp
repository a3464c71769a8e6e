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
  if (health_.state == ChipState::kRunning) health_.state = ChipState::kStarting;
  changed_ = true;
}

void ChipDriver::SetFrame(std::span<const std::uint16_t> levels) {
  if (health_.state != ChipState::kRunning) return;
  previous_ = shown_;
  for (std::size_t dot = 0; dot < kMaxDots; ++dot) peaks_[dot] = std::max(peaks_[dot], shown_[dot]);
  if (std::exchange(encoded_, true) &&
      std::equal(levels.data(), levels.data() + levels.size(), shown_.data()))
    return;
  std::ranges::copy(levels, shown_.begin());
  EncodeFrame();
}

bool ChipDriver::WriteBroadcast(std::span<ChipDriver* const> chips, Link& broadcast) {
  std::array<RegisterCache*, 4> all{};
  for (std::size_t i = 0; i < chips.size(); ++i) {
    if (chips[i]->health_.state != ChipState::kRunning || chips[i]->frame_ != chips[0]->frame_)
      return false;
    all.at(i) = &chips[i]->registers_;
  }
  return RegisterCache::FlushBroadcast(std::span(all).first(chips.size()), chips[0]->frame_,
                                       broadcast);
}

void ChipDriver::Write() {
  if (health_.state != ChipState::kRunning) return;
  const std::error_code error = registers_.Flush(frame_);
  failed_writes_ = error ? failed_writes_ + 1 : 0;
  if (failed_writes_ >= RegisterSequence::kAttempts) {
    Fail(error);
  } else if (error) {
    ++health_.failures;
    ForgetFrames();
    CheckSoon({});
  }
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
  check_at_ = std::min(check_at_, checked_at_ + interval);
}

void ChipDriver::Plan() {
  const bool changed = std::exchange(changed_, false);
  const bool start_over = changed && ApplyPending();
  planned_revision_ = pending_revision_.value_or(0);
  if (changed) ForgetPeaks();

  if (settings().standby) {
    // Standby alone would keep the frame, to flash up as the chip is woken.
    if (health_.state != ChipState::kStandby) PlanReset();
    health_.state = ChipState::kStandby;
  } else if (health_.state == ChipState::kStandby ||
             (start_over && health_.state == ChipState::kRunning)) {
    health_.state = ChipState::kStarting;
  }

  const TimePoint now = clock_.Now();
  checking_ = health_.state == ChipState::kRunning && now >= check_at_;
  if (health_.state == ChipState::kRunning) {
    if (changed) PlanChange();
    if (!checking_ && !changed && unread_.any()) PlanFetch();
    if (!checking_) return;
    PlanCheck();
  } else if (health_.state == ChipState::kStandby) {
    // Repeated, as it cannot be read back. A chip without VIO_EN does not answer, and is dark too.
    sequence_.TrySend(kChipEnable, 0);
    ForgetFrames();
  } else {
    registers_.MarkDirty({0, kRegisterCount});
    PlanStart();
    ForgetFrames();
  }
  checked_at_ = now;
  check_at_ = now + kCheckInterval;
}

// A short run at a time, so that checks are not held up.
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
  // A chip that has only been reset is back at the first attempt.
  if (health_.state == ChipState::kRunning) CheckSoon({});
  sequence_.Cancel();
  ForgetFrames();
  failed_writes_ = 0;
  health_.state = ChipState::kOffline;
  health_.error = error;
  health_.overheated = false;
  ++health_.failures;
}

void ChipDriver::ForgetFrames() {
  shown_ = previous_ = peaks_ = {};
  encoded_ = false;
  health_.dots.healthy.reset();
}

void ChipDriver::Record(std::size_t dot, unsigned level, bool open, bool shorted) {
  const bool on = settings().dots[dot].on;
  const auto needed = settings().TestLevel(dot);
  const bool tested = needed && level >= *needed;
  health_.dots.healthy[dot] = on && tested && !open && !shorted;
  if (!on || tested || open || shorted) {
    health_.dots.open[dot] = on && open;
    health_.dots.shorted[dot] = on && shorted;
  }
}

}  // namespace dotlight::hal
