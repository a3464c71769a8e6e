#pragma once

#include <array>
#include <span>

#include "base/clock.h"
#include "base/descriptor.h"

namespace dotlight::inputs {

/// Waits for sockets to become readable. Asio is not used because it needs twice as many system
/// calls for each datagram, and those calls are a large part of a live frame's delay.
class Epoll {
 public:
  Epoll();

  /// Watches a descriptor until it is closed. Throws `std::system_error`.
  void Add(const Descriptor& descriptor, void* key);

  /// Makes each write to an eventfd end a wait, as `Wake` does. Adding one twice does no harm.
  void AddWakeSource(const Descriptor& eventfd);

  /// Returns whether a wait would end at once. Any thread may call this.
  [[nodiscard]] bool Ready() const;

  /// Waits, and returns the keys of readable descriptors. If there are too many for one call, they
  /// take turns. The result is valid until the next call.
  std::span<void* const> Wait(Duration timeout);

  /// Ends one wait early. Any thread may call this.
  void Wake() const;

 private:
  Descriptor epoll_;
  Descriptor wake_;
  std::array<void*, 64> ready_{};
  bool has_pwait2_ = true;  ///< False on a kernel before 5.11, which lacks epoll_pwait2.
};

}  // namespace dotlight::inputs
