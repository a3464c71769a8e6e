#pragma once

#include <array>
#include <atomic>

namespace dotlight {

/// A triple buffer that passes values from one writer to one reader. The reader gets the newest
/// value, and neither side ever waits. Each side owns one buffer, and swaps it atomically with the
/// third, shared buffer.
template <typename T>
class Mailbox {
 public:
  Mailbox() = default;
  explicit Mailbox(const T& initial) : buffers_{initial, initial, initial} {}

  /// Sets all three buffers to `value`. Neither side may use the mailbox during this call.
  void Reset(const T& value) { buffers_.fill(value); }

  /// Returns the writer's buffer. It holds an older value, so the writer must overwrite all of it.
  T& draft() { return buffers_[draft_]; }

  void Publish() {
    const unsigned previous = shared_.exchange(draft_ | kUnread, std::memory_order_acq_rel);
    draft_ = previous & ~kUnread;
  }

  void Publish(const T& value) {
    draft() = value;
    Publish();
  }

  /// Returns the newest value, which stays unchanged until the next call. Only the reader may call
  /// this.
  const T& Read() {
    if ((shared_.load(std::memory_order_relaxed) & kUnread) != 0) {
      current_ = shared_.exchange(current_, std::memory_order_acq_rel) & ~kUnread;
    }
    return buffers_[current_];
  }

 private:
  /// A flag in `shared_`, above the two bits of the buffer index. It is set while the shared buffer
  /// holds a value that the reader has not taken.
  static constexpr unsigned kUnread = 4;

  std::array<T, 3> buffers_{};
  unsigned draft_ = 0;
  std::atomic<unsigned> shared_ = 1;
  unsigned current_ = 2;
};

}  // namespace dotlight
