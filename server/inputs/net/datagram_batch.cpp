#include "server/inputs/net/datagram_batch.h"

#include <algorithm>
#include <utility>

namespace dotlight::inputs {

DatagramBatch::DatagramBatch(std::size_t max_datagrams)
    : max_datagrams_(max_datagrams),
      buffer_(std::make_unique_for_overwrite<std::array<std::uint8_t, kMaxBytes>>()) {
  arrivals_.reserve(max_datagrams + udp::Reader::kMaxDatagramsPerRead);
}

// The sockets are read in turn, so that a flood on one socket cannot starve the others.
std::span<const DatagramBatch::Arrival> DatagramBatch::Read(Epoll& epoll,
                                                            std::span<void* const> ready) {
  arrivals_.clear();
  copied_ = copied_bytes_ = 0;
  ++number_;
  const auto read = [this](void* key) { return ReadSocket(*static_cast<Socket*>(key)); };
  while (!ready.empty() && std::ranges::all_of(ready, read)) {
    // A lone datagram was there while all other sockets were empty, so no older one can be waiting.
    if (ready.size() == 1 && arrivals_.size() == 1) return arrivals_;
    ready = epoll.Wait({});
  }
  std::ranges::sort(arrivals_, {},
                    [](const Arrival& each) { return std::pair(each.received.stamp, each.index); });
  return arrivals_;
}

// Datagrams are copied only when the reader's buffers are needed again. So those of the last read,
// which usually is the only one, are handled where the kernel put them.
bool DatagramBatch::ReadSocket(Socket& socket) {
  if (arrivals_.size() >= max_datagrams_ ||
      copied_bytes_ + udp::Reader::kMaxBytesPerRead > kMaxBytes)
    return false;
  for (; copied_ < arrivals_.size(); ++copied_) {
    Bytes& bytes = arrivals_[copied_].received.bytes;
    const auto copy = std::span(*buffer_).subspan(copied_bytes_, bytes.size());
    std::ranges::copy(std::exchange(bytes, copy), copy.begin());
    copied_bytes_ += copy.size();
  }
  const auto datagrams = reader_.Read(socket.descriptor.get());
  for (const udp::Received& received : datagrams)
    arrivals_.push_back({&socket.owner->input(), received, arrivals_.size()});
  // The kernel drops datagrams only when the socket's buffer is full. A buffer that held just one
  // was not full, so that usual case needs no further system call.
  if (datagrams.size() > 1) socket.owner->CountDrops(socket, number_);
  return true;
}

}  // namespace dotlight::inputs
