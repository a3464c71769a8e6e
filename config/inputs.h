#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/clock.h"
#include "base/ip_address.h"
#include "config/pixel.h"
#include "effects/canvas.h"

/// The lighting protocols' settings, as plain data. The initialisers are the documented defaults.
namespace dotlight::config {

inline constexpr std::string_view kArtNetName = "Art-Net";
inline constexpr std::string_view kSacnName = "sACN";
inline constexpr std::string_view kDdpName = "DDP";
inline constexpr std::string_view kWledName = "WLED";

inline constexpr std::uint16_t kArtNetPort = 6454;
inline constexpr std::uint16_t kSacnPort = 5568;
inline constexpr std::uint16_t kDdpPort = 4048;

inline constexpr std::size_t kUniverseSize = 512;
inline constexpr std::size_t kMaxPatches = 64;
inline constexpr std::size_t kMaxUniverses = 1280;

/// Priorities use sACN's scale, and run from 1 to `kMaxPriority`.
inline constexpr int kDefaultPriority = 100;
inline constexpr int kMaxPriority = 200;

/// Consecutive channels of one universe that a patch takes.
struct ChannelRun {
  unsigned universe = 0;
  std::size_t first = 0;  ///< The first channel, counted from 0.
  std::size_t count = 0;
  std::size_t position = 0;  ///< The number of channels in the patch's earlier runs.
};

/// A range of consecutive channels, and what they drive. DDP's bytes are treated as universes of
/// 512 channels.
struct Patch {
  enum class Kind : std::uint8_t { kPixels, kDots, kControl };

  /// A control patch has these channels: dimmer, effect, speed, red, green and blue.
  static constexpr std::size_t kControlChannels = 6;

  Kind kind = Kind::kPixels;
  std::string target;  ///< The name of the patch's zone or chip. It is empty for the whole canvas.
  effects::Rect rect;  ///< The zone, or the bounds of the chip's pixels.
  effects::View view;
  std::size_t chip = 0;  ///< For a patch of dots, the chip's index in `Config::chips`.
  ColorOrder order{Channel::kRed, Channel::kGreen, Channel::kBlue};
  unsigned depth = 8;
  /// The pixel order from `Config::LedNumbers`. It is empty if pixels arrive row by row.
  std::vector<std::size_t> numbers;

  unsigned universe = 0;
  std::size_t channel = 1;  ///< The patch's first channel in its first universe, counted from 1.
  std::size_t channels_per_universe = 510;
  /// The total number of channels. On a wall, it includes those of other hosts.
  std::size_t channels = 0;
  /// The ranges of channels that this host takes, in rising order. Each pair is a first channel,
  /// counted from 0 within the patch, and a count.
  std::vector<std::pair<std::size_t, std::size_t>> local_ranges;

  /// Returns `local_ranges`, split so that each run lies in one universe.
  [[nodiscard]] std::vector<ChannelRun> Runs() const;

  /// Returns the universe of the patch's channel `index`, which is counted from 0.
  [[nodiscard]] unsigned UniverseOf(std::size_t index) const {
    return universe + static_cast<unsigned>((channel - 1 + index) / channels_per_universe);
  }
  [[nodiscard]] unsigned last_universe() const { return UniverseOf(channels - 1); }

  /// Returns the DDP byte offset at which the patch starts.
  [[nodiscard]] std::uint64_t offset() const {
    return std::uint64_t{universe} * kUniverseSize + channel - 1;
  }

  bool operator==(const Patch&) const = default;
};

/// What a patch shows once its senders are lost.
struct OnLoss {
  enum class Action : std::uint8_t { kScene, kHold, kFade, kFull };

  Action action = Action::kScene;
  Duration fade = std::chrono::seconds(1);

  bool operator==(const OnLoss&) const = default;
};

struct Input {
  std::vector<Patch> patches;
  int priority = kDefaultPriority;
  Duration timeout = std::chrono::milliseconds(2500);
  OnLoss on_loss;
  std::vector<Subnet> allow;  ///< An empty list allows every sender.
  /// The input's own gamma, divided by that of the canvas. Colours are raised to this power.
  double exponent = 1;

  /// Returns the universes that the patches take, in rising order.
  [[nodiscard]] std::vector<unsigned> Universes() const;

  bool operator==(const Input&) const = default;
};

struct ArtNetInput : Input {
  bool ltp = false;
  bool programmable = false;
  bool broadcast_replies = false;
  bool sub_net_in_sw_out = false;
  bool ignore_sync = false;
  bool rdm = false;

  /// Returns the index of the patch whose address RDM can set. That is the first control fixture
  /// that lies in one universe.
  [[nodiscard]] std::optional<std::size_t> RdmFixture() const;

  bool operator==(const ArtNetInput&) const = default;
};

struct SacnInput : Input {
  Duration sampling{};
  bool wait_for_priorities = false;
  bool strict_sync = false;
  bool ignore_sync = false;
  /// Whether to receive over IPv6 too. If unset, IPv6 is on unless `listen` is one specific address
  /// that is not loopback.
  std::optional<bool> ipv6;

  bool operator==(const SacnInput&) const = default;
};

/// WLED's protocols. There is one patch, whose channels are counted as DDP's are.
struct WledInput : Input {
  std::uint16_t port = 80;
  std::uint16_t udp_port = 21324;

  bool operator==(const WledInput&) const = default;
};

/// Returns whether an input counts its channels by offsets, and has no universes.
constexpr bool HasOffsets(std::string_view input) {
  return input == kDdpName || input == kWledName;
}

}  // namespace dotlight::config
