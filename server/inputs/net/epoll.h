#pragma once

#include <array>
#include <span>

#include "base/clock.h"
#include "base/descriptor.h"

namespace dotlight::inputs {

/// Waits for sockets to become readable. Asio would, with twice the system calls to a datagram,
/// which are a good part of a live frame's delay.
class Epoll {
 public:
  Epoll();

  /// Until the descriptor is closed. Throws `std::system_error`.
  void Add(const Descriptor& descriptor, void* key);

  /// The keys of some that are readable, each in its turn. They hold until the next call.
  std::span<void* const> Wait(Duration timeout);

  /// Ends one wait early. Any thread may call.
  void Wake() const;

 private:
  Descriptor epoll_;
  Descriptor wake_;
  std::array<void*, 64> ready_{};
};

}  // namespace dotlight::inputs
