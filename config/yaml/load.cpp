#include "config/yaml/load.h"

#include <tuple>

#include "base/text.h"
#include "base/text_file.h"
#include "config/chip_edits.h"
#include "config/parsers/yaml_value.h"
#include "config/yaml/read_board.h"
#include "config/yaml/read_inputs.h"
#include "config/yaml/read_mqtt.h"
#include "config/yaml/read_network.h"
#include "config/yaml/read_sound.h"
#include "config/yaml/secrets.h"

namespace dotlight::config {
namespace {

constexpr int kFormatVersion = 1;

std::optional<hal::LineId> ReadGpioLine(const YamlValue& value) {
  if (!value) return std::nullopt;
  const YamlMapping section = value.Keys({"chip", "line"});
  return hal::LineId{
      .chip = section.Required("chip", "such as gpiochip0 or pinctrl-rp1").Text().value_or(""),
      .line = section.Required("line", "the GPIO number").Integer(0U, 65'535U).value_or(0)};
}

void ReadGpioLines(const YamlMapping& root, Config& config) {
  config.vsync = ReadGpioLine(root["vsync"]);
  config.enable = ReadGpioLine(root["enable"]);
  if (config.enable && config.enable == config.vsync) {
    root["enable"].Error("'enable' and 'vsync' are the same GPIO line");
  }
}

void ReadColorSettings(const YamlMapping& root, Config& config) {
  const YamlMapping color = root["color"].Keys({"gamma", "dither", "white_balance"});
  config.color.gamma = color["gamma"].Number(kMinGamma, kMaxGamma).value_or(config.color.gamma);
  config.color.dither = color["dither"].Flag().value_or(config.color.dither);
  std::vector<double> gains;
  for (const YamlValue& gain : color["white_balance"].List(16)) {
    gains.push_back(gain.Number(0, 1).value_or(1));
  }
  if (!gains.empty()) {
    color["white_balance"].Try([&] { config.color.white_balance = WhiteBalance(gains); });
  }
}

void ReadScenes(const YamlMapping& root, NamedFiles& files, Config& config) {
  const YamlMapping idle = root["idle"].Keys({"effect", "parameters"});
  const auto index = idle["effect"].Choice(effects::EffectNames());
  if (index) config.idle = effects::AllEffects()[*index];
  for (const auto& entry : idle["parameters"].Entries()) {
    const auto text = entry.second.Scalar("a value, with any '#' in quotes");
    if (!text || (idle["effect"] && !index)) continue;
    entry.second.Try([&] { BindArguments(config.idle->parameters, {{entry.first, *text}}); });
    config.idle_arguments[entry.first] = *text;
  }
  const YamlMapping fades = root["fades"].Keys({"scene_s", "live_s"});
  config.scene_fade = fades["scene_s"].Time(0, 3600).value_or(config.scene_fade);
  config.live_fade = fades["live_s"].Time(0, 3600).value_or(config.live_fade);
  config.library = files.PathOf(root["library"], "library").value_or("");
}

Location ReadLocation(const YamlValue& value) {
  const YamlMapping section = value.Keys({"latitude", "longitude"});
  return {section.Required("latitude", "in degrees north").Number(-90, 90).value_or(0),
          section.Required("longitude", "in degrees east").Number(-180, 180).value_or(0)};
}

Config Read(const YamlValue& document, const I2cSpeedProbe& probe, NamedFiles& files) {
  const YamlMapping root = document.Keys({kTopLevelKeys.begin(), kTopLevelKeys.end()});
  std::ignore = root.Required("version", "start it with 'version: 1'")
                    .Integer(1, kFormatVersion, "a later format needs a later Dotlight");

  Config config;
  config.name = root["name"].Text().value_or(config.name);
  config.frame_rate = root["frame_rate"].Number(1, 1000).value_or(config.frame_rate);
  config.pacing = static_cast<Pacing>(root["pacing"].Choice({"fixed", "source"}).value_or(0));
  ReadGpioLines(root, config);
  ReadColorSettings(root, config);
  ReadScenes(root, files, config);
  ReadNetwork(root, files, config);
  ReadBoard(root, probe, files, config);
  ReadInputs(root, config);
  if (root["mqtt"]) config.mqtt = ReadMqtt(root["mqtt"], files);
  if (root["location"]) config.location = ReadLocation(root["location"]);
  if (root["sound"]) config.sound = ReadSound(root["sound"], config.listen);
  config.files = files.used();
  return config;
}

/// Loads the text that `get_text` returns. If that throws, the problem is reported with no line.
LoadResult Load(const std::function<std::string()>& get_text, const I2cSpeedProbe& probe,
                NamedFiles& files) {
  LoadResult loaded;
  std::string text;
  try {
    text = get_text();
  } catch (const std::invalid_argument& error) {
    loaded.problems.Add(Severity::kError, {}, error.what());
    return loaded;
  }
  Config config = Read(YamlValue::Parse(text, loaded.problems), probe, files);
  if (loaded.problems.errors() == 0) {
    config.text = std::make_shared<std::string>(std::move(text));
    loaded.config = std::move(config);
  } else if (const std::string masked = Masked(text); masked != text) {
    // Messages go into the log and the status, and may quote the text.
    ProblemList masked_problems;
    Read(YamlValue::Parse(masked, masked_problems), probe, files);
    HideSecrets(loaded.problems, masked_problems);
  }
  return loaded;
}

}  // namespace

LoadResult LoadFile(const std::string& path, const I2cSpeedProbe& probe) {
  NamedFiles files(std::filesystem::path(path).parent_path());
  return Load([&] { return ReadTextFile(path); }, probe, files);
}

LoadResult LoadText(const std::string& bytes, const I2cSpeedProbe& probe,
                    const std::filesystem::path& folder) {
  return LoadText(bytes, probe, NamedFiles(folder));
}

LoadResult LoadText(const std::string& bytes, const I2cSpeedProbe& probe, NamedFiles files) {
  return Load([&] { return NormalizeText(bytes); }, probe, files);
}

}  // namespace dotlight::config
