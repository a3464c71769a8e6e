#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "base/clock.h"
#include "base/ip_address.h"
#include "config/chip_settings.h"
#include "config/inputs.h"
#include "config/mqtt.h"
#include "config/parameters.h"
#include "config/pixel.h"
#include "effects/effect.h"
#include "hal/platform.h"

/// A checked configuration, as plain data. The initialisers are the documented defaults.
namespace dotlight::config {

inline constexpr std::size_t kMaxBuses = 32;
inline constexpr std::size_t kMaxChips = 1024;
inline constexpr std::size_t kMaxCanvasPixels = 65'536;
inline constexpr std::size_t kMaxWallPixels = 16'777'216;

inline constexpr double kNoBudget = std::numeric_limits<double>::infinity();

struct Chip {
  std::string name;
  std::string device;    ///< On SPI: the node of its chip select.
  unsigned address = 0;  ///< An LP586x on I²C: its ADDR pins.
  ChipSettings settings;
  ChipSettings on_exit;                  ///< Standby, unless it is to play an animation.
  std::vector<std::uint32_t> limits_ua;  ///< Each dot's `max_current_ma`.
  double budget_ma = kNoBudget;
  ColorOrder order;           ///< Its layout's. Only `pixels` says what each dot shows.
  std::vector<Pixel> pixels;  ///< None if a file leaves all of them out.

  /// The first of the four that it answers on.
  [[nodiscard]] std::uint8_t i2c_address() const;
  /// Null for a dot that belongs to none.
  [[nodiscard]] const Pixel* PixelOf(std::size_t dot) const;

  bool operator==(const Chip&) const = default;
};

struct Bus {
  hal::BusType type = hal::BusType::kSpi;
  std::string name;    ///< For people, such as spi0 or i2c-1.
  std::string device;  ///< On I²C: the adapter's node.
  std::uint32_t speed_hz = 0;
  bool broadcast = false;  ///< On I²C: a frame that all LP586x share may be sent to them at once.
  std::vector<Chip> chips;

  /// The device node by which one of its chips is reached, and its address there: 0 on SPI.
  [[nodiscard]] const std::string& Node(const Chip& chip) const {
    return type == hal::BusType::kI2c ? device : chip.device;
  }
  [[nodiscard]] std::uint8_t Address(const Chip& chip) const {
    return type == hal::BusType::kI2c ? chip.i2c_address() : 0;
  }

  bool operator==(const Bus&) const = default;
};

struct ColorSettings {
  double gamma = 2.2;
  bool dither = true;
  Channels white_balance{1, 1, 1, 1};

  bool operator==(const ColorSettings&) const = default;
};

/// A named part of the canvas, or of the wall.
struct Zone {
  std::string name;
  effects::Rect rect;  ///< What this canvas has of it, which may be nothing.
  effects::View view;  ///< Where that lies in all of it.
};

/// Files in PEM.
struct Tls {
  std::filesystem::path certificate;
  std::filesystem::path key;

  bool operator==(const Tls&) const = default;
};

struct Api {
  std::optional<Ipv4Address> listen;  ///< In place of `Config::listen`.
  std::uint16_t http_port = 8080;
  std::uint16_t grpc_port = 50051;
  bool trust_loopback = true;
  bool mdns = true;
  std::vector<std::string> hosts;  ///< In lower case, like the origins.
  std::vector<std::string> origins;
  std::optional<Tls> tls;
  Duration idle_timeout = std::chrono::seconds(30);

  bool operator==(const Api&) const = default;
};

enum class Pacing : std::uint8_t { kFixed, kSource };

struct Config {
  std::string name = "Dotlight";
  Ipv4Address listen{127, 0, 0, 1};
  double frame_rate = 60;
  Pacing pacing = Pacing::kFixed;
  std::optional<hal::LineId> vsync;
  std::optional<hal::LineId> enable;
  std::vector<Bus> buses;
  effects::Size canvas;
  std::optional<effects::View> wall;
  ColorSettings color;
  double budget_ma = kNoBudget;
  double supply_v = 0;  ///< 0 if it is not known.
  const effects::Effect* idle = effects::FindEffect("blackout");
  Arguments idle_arguments;
  Duration scene_fade = std::chrono::milliseconds(400);
  Duration live_fade{};
  std::filesystem::path library;  ///< Empty for the state folder.
  std::vector<Zone> zones;
  std::optional<ArtNetInput> artnet;
  std::optional<SacnInput> sacn;
  std::optional<Input> ddp;
  Api api;
  std::optional<Mqtt> mqtt;

  [[nodiscard]] Ipv4Address api_address() const { return api.listen.value_or(listen); }

  [[nodiscard]] Zone WholeCanvas() const {
    return {"", {0, 0, canvas}, wall.value_or(effects::View{canvas})};
  }

  /// Through all buses. Wherever chips are counted, it is in this order.
  [[nodiscard]] std::vector<const Chip*> chips() const;

  /// The place of each pixel of `rect`, row by row, in a stream that comes in the order of their
  /// `number`; `SIZE_MAX` for none. A zone starts at its lowest.
  [[nodiscard]] std::vector<std::size_t> LedNumbers(effects::Rect rect) const;
};

}  // namespace dotlight::config
