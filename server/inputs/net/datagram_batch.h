#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/inputs/net/epoll.h"
#include "server/inputs/net/input_sockets.h"
#include "server/inputs/net/udp.h"

namespace dotlight::inputs {

/// Reads the datagrams that wait on any number of sockets, and puts them in the order of their
/// arrival. So a sync never overtakes its levels, and the universes of one frame never overtake
/// those of the frame before. Only the constructor allocates.
class DatagramBatch {
 public:
  static constexpr std::size_t kMaxBytes = std::size_t{2} * 1024 * 1024;

  struct Arrival {
    Input* input;
    udp::Received received;
    std::size_t index;  ///< Its position in the batch, which orders equal timestamps.
  };

  /// A batch ends at `max_datagrams` or at `kMaxBytes`, so that a flood cannot stop the frames.
  explicit DatagramBatch(std::size_t max_datagrams);

  /// Reads the sockets that `epoll` has just reported as `ready`, and any that become ready
  /// meanwhile. The result is valid until the next call.
  std::span<const Arrival> Read(Epoll& epoll, std::span<void* const> ready);

 private:
  /// Returns false if the batch is full.
  bool ReadSocket(Socket& socket);

  std::size_t max_datagrams_;
  udp::Reader reader_;
  std::vector<Arrival> arrivals_;
  std::uint64_t number_ = 0;
  /// The first `copied_` arrivals have their bytes here, and the rest still have them in the
  /// reader. The buffer's pages use no memory until a batch reaches them.
  std::unique_ptr<std::array<std::uint8_t, kMaxBytes>> buffer_;
  std::size_t copied_ = 0;
  std::size_t copied_bytes_ = 0;
};

}  // namespace dotlight::inputs
