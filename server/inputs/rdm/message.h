#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "server/inputs/wire.h"

/// The messages of Remote Device Management (ANSI E1.20), without their start code, as Art-Net
/// carries them.
namespace dotlight::inputs::rdm {

/// A device's unique ID.
struct Uid {
  std::uint16_t manufacturer = 0;
  std::uint32_t device = 0;

  [[nodiscard]] bool broadcast() const { return device == UINT32_MAX; }
  /// Returns whether a message to this ID is for the device `uid`.
  [[nodiscard]] bool Reaches(const Uid& uid) const {
    return *this == uid ||
           (broadcast() && (manufacturer == uid.manufacturer || manufacturer == UINT16_MAX));
  }

  bool operator==(const Uid&) const = default;
};

/// A GET or a SET. Its data point into the datagram.
struct Request {
  Uid destination;
  Uid source;
  std::uint8_t transaction = 0;
  unsigned sub_device = 0;
  bool set = false;
  unsigned parameter = 0;
  Bytes data;
};

/// The reasons for refusing a request.
enum class Nack : std::uint8_t {
  kUnknownParameter = 0,
  kWrongLength = 1,
  kWrongCommandClass = 5,
  kOutOfRange = 6,
  kNoSuchSubDevice = 9,
};

using Data = std::vector<std::uint8_t>;

/// The data of an acknowledgement, or the reason for a refusal.
using Answer = std::variant<Data, Nack>;

/// A response, and any message for discovery, is `Ignored`. Art-Net has its own discovery.
std::variant<Malformed, Ignored, Request> Parse(Bytes message);

/// Returns the response to `request`. Its data must have at most 231 bytes.
Data EncodeResponse(const Request& request, const Answer& answer);

void Append(Data& data, const Uid& uid);

}  // namespace dotlight::inputs::rdm
