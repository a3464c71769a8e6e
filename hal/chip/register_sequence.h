#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "base/clock.h"
#include "hal/chip/register_cache.h"

namespace dotlight::hal {

/// A list of register operations on one chip. It runs one short transfer at a time, so that slow
/// work fits between frames. It does not allocate after construction.
class RegisterSequence {
 public:
  /// A callback must capture only `this`, so that `std::function` does not allocate.
  using Callback = std::function<std::error_code()>;

  /// The number of times that a transfer is tried. Fewer failures in a row are treated as noise,
  /// because restarting a chip makes it blink.
  static constexpr unsigned kAttempts = 3;

  static constexpr unsigned kMaxRereads = 3;

  /// The arguments must outlive the sequence.
  RegisterSequence(RegisterCache& registers, const Clock& clock);

  void Send(std::size_t address, std::uint8_t value);
  /// Adds a write like `Send`, but the sequence continues even if the transfer fails.
  void TrySend(std::size_t address, std::uint8_t value);
  void Flush(Range range);
  /// Adds a read. Noise can change a bit without any error, so values that differ from the last
  /// ones are read again, until two reads in a row agree or `kMaxRereads` have been made.
  void Read(Range range);
  /// Adds a pause before the next transfer, even if that transfer belongs to a later sequence.
  void Wait(Duration time);
  /// Adds a call of `callback`, which may add more steps to the end of the sequence.
  void Then(Callback callback);

  [[nodiscard]] bool done() const { return steps_.empty(); }
  [[nodiscard]] TimePoint ready_at() const { return ready_at_; }

  /// Makes at most one transfer, of at most `max_bytes` registers, and runs the steps before and
  /// after it that need no bus. An error ends the sequence, but a failed transfer counts as an
  /// error only after `kAttempts` tries.
  [[nodiscard]] std::error_code Advance(std::size_t max_bytes);

  void Cancel();

 private:
  enum class Kind : std::uint8_t { kSend, kTrySend, kFlush, kRead, kWait, kThen };

  struct Step {
    Kind kind;
    Range range{};  ///< The registers that this step has not transferred yet.
    std::uint8_t value = 0;
    Duration time{};
    Callback callback{};
  };

  std::error_code Transfer(const Step& step, Range piece);
  /// Counts a transfer that was made, and returns whether it must be made again.
  bool MustRepeat(const Step& step, std::error_code error);

  RegisterCache& registers_;
  const Clock& clock_;
  std::vector<Step> steps_;
  std::size_t next_ = 0;
  unsigned failures_ = 0;
  unsigned rereads_ = 0;
  TimePoint ready_at_;
};

}  // namespace dotlight::hal
