#include "base/channel.h"

#include <sys/socket.h>

#include <cerrno>
#include <string_view>

namespace dotlight {
namespace {

/// Returns how many bytes a call of `send` or `recv` has moved, given its result.
std::size_t BytesMoved(ssize_t result) {
  if (result > 0) return static_cast<std::size_t>(result);
  if (result < 0 && errno == EINTR) return 0;
  throw ChannelClosed();
}

}  // namespace

void Channel::Flush() {
  for (std::string_view rest = outgoing_; !rest.empty();)
    rest.remove_prefix(BytesMoved(send(socket_.get(), rest.data(), rest.size(), MSG_NOSIGNAL)));
  outgoing_.clear();
}

std::string Channel::TakeString() {
  const auto size = Take<std::size_t>();
  if (size > kMaxStringBytes) throw ChannelClosed();
  std::string text(size, '\0');
  Receive(std::as_writable_bytes(std::span(text)));
  return text;
}

void Channel::Close() const { shutdown(socket_.get(), SHUT_RDWR); }

void Channel::Append(std::span<const std::byte> bytes) {
  outgoing_.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
}

void Channel::Receive(std::span<std::byte> bytes) const {
  while (!bytes.empty())
    bytes = bytes.subspan(BytesMoved(recv(socket_.get(), bytes.data(), bytes.size(), 0)));
}

}  // namespace dotlight
