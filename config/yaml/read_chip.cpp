#include "config/yaml/read_chip.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "base/text_file.h"
#include "config/animation.h"
#include "config/chip_edits.h"
#include "config/layout/calibration.h"
#include "config/layout/placement.h"
#include "config/yaml/read_part.h"

namespace dotlight::config {
namespace {

constexpr std::size_t kMaxItems = 256;

/// Reads one current or a list of currents. Returns an empty list if any of them is invalid.
std::vector<double> ReadMilliamps(const YamlValue& value) {
  std::vector<double> milliamps;
  for (const YamlValue& item : value.OneOrList(kMaxItems)) {
    const auto number = item.Number(0, 1000);
    if (!number) return {};
    milliamps.push_back(*number);
  }
  return milliamps;
}

void ReadCurrent(const YamlValue& value, const std::vector<double>& milliamps, Chip& chip) {
  if (milliamps.empty()) return;
  value.Try([&] {
    chip.limits_ua = DotLimits(chip, milliamps);
    SetCurrent(chip.settings, chip.limits_ua);
  });
}

void ReadTuning(const YamlValue& value, double gamma, hal::Settings& settings) {
  for (const auto& entry : value.Entries()) {
    std::vector<std::string> values;
    for (const YamlValue& item : entry.second.OneOrList(kMaxItems)) {
      const auto text = item.Text();
      if (!text) return;
      values.push_back(*text);
    }
    if (values.empty()) continue;
    entry.second.Try([&] { SetTuning(settings, entry.first, values); });
    if (entry.first == "scale" && gamma != 1 &&
        std::ranges::count(values, "exponential", Lowercase) > 0) {
      entry.second.Warn(
          "the chip's curve comes on top of 'gamma'; set 'color: {gamma: 1}' with it");
    }
  }
}

hal::DotSet ReadDots(const YamlValue& value, const hal::Settings& settings) {
  hal::DotSet dots;
  for (const YamlValue& item : value.List(kMaxItems)) {
    const YamlMapping section = item.Keys({"line", "sink"});
    if (!section["sink"]) std::ignore = section.Required("line", "or a 'sink', or both");
    dots |= SelectDots(settings, section["line"].Integer<std::size_t>(0, settings.lines - 1),
                       section["sink"].Integer<std::size_t>(0, settings.sinks - 1));
  }
  return dots;
}

void ReadGroups(const YamlValue& value, hal::lp586x::Settings& settings) {
  std::uint8_t group = 0;
  for (const YamlValue& item : value.List(settings.group_brightness.size())) {
    const YamlMapping section = item.Keys({"brightness", "dots"});
    settings.group_brightness[group++] =
        ToByte("brightness", section["brightness"].Number(0, 1).value_or(1));
    const hal::DotSet dots = ReadDots(section.Required("dots", "such as [{line: 0}]"), settings);
    bool taken = false;
    for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
      if (dots[dot]) taken = std::exchange(settings.dots[dot].group, group) != 0 || taken;
    }
    if (taken) item.Error("a dot can be in one group only, and an earlier group has some of these");
  }
}

void ReadDimming(const YamlMapping& section, Chip& chip) {
  if (const auto brightness = section["brightness"].Number(0, 1)) {
    section["brightness"].Try([&] {
      RequireLp586x(chip.settings, "'brightness'").brightness = ToByte("brightness", *brightness);
    });
  }
  if (const YamlValue groups = section["groups"]) {
    groups.Try([&] { ReadGroups(groups, RequireLp586x(chip.settings, "'groups'")); });
  }
  const hal::DotSet on = UsedDots(chip) & ~ReadDots(section["dots_off"], *chip.settings);
  for (std::size_t dot = 0; dot < hal::kMaxDots; ++dot) chip.settings->dots[dot].on = on[dot];
}

std::chrono::milliseconds ReadTime(const YamlValue& value) {
  return std::chrono::milliseconds(value.Integer(0, 3'600'000).value_or(0));
}

std::string ReadColor(const YamlValue& value) {
  return value.Text("a colour in quotes, such as '#ff8000'").value_or("");
}

/// Reads one animation or a list of animations into `settings`.
void ReadAnimations(const YamlValue& value, const Chip& chip, const ColorSettings& color,
                    ChipSettings& settings) {
  for (const YamlValue& item : value.OneOrList(hal::lp581x::kMaxLeds)) {
    const YamlMapping section = item.Keys(
        {"pattern", "color", "period_ms", "keyframes", "passes", "delay_ms", "hold_ms", "pixels"});
    Animation animation;
    animation.pattern = section["pattern"].Text().value_or("");
    animation.color = ReadColor(section["color"]);
    animation.period = ReadTime(section["period_ms"]);
    animation.passes =
        section["passes"].Integer(0U, hal::lp581x::kMaxPasses, "0 is for ever").value_or(0);
    animation.delay = ReadTime(section["delay_ms"]);
    animation.hold = ReadTime(section["hold_ms"]);
    for (const YamlValue& entry : section["keyframes"].List(kMaxItems)) {
      const YamlMapping keyframe = entry.Keys({"time_ms", "color"});
      animation.keyframes.push_back(
          {ReadTime(keyframe.Required("time_ms")), ReadColor(keyframe.Required("color"))});
    }
    for (const YamlValue& pixel : section["pixels"].List(kMaxItems)) {
      animation.pixels.push_back(pixel.Integer<std::size_t>(0, kMaxItems).value_or(0));
    }
    item.Try([&] { Animate(animation, chip, color, settings); });
  }
  value.Try([&] { CheckAnimationsFit(settings->AnimationMilliamps(), chip.budget_ma); });
}

}  // namespace

YamlMapping ChipKeys(const YamlValue& value) {
  return value.Keys({"name",    "part",           "device",      "address",   "depth",
                     "lines",   "max_current_ma", "layout",      "tuning",    "brightness",
                     "groups",  "dots_off",       "calibration", "budget_ma", "standby",
                     "drive",   "scan_pins",      "direct_pins", "leds",      "animation",
                     "on_exit", "quirks"});
}

std::optional<Chip> ReadChip(const YamlMapping& section, const std::string& name,
                             const Config& config, LayoutReader& layout_reader, NamedFiles& files) {
  const auto settings = ReadPart(section, config.vsync.has_value());
  const YamlValue current =
      section.Required("max_current_ma", "the peak current that its LEDs take");
  const std::vector<double> milliamps = ReadMilliamps(current);
  Chip chip;
  chip.name = name;
  if (settings) chip.settings = *settings;
  if (!layout_reader.Place(section["layout"], settings.has_value(), chip)) return std::nullopt;
  ReadCurrent(current, milliamps, chip);
  ReadTuning(section["tuning"], config.color.gamma, *chip.settings);
  ReadDimming(section, chip);
  const YamlValue calibration = section["calibration"];
  files.ParseTable(calibration, calibration,
                   [&](const std::string& text) { Calibrate(text, *chip.settings); });
  chip.budget_ma = ReadBudget(section["budget_ma"]);

  chip.on_exit = chip.settings;
  chip.on_exit->standby = !section["on_exit"];
  ReadAnimations(section["on_exit"], chip, config.color, chip.on_exit);
  ReadAnimations(section["animation"], chip, config.color, chip.settings);
  chip.settings->standby = section["standby"].Flag().value_or(false);
  return chip;
}

ColorOrder ReadColorOrder(const YamlValue& value) {
  const auto text = value.Text();
  const auto order = ParseColorOrder(Lowercase(text.value_or("rgb")));
  if (!order) {
    value.Error(
        fmt::format("'order' must be mono, or the letters of rgb or rgbw in any order, but is {}",
                    Quote(text.value_or(""))));
  }
  return order.value_or(Layout().order);
}

double ReadBudget(const YamlValue& value) {
  return value.Number(0.1, 10'000'000).value_or(kNoBudget);
}

}  // namespace dotlight::config
