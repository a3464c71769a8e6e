#pragma once

#include <utility>

namespace dotlight {

/// Owns a file descriptor, and closes it on destruction.
class Descriptor {
 public:
  /// Throws `std::system_error` with `errno` if `descriptor` is -1, the result of a failed call.
  explicit Descriptor(int descriptor);
  Descriptor(Descriptor&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  ~Descriptor();

  [[nodiscard]] int get() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace dotlight
