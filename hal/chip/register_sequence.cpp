#include "hal/chip/register_sequence.h"

#include <algorithm>
#include <utility>

namespace dotlight::hal {
namespace {

/// The number of steps reserved. No driver plans this many at once, so adding one never allocates.
constexpr std::size_t kMaxSteps = 96;

}  // namespace

RegisterSequence::RegisterSequence(RegisterCache& registers, const Clock& clock)
    : registers_(registers), clock_(clock) {
  steps_.reserve(kMaxSteps);
}

void RegisterSequence::Send(std::size_t address, std::uint8_t value) {
  steps_.push_back({.kind = Kind::kSend, .range = {address, 1}, .value = value});
}

void RegisterSequence::TrySend(std::size_t address, std::uint8_t value) {
  steps_.push_back({.kind = Kind::kTrySend, .range = {address, 1}, .value = value});
}

void RegisterSequence::Flush(Range range) {
  steps_.push_back({.kind = Kind::kFlush, .range = range});
}
void RegisterSequence::Read(Range range) {
  steps_.push_back({.kind = Kind::kRead, .range = range});
}
void RegisterSequence::Wait(Duration time) {
  steps_.push_back({.kind = Kind::kWait, .time = time});
}

void RegisterSequence::Then(Callback callback) {
  steps_.push_back({.kind = Kind::kThen, .callback = std::move(callback)});
}

std::error_code RegisterSequence::Advance(std::size_t max_bytes) {
  std::error_code error;
  bool transferred = false;
  while (!error && next_ < steps_.size()) {
    Step& step = steps_[next_];
    // A flush is narrowed to its dirty registers when it runs, so a clean range costs no transfer.
    if (step.kind == Kind::kFlush) step.range = registers_.DirtyRange(step.range);

    if (step.range.size > 0) {
      if (transferred || clock_.Now() < ready_at_) return {};
      const Range piece{step.range.first, std::min(step.range.size, max_bytes)};
      error = Transfer(step, piece);
      // The step keeps its range here, so the next call repeats the same transfer.
      if (MustRepeat(step, error)) return {};
      step.range = {piece.end(), step.range.size - piece.size};
      transferred = true;
    } else {
      ++next_;
      if (step.kind == Kind::kWait) ready_at_ = clock_.Now() + step.time;
      // The callback is moved out first, because it may add steps while it runs.
      if (step.kind == Kind::kThen) error = std::exchange(step.callback, {})();
    }
  }
  Cancel();
  return error;
}

bool RegisterSequence::MustRepeat(const Step& step, std::error_code error) {
  failures_ = error ? failures_ + 1 : 0;
  if (error) return failures_ < kAttempts;
  if (step.kind == Kind::kRead && registers_.last_read_changed() && rereads_++ < kMaxRereads)
    return true;
  rereads_ = 0;
  return false;
}

void RegisterSequence::Cancel() {
  steps_.clear();
  next_ = failures_ = rereads_ = 0;
}

std::error_code RegisterSequence::Transfer(const Step& step, Range piece) {
  if (step.kind == Kind::kFlush) return registers_.Flush(piece);
  if (step.kind == Kind::kRead) return registers_.Read(piece);
  const std::error_code error = registers_.Send(piece.first, step.value);
  return step.kind == Kind::kTrySend ? std::error_code() : error;
}

}  // namespace dotlight::hal
