#include "config/read_chip.h"

#include <fmt/core.h>

#include <algorithm>

#include "config/animation.h"
#include "config/calibration.h"
#include "config/chip_edits.h"
#include "config/read_part.h"
#include "config/text.h"
#include "config/text_file.h"

namespace dotlight::config {
namespace {

constexpr std::size_t kMaxItems = 256;

/// Empty if any is wrong.
std::vector<double> ReadMilliamps(const Value& value) {
  std::vector<double> milliamps;
  for (const Value& item : value.OneOrList(kMaxItems)) {
    const auto number = item.Number(0, 1000);
    if (!number) return {};
    milliamps.push_back(*number);
  }
  return milliamps;
}

void ReadCurrent(const Value& value, const std::vector<double>& milliamps, Chip& chip) {
  if (milliamps.empty()) return;
  value.Try([&] {
    chip.limits_ua = DotLimits(chip, milliamps);
    SetCurrent(chip.settings, chip.limits_ua);
  });
}

void ReadTuning(const Value& value, double gamma, hal::Settings& settings) {
  for (const auto& entry : value.Entries()) {
    std::vector<std::string> values;
    for (const Value& item : entry.second.OneOrList(kMaxItems)) {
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

hal::DotSet ReadDots(const Value& value, const hal::Settings& settings) {
  hal::DotSet dots;
  for (const Value& item : value.List(kMaxItems)) {
    const Section section = item.Keys({"line", "sink"});
    if (!section["sink"]) std::ignore = section.Required("line", "or a 'sink', or both");
    dots |= SelectDots(settings, section["line"].Integer<std::size_t>(0, settings.lines - 1),
                       section["sink"].Integer<std::size_t>(0, settings.sinks - 1));
  }
  return dots;
}

void ReadGroups(const Value& value, hal::lp586x::Settings& settings) {
  std::uint8_t group = 0;
  for (const Value& item : value.List(settings.group_brightness.size())) {
    const Section section = item.Keys({"brightness", "dots"});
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

void ReadDimming(const Section& section, Chip& chip) {
  if (const auto brightness = section["brightness"].Number(0, 1)) {
    section["brightness"].Try([&] {
      Dimmable(chip.settings, "'brightness'").brightness = ToByte("brightness", *brightness);
    });
  }
  if (const Value groups = section["groups"]) {
    groups.Try([&] { ReadGroups(groups, Dimmable(chip.settings, "'groups'")); });
  }
  const hal::DotSet on = UsedDots(chip) & ~ReadDots(section["dots_off"], *chip.settings);
  for (std::size_t dot = 0; dot < hal::kMaxDots; ++dot) chip.settings->dots[dot].on = on[dot];
}

void ReadCalibration(const Value& value, const std::filesystem::path& folder,
                     hal::Settings& settings) {
  const auto name = value.Text();
  if (!name) return;
  const std::string path = folder / *name;
  value.Try([&] { Calibrate(ReadText(path), settings); }, Escape(path, 1024) + ": ");
}

std::chrono::milliseconds ReadTime(const Value& value) {
  return std::chrono::milliseconds(value.Integer(0, 3'600'000).value_or(0));
}

std::string ReadColor(const Value& value) {
  return value.Text("a colour in quotes, such as '#ff8000'").value_or("");
}

/// Adds each animation of a list, or the only one, to `settings`.
void ReadAnimations(const Value& value, const Chip& chip, const Color& color,
                    ChipSettings& settings) {
  for (const Value& item : value.OneOrList(hal::lp581x::kMaxLeds)) {
    const Section section = item.Keys(
        {"pattern", "color", "period_ms", "keyframes", "passes", "delay_ms", "hold_ms", "pixels"});
    Animation animation;
    animation.pattern = section["pattern"].Text().value_or("");
    animation.color = ReadColor(section["color"]);
    animation.period = ReadTime(section["period_ms"]);
    animation.passes =
        section["passes"].Integer(0U, hal::lp581x::kMaxPasses, "0 is for ever").value_or(0);
    animation.delay = ReadTime(section["delay_ms"]);
    animation.hold = ReadTime(section["hold_ms"]);
    for (const Value& entry : section["keyframes"].List(kMaxItems)) {
      const Section keyframe = entry.Keys({"time_ms", "color"});
      animation.keyframes.push_back(
          {ReadTime(keyframe.Required("time_ms")), ReadColor(keyframe.Required("color"))});
    }
    for (const Value& pixel : section["pixels"].List(kMaxItems)) {
      animation.pixels.push_back(pixel.Integer<std::size_t>(0, kMaxItems).value_or(0));
    }
    item.Try([&] { Animate(animation, chip, color, settings); });
  }
  value.Try([&] { CheckAnimationsFit(settings->AnimationMilliamps(), chip.budget_ma); });
}

}  // namespace

Section ChipKeys(const Value& value) {
  return value.Keys({"name",   "part",           "device",      "address",   "depth",
                     "lines",  "max_current_ma", "layout",      "tuning",    "brightness",
                     "groups", "dots_off",       "calibration", "budget_ma", "standby",
                     "drive",  "scan_pins",      "direct_pins", "leds",      "animation",
                     "on_exit"});
}

std::optional<Chip> ReadChip(const Section& section, const std::string& name, const Config& config,
                             Placement& placement, const std::filesystem::path& folder) {
  const auto settings = ReadPart(section, config.vsync.has_value());
  const Value current = section.Required("max_current_ma", "the peak current that its LEDs take");
  const std::vector<double> milliamps = ReadMilliamps(current);
  Chip chip;
  chip.name = name;
  if (settings) chip.settings = *settings;
  if (!placement.Place(section["layout"], settings.has_value(), chip)) return std::nullopt;
  ReadCurrent(current, milliamps, chip);
  ReadTuning(section["tuning"], config.color.gamma, *chip.settings);
  ReadDimming(section, chip);
  ReadCalibration(section["calibration"], folder, *chip.settings);
  chip.budget_ma = ReadBudget(section["budget_ma"]);

  chip.on_exit = chip.settings;
  chip.on_exit->standby = !section["on_exit"];
  ReadAnimations(section["on_exit"], chip, config.color, chip.on_exit);
  ReadAnimations(section["animation"], chip, config.color, chip.settings);
  chip.settings->standby = section["standby"].Flag().value_or(false);
  return chip;
}

ColorOrder ReadColorOrder(const Value& value) {
  const auto text = value.Text();
  const auto order = ParseColorOrder(Lowercase(text.value_or("rgb")));
  if (!order) {
    value.Error(
        fmt::format("'order' must be mono, or the letters of rgb or rgbw in any order, but is {}",
                    Quote(text.value_or(""))));
  }
  return order.value_or(Layout().order);
}

double ReadBudget(const Value& value) { return value.Number(0.1, 10'000'000).value_or(kNoBudget); }

}  // namespace dotlight::config
