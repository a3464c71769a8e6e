#pragma once

#include <utility>

namespace dotlight {

/// Closes a file descriptor.
class Descriptor {
 public:
  /// Throws `std::system_error` for the -1 of a call that has just failed.
  explicit Descriptor(int descriptor);
  Descriptor(Descriptor&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  ~Descriptor();

  [[nodiscard]] int get() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace dotlight
