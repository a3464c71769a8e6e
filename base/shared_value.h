#pragma once

#include <memory>
#include <mutex>
#include <utility>

namespace dotlight {

/// Holds the newest version of an immutable value. A reader keeps the version that it got for as
/// long as it likes, so readers and writers never wait for each other's work. Any thread may call
/// the methods.
template <typename T>
class SharedValue {
 public:
  using Pointer = std::shared_ptr<const T>;

  explicit SharedValue(Pointer value) : value_(std::move(value)) {}

  [[nodiscard]] Pointer Get() const {
    const std::scoped_lock lock(mutex_);
    return value_;
  }

  void Set(Pointer value) {
    const std::scoped_lock lock(mutex_);
    value_.swap(value);
  }

  /// Sets the value only if it still is `expected`. Returns whether it was.
  bool Replace(const Pointer& expected, Pointer value) {
    const std::scoped_lock lock(mutex_);
    if (value_ != expected) return false;
    value_.swap(value);
    return true;
  }

 private:
  mutable std::mutex mutex_;
  Pointer value_;
};

}  // namespace dotlight
