#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "base/clock.h"
#include "hal/chip/register_cache.h"

namespace dotlight::hal {

/// Slow work on a chip, written down in order and carried out one short transfer at a time, so that
/// it fits between frames. Does not allocate.
class RegisterSequence {
 public:
  /// Small enough not to allocate: capture only `this`.
  using Callback = std::function<std::error_code()>;

  /// Fewer failures in a row are put down to noise: starting a chip over makes it blink.
  static constexpr unsigned kAttempts = 3;

  /// The arguments must outlive the script.
  RegisterSequence(RegisterCache& registers, const Clock& clock);

  void Send(std::size_t address, std::uint8_t value);
  /// Goes on whether or not the transfer fails.
  void TrySend(std::size_t address, std::uint8_t value);
  void Flush(Range range);
  void Read(Range range);
  /// Delays whatever is done next, even by a later script.
  void Wait(Duration time);
  /// The callback may add to the script's end.
  void Then(Callback callback);

  [[nodiscard]] bool done() const { return steps_.empty(); }
  [[nodiscard]] TimePoint ready_at() const { return ready_at_; }

  /// Makes at most one transfer, of at most `max_bytes` registers, with the steps around it that
  /// need no bus. An error ends the script, but a transfer has `kAttempts` first.
  [[nodiscard]] std::error_code Advance(std::size_t max_bytes);

  void Cancel();

 private:
  enum class Kind : std::uint8_t { kSend, kTrySend, kFlush, kRead, kWait, kThen };

  struct Step {
    Kind kind;
    Range range{};  ///< What is left of it.
    std::uint8_t value = 0;
    Duration time{};
    Callback callback{};
  };

  std::error_code Transfer(const Step& step, Range piece);

  RegisterCache& registers_;
  const Clock& clock_;
  std::vector<Step> steps_;
  std::size_t next_ = 0;
  unsigned failures_ = 0;
  TimePoint ready_at_;
};

}  // namespace dotlight::hal
