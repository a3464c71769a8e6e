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

inline constexpr std::size_t kUniverseSize = 512;
inline constexpr std::size_t kMaxPatches = 64;
inline constexpr std::size_t kMaxUniverses = 1280;

/// Priorities run from 1, on sACN's scale.
inline constexpr int kDefaultPriority = 100;
inline constexpr int kMaxPriority = 200;

/// Consecutive channels of one universe that a patch takes.
struct ChannelRun {
  unsigned universe = 0;
  std::size_t first = 0;  ///< From 0.
  std::size_t count = 0;
  std::size_t position = 0;  ///< How many of those that it takes come before.
};

/// Consecutive channels, and what they drive. DDP's bytes count as universes of 512 channels.
struct Patch {
  enum class Kind : std::uint8_t { kPixels, kDots, kControl };

  /// Dimmer, effect, speed, red, green, blue.
  static constexpr std::size_t kControlChannels = 6;

  Kind kind = Kind::kPixels;
  std::string target;  ///< The name of its zone or chip; empty for the whole canvas.
  effects::Rect rect;  ///< The zone, or the bounds of the chip's pixels.
  effects::View view;
  std::size_t chip = 0;  ///< For dots, in the order of `Config::chips`.
  ColorOrder order{Channel::kRed, Channel::kGreen, Channel::kBlue};
  unsigned depth = 8;
  std::vector<std::size_t> numbers;  ///< As `Config::LedNumbers`; empty for row by row.

  unsigned universe = 0;
  std::size_t channel = 1;  ///< Where it starts in the first universe, from 1.
  std::size_t channels_per_universe = 510;
  std::size_t channels = 0;  ///< On a wall, those of other hosts too.
  /// The first and the count of each stretch of those that this host takes, rising.
  std::vector<std::pair<std::size_t, std::size_t>> stretches;

  /// The same by universe.
  [[nodiscard]] std::vector<ChannelRun> Runs() const;

  /// Of one of its channels, counted from 0.
  [[nodiscard]] unsigned UniverseOf(std::size_t index) const {
    return universe + static_cast<unsigned>((channel - 1 + index) / channels_per_universe);
  }
  [[nodiscard]] unsigned last_universe() const { return UniverseOf(channels - 1); }

  /// Where it starts, for DDP.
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
  std::vector<Subnet> allow;  ///< Empty allows every sender.

  /// Those that its patches take, rising.
  [[nodiscard]] std::vector<unsigned> Universes() const;

  bool operator==(const Input&) const = default;
};

struct ArtNetInput : Input {
  bool ltp = false;
  bool programmable = false;
  bool broadcast_replies = false;
  bool sub_net_in_sw_out = false;

  bool operator==(const ArtNetInput&) const = default;
};

struct SacnInput : Input {
  Duration sampling{};
  bool wait_for_priorities = false;
  bool strict_sync = false;
  std::optional<bool> ipv6;  ///< By default, unless `listen` is one address beyond loopback.

  bool operator==(const SacnInput&) const = default;
};

}  // namespace dotlight::config
