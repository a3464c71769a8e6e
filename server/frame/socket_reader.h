#pragma once

#include "base/clock.h"
#include "base/descriptor.h"

namespace dotlight::frame {

/// The inputs' sockets, as the frame thread sees them. With source pacing, that thread reads them
/// itself while it waits. A frame then goes from its datagram to the bus without waking another
/// thread.
class SocketReader {
 public:
  virtual ~SocketReader() = default;

  /// Makes each write to `eventfd` end a wait in `ReadOnce`. Call it before `ReadOnce`.
  virtual void WakeOn(const Descriptor& eventfd) = 0;

  /// Waits until `deadline` at most, and then handles a bounded number of datagrams. It may return
  /// earlier with nothing handled. Returns how long it worked, without the time that it waited.
  virtual Duration ReadOnce(TimePoint deadline) = 0;

  /// Returns whether `ReadOnce` would have anything to do at once. Any thread may call this.
  [[nodiscard]] virtual bool Readable() const = 0;
};

}  // namespace dotlight::frame
