#include "config/load.h"

#include <fmt/core.h>

#include <tuple>

#include "config/chip_edits.h"
#include "config/read_board.h"
#include "config/read_inputs.h"
#include "config/read_mqtt.h"
#include "config/read_network.h"
#include "config/text.h"
#include "config/text_file.h"
#include "config/yaml_reader.h"

namespace dotlight::config {
namespace {

constexpr int kFormatVersion = 1;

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
}

void ReadScenes(const Section& root, const std::filesystem::path& folder, Config& config) {
  const Section idle = root["idle"].Keys({"effect", "parameters"});
  const auto index = idle["effect"].Choice(effects::EffectNames());
  if (index) config.idle = effects::AllEffects()[*index];
  for (const auto& entry : idle["parameters"].Entries()) {
    const auto text = entry.second.Text("a value, with any '#' in quotes");
    if (!text || (idle["effect"] && !index)) continue;
    entry.second.Try([&] { Bind(config.idle->parameters, {{entry.first, *text}}); });
    config.idle_arguments[entry.first] = *text;
  }
  const Section fades = root["fades"].Keys({"scene_s", "live_s"});
  config.scene_fade = fades["scene_s"].Time(0, 3600).value_or(config.scene_fade);
  config.live_fade = fades["live_s"].Time(0, 3600).value_or(config.live_fade);
  if (const auto name = root["library"].Text()) config.library = folder / *name;
}

Config Read(const Value& document, const I2cSpeedProbe& probe,
            const std::filesystem::path& folder) {
  const Section root =
      document.Keys({"version", "name",   "listen",  "frame_rate", "pacing", "vsync", "enable",
                     "buses",   "canvas", "color",   "power",      "zones",  "idle",  "inputs",
                     "api",     "wiring", "led_map", "library",    "fades",  "wall",  "mqtt"});
  std::ignore = root.Required("version", "start it with 'version: 1'")
                    .Integer(1, kFormatVersion, "a later format needs a later Dotlight");

  Config config;
  config.name = root["name"].Text().value_or(config.name);
  config.frame_rate = root["frame_rate"].Number(1, 1000).value_or(config.frame_rate);
  config.pacing = static_cast<Pacing>(root["pacing"].Choice({"fixed", "source"}).value_or(0));
  ReadLines(root, config);
  ReadLook(root, config);
  ReadScenes(root, folder, config);
  ReadBoard(root, probe, folder, config);
  ReadNetwork(root, folder, config);
  ReadInputs(root, config);
  if (root["mqtt"]) config.mqtt = ReadMqtt(root["mqtt"], folder);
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

}  // namespace dotlight::config
