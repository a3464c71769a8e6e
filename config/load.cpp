#include "config/load.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <tuple>

#include "config/chip_edits.h"
#include "config/read_board.h"
#include "config/text.h"
#include "config/text_file.h"
#include "config/yaml_reader.h"

namespace dotlight::config {
namespace {

using namespace std::chrono_literals;

constexpr int kFormatVersion = 1;

struct DmxProtocol {
  std::string_view name;
  unsigned first_universe;
  unsigned last_universe;
  Duration timeout;
};

/// Art-Net sets no timeout, but lets a sender rest for 4 s. sACN's is that of E1.31.
constexpr DmxProtocol kArtNet{"Art-Net", 0, 32'767, 5000ms};
constexpr DmxProtocol kSacn{"sACN", 1, 63'999, 2500ms};

std::optional<hal::LineId> ReadLine(const Value& value) {
  if (!value) return std::nullopt;
  const Section section = value.Keys({"chip", "line"});
  return hal::LineId{
      .chip = section.Required("chip", "such as gpiochip0 or pinctrl-rp1").Text().value_or(""),
      .line = section.Required("line", "the GPIO number").Integer(0U, 65'535U).value_or(0)};
}

void ReadLines(const Section& root, Config& config) {
  config.vsync = ReadLine(root["vsync"]);
  config.enable = ReadLine(root["enable"]);
  if (config.enable && config.enable == config.vsync) {
    root["enable"].Error("'enable' and 'vsync' are the same GPIO line");
  }
}

void ReadLook(const Section& root, Config& config) {
  const Section color = root["color"].Keys({"gamma", "dither", "white_balance"});
  config.color.gamma = color["gamma"].Number(0.1, 5).value_or(config.color.gamma);
  config.color.dither = color["dither"].Flag().value_or(config.color.dither);
  std::vector<double> gains;
  for (const Value& gain : color["white_balance"].List(16)) {
    gains.push_back(gain.Number(0, 1).value_or(1));
  }
  if (!gains.empty()) {
    color["white_balance"].Try([&] { config.color.white_balance = WhiteBalance(gains); });
  }

  if (const auto index = root["idle"].Keys({"effect"})["effect"].Choice(effects::EffectNames())) {
    config.idle = effects::AllEffects()[*index];
  }
}

std::optional<DmxInput> ReadDmx(const Value& value, const DmxProtocol& protocol,
                                effects::Size canvas) {
  if (!value) return std::nullopt;
  const Section section =
      value.Keys({"universe", "channel", "channels_per_universe", "priority", "timeout_s"});
  DmxInput input;
  input.universe = section["universe"]
                       .Integer(protocol.first_universe, protocol.last_universe)
                       .value_or(protocol.first_universe);
  input.channels_per_universe =
      section["channels_per_universe"].Integer<std::size_t>(3, 512).value_or(
          input.channels_per_universe);
  input.channel =
      section["channel"].Integer<std::size_t>(1, input.channels_per_universe).value_or(1);
  input.priority = section["priority"].Integer(1, kMaxPriority).value_or(input.priority);
  const auto timeout = section["timeout_s"].Number(0.1, 86'400);
  input.timeout = timeout ? std::chrono::round<Duration>(Seconds(*timeout)) : protocol.timeout;

  const unsigned count = input.UniverseCount(canvas);
  if (input.universe + count > protocol.last_universe + 1) {
    section["universe"].Error(
        fmt::format("the canvas takes {} universes from {}, but the last in {} is {}", count,
                    input.universe, protocol.name, protocol.last_universe));
  }
  return input;
}

void ReadNetwork(const Section& root, Config& config) {
  if (const auto text = root["listen"].Text()) {
    if (const auto address = ParseAddress(*text)) {
      config.listen = *address;
    } else {
      root["listen"].Error(
          fmt::format("'listen' must be an IPv4 address such as 127.0.0.1 or 0.0.0.0, but is {}",
                      Quote(*text)));
    }
  }

  const Section inputs = root["inputs"].Keys({"artnet", "sacn"});
  config.artnet = ReadDmx(inputs["artnet"], kArtNet, config.canvas);
  config.sacn = ReadDmx(inputs["sacn"], kSacn, config.canvas);

  const Section api = root["api"].Keys({"http_port", "grpc_port"});
  Api& ports = config.api;
  ports.http_port = api["http_port"].Integer<std::uint16_t>(1, 65'535).value_or(ports.http_port);
  ports.grpc_port = api["grpc_port"].Integer<std::uint16_t>(1, 65'535).value_or(ports.grpc_port);
  if (ports.http_port == ports.grpc_port) {
    root["api"].Error(fmt::format("'http_port' and 'grpc_port' are both {}", ports.http_port));
  }
}

Config Read(const Value& document, const I2cSpeedProbe& probe,
            const std::filesystem::path& folder) {
  const Section root =
      document.Keys({"version", "name", "listen", "frame_rate", "pacing", "vsync", "enable",
                     "buses", "canvas", "color", "power", "idle", "inputs", "api"});
  std::ignore = root.Required("version", "start it with 'version: 1'")
                    .Integer(1, kFormatVersion, "a later format needs a later Dotlight");
  std::ignore = root["pacing"].Choice({"fixed"});

  Config config;
  config.name = root["name"].Text().value_or(config.name);
  config.frame_rate = root["frame_rate"].Number(1, 1000).value_or(config.frame_rate);
  ReadLines(root, config);
  ReadLook(root, config);
  ReadBoard(root, probe, folder, config);
  ReadNetwork(root, config);
  return config;
}

}  // namespace

Loaded LoadFile(const std::string& path, const I2cSpeedProbe& probe) {
  Loaded failed;
  const auto bytes = ReadFile(path, failed.diagnostics);
  return bytes ? LoadText(*bytes, probe, std::filesystem::path(path).parent_path()) : failed;
}

Loaded LoadText(const std::string& bytes, const I2cSpeedProbe& probe,
                const std::filesystem::path& folder) {
  Loaded loaded;
  if (const auto text = Normalize(bytes, loaded.diagnostics)) {
    Config config = Read(Value::Parse(*text, loaded.diagnostics), probe, folder);
    if (loaded.diagnostics.errors() == 0) loaded.config = std::move(config);
  }
  return loaded;
}

std::optional<Ipv4Address> ParseAddress(const std::string& text) {
  Ipv4Address address{};
  const char* dotted = Lowercase(text) == "localhost" ? "127.0.0.1" : text.c_str();
  if (inet_pton(AF_INET, dotted, address.data()) != 1) return std::nullopt;
  return address;
}

std::string FormatAddress(const Ipv4Address& address) {
  return fmt::format("{}", fmt::join(address, "."));
}

}  // namespace dotlight::config
