#pragma once

#include <array>
#include <atomic>

namespace dotlight {

/// Hands values from one writer to one reader. The newest wins, and neither side ever waits: of
/// three buffers each owns one, and they swap theirs with the third.
template <typename T>
class Mailbox {
 public:
  Mailbox() = default;
  explicit Mailbox(const T& initial) : buffers_{initial, initial, initial} {}

  /// While neither side uses it: has it hold nothing but `value`.
  void Reset(const T& value) { buffers_.fill(value); }

  /// The writer's buffer. It holds some older value, to be overwritten whole.
  T& draft() { return buffers_[draft_]; }

  void Publish() {
    const unsigned previous = spare_.exchange(draft_ | kFresh, std::memory_order_acq_rel);
    draft_ = previous & ~kFresh;
  }

  void Publish(const T& value) {
    draft() = value;
    Publish();
  }

  /// For the reader: the newest value, which stays as it is until the next call.
  const T& Read() {
    if ((spare_.load(std::memory_order_relaxed) & kFresh) != 0) {
      current_ = spare_.exchange(current_, std::memory_order_acq_rel) & ~kFresh;
    }
    return buffers_[current_];
  }

 private:
  static constexpr unsigned kFresh = 4;

  std::array<T, 3> buffers_{};
  unsigned draft_ = 0;
  std::atomic<unsigned> spare_ = 1;
  unsigned current_ = 2;
};

}  // namespace dotlight
