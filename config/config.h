#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/clock.h"
#include "base/ip_address.h"
#include "config/chip_settings.h"
#include "config/inputs.h"
#include "config/mqtt.h"
#include "config/parameters.h"
#include "config/pixel.h"
#include "config/sound.h"
#include "effects/effect.h"
#include "hal/platform.h"

/// A validated configuration, as plain data. The initialisers are the documented defaults.
namespace dotlight::config {

inline constexpr std::size_t kMaxBuses = 32;
inline constexpr std::size_t kMaxChips = 1024;
inline constexpr std::size_t kMaxCanvasPixels = 65'536;
inline constexpr std::size_t kMaxWallPixels = 16'777'216;

inline constexpr double kNoBudget = std::numeric_limits<double>::infinity();

struct Chip {
  std::string name;
  std::string device;    ///< On SPI, the device node of the chip's chip select.
  unsigned address = 0;  ///< For an LP586x on I²C, the value of its ADDR pins.
  ChipSettings settings;
  /// The settings that are applied when the daemon exits: standby, unless an animation is to play.
  ChipSettings on_exit;
  std::vector<std::uint32_t> limits_ua;  ///< Each dot's `max_current_ma`.
  double budget_ma = kNoBudget;
  /// The colour order in the chip's `layout`. Only `pixels` says what each dot really shows.
  ColorOrder order;
  /// The list is empty if a wiring table or an LED map leaves out all of the chip's pixels.
  std::vector<Pixel> pixels;

  /// Returns the first of the four I²C addresses that the chip answers on.
  [[nodiscard]] std::uint8_t i2c_address() const;
  /// Returns the pixel that contains `dot`, or null if the dot is in no pixel.
  [[nodiscard]] const Pixel* PixelOf(std::size_t dot) const;

  bool operator==(const Chip&) const = default;
};

struct Bus {
  hal::BusType type = hal::BusType::kSpi;
  std::string name;    ///< The name shown to users, such as spi0 or i2c-1.
  std::string device;  ///< On I²C, the adapter's device node.
  std::uint32_t speed_hz = 0;
  /// On I²C, whether a frame that is the same for every LP586x may be sent to all of them at once.
  bool broadcast = false;
  std::vector<Chip> chips;

  /// Returns the device node through which a chip on this bus is reached.
  [[nodiscard]] const std::string& Node(const Chip& chip) const {
    return type == hal::BusType::kI2c ? device : chip.device;
  }
  /// Returns the chip's I²C address, or 0 on SPI.
  [[nodiscard]] std::uint8_t Address(const Chip& chip) const {
    return type == hal::BusType::kI2c ? chip.i2c_address() : 0;
  }

  bool operator==(const Bus&) const = default;
};

inline constexpr double kMinGamma = 0.1;
inline constexpr double kMaxGamma = 5;

struct ColorSettings {
  double gamma = 2.2;
  bool dither = true;
  Channels white_balance{1, 1, 1, 1};

  bool operator==(const ColorSettings&) const = default;
};

/// A named part of the canvas, or of the wall.
struct Zone {
  std::string name;
  effects::Rect rect;  ///< The part of the zone that is on this host's canvas. It may be empty.
  effects::View view;  ///< The position of `rect` within the whole zone.
};

/// The API's certificate and private key, as PEM files.
struct Tls {
  std::filesystem::path certificate;
  std::filesystem::path key;

  bool operator==(const Tls&) const = default;
};

struct Api {
  /// If set, the API uses this address in place of `Config::listen`.
  std::optional<Ipv4Address> listen;
  std::uint16_t http_port = 8080;
  std::uint16_t grpc_port = 50051;
  bool trust_loopback = true;
  bool mdns = true;
  bool editable = false;  ///< Whether the API may read and change the configuration file.
  /// The allowed host names. Both `hosts` and `origins` are in lower case.
  std::vector<std::string> hosts;
  std::vector<std::string> origins;
  std::optional<Tls> tls;
  Duration idle_timeout = std::chrono::seconds(30);

  bool operator==(const Api&) const = default;
};

/// A place on Earth, in degrees north and east.
struct Location {
  double latitude = 0;
  double longitude = 0;
};

/// A file that the configuration names.
struct NamedFile {
  static constexpr const char* kTable = "table";

  std::string use;  ///< This is `kTable` for any table or map, and otherwise the key.
  std::string name;

  auto operator<=>(const NamedFile&) const = default;
};

enum class Pacing : std::uint8_t { kFixed, kSource };

struct Config {
  /// The text that this was read from. It may hold a password.
  std::shared_ptr<const std::string> text;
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
  double supply_v = 0;  ///< The LED supply voltage, or 0 if it is not known.
  const effects::Effect* idle = effects::FindEffect("blackout");
  Arguments idle_arguments;
  Duration scene_fade = std::chrono::milliseconds(400);
  Duration live_fade{};
  std::filesystem::path library;  ///< The library's folder. An empty path selects the state folder.
  std::vector<Zone> zones;
  std::optional<ArtNetInput> artnet;
  std::optional<SacnInput> sacn;
  std::optional<Input> ddp;
  std::optional<WledInput> wled;
  std::optional<Sound> sound;
  std::optional<Location> location;
  Api api;
  std::optional<Mqtt> mqtt;
  std::set<NamedFile> files;

  [[nodiscard]] Ipv4Address api_address() const { return api.listen.value_or(listen); }

  [[nodiscard]] Zone WholeCanvas() const {
    return {"", {0, 0, canvas}, wall.value_or(effects::View{canvas})};
  }

  /// Returns the chips of all buses. Every chip index in the program refers to this order.
  [[nodiscard]] std::vector<const Chip*> chips() const;

  /// Returns each pixel's position in data that is ordered by `Pixel::number`. The result covers
  /// `rect` row by row, and has `SIZE_MAX` where there is no pixel. If `rect` is smaller than the
  /// canvas, positions count from the lowest number in it.
  [[nodiscard]] std::vector<std::size_t> LedNumbers(effects::Rect rect) const;
};

}  // namespace dotlight::config
