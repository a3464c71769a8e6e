#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>

#include "server/common/api_error.h"

namespace dotlight::loading {

inline constexpr const char* kOutOfMemory = "the host has too little free memory for it";

/// The error for work that has failed because of the host, and not because of the user's file.
class HostFailure : public ApiError {
 public:
  explicit HostFailure(const std::string& message)
      : ApiError(ErrorCode::kResourceExhausted, message) {}
};

/// The error for work that does not fit into the memory budget.
class MemoryShortage : public ApiError {
 public:
  MemoryShortage(std::size_t needed, std::size_t free, std::size_t limit);

  [[nodiscard]] std::size_t needed() const { return needed_; }

 private:
  std::size_t needed_;
};

/// The memory that all pictures, shows and scripts may use together, in the daemon and in its
/// workers. Any thread may use a budget.
class MemoryBudget {
 public:
  /// Returns the budget for a host with `physical` bytes of RAM, on which the daemon has a `cap`.
  static std::size_t LimitFor(std::size_t physical, std::size_t cap);

  /// `make_room` is called when the budget is short, to release what is only cached.
  MemoryBudget(std::size_t limit, std::function<void()> make_room)
      : limit_(limit), make_room_(std::move(make_room)) {}

  [[nodiscard]] std::size_t limit() const { return limit_; }
  [[nodiscard]] std::size_t free() const { return limit_ - used_; }

 private:
  friend class Reservation;

  bool TryTake(std::size_t bytes);

  std::size_t limit_;
  std::function<void()> make_room_;
  std::atomic<std::size_t> used_ = 0;
};

/// A part of a budget, which is given back on destruction. The budget must outlive it.
class Reservation {
 public:
  explicit Reservation(MemoryBudget& budget) : budget_(budget) {}
  Reservation(Reservation&& other) noexcept
      : budget_(other.budget_), bytes_(std::exchange(other.bytes_, 0)) {}
  ~Reservation() { budget_.used_ -= bytes_; }

  /// Throws `MemoryShortage`, and then keeps its size.
  void Resize(std::size_t bytes);

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  MemoryBudget& budget_;
  std::size_t bytes_ = 0;
};

}  // namespace dotlight::loading
