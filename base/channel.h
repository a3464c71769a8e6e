#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "base/descriptor.h"

namespace dotlight {

/// The error for a channel whose other end has closed, or has sent something impossible.
class ChannelClosed : public std::runtime_error {
 public:
  ChannelClosed() : std::runtime_error("the other process has ended") {}
};

/// One end of a stream socket between two programs of the same build. Values are sent as they lie
/// in memory, so both ends must agree on their order. Failures throw `ChannelClosed`. Only one
/// thread at a time may use a channel, except for `Close`.
class Channel {
 public:
  static constexpr std::size_t kMaxStringBytes = std::size_t{4} * 1024 * 1024;

  explicit Channel(Descriptor socket) : socket_(std::move(socket)) {}

  /// Adds values to the message that `Flush` will send. A string and a span are sent with their
  /// length.
  template <typename... Values>
  void Put(const Values&... values) {
    (PutOne(values), ...);
  }
  void Flush();

  template <typename T>
    requires std::is_trivially_copyable_v<T>
  T Take() {
    T value{};
    Receive(std::as_writable_bytes(std::span(&value, 1)));
    return value;
  }
  std::string TakeString();
  /// Receives a span, which must have the length of `values`.
  template <typename T>
  void TakeInto(std::span<T> values) {
    if (Take<std::size_t>() != values.size()) throw ChannelClosed();
    Receive(std::as_writable_bytes(values));
  }

  /// Ends the channel, and with it any call that is blocked. Any thread may call this.
  void Close() const;

 private:
  template <typename T>
  void PutOne(const T& value) {
    if constexpr (requires { value.data(); }) {
      PutOne(value.size());
      Append(std::as_bytes(std::span(value.data(), value.size())));
    } else {
      static_assert(std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>);
      Append(std::as_bytes(std::span(&value, 1)));
    }
  }
  void Append(std::span<const std::byte> bytes);
  void Receive(std::span<std::byte> bytes) const;

  Descriptor socket_;
  std::string outgoing_;
};

}  // namespace dotlight
