#include "config/yaml/read_part.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "base/text.h"

namespace dotlight::config {
namespace {

namespace lp581x = hal::lp581x;
namespace lp586x = hal::lp586x;

using Numbers = std::vector<std::uint8_t>;

std::size_t ReadLineCount(const YamlValue& value, std::string_view part, std::size_t max) {
  return value.Integer<std::size_t>(1, max, fmt::format("that is what the {} has", part))
      .value_or(max);
}

lp586x::RefreshMode ReadMode(const YamlValue& depth, bool has_vsync) {
  const bool eight_bits = depth.Choice({"8", "16"}) == 0;
  if (has_vsync) return eight_bits ? lp586x::RefreshMode::kVsync8 : lp586x::RefreshMode::kVsync16;
  if (!eight_bits) {
    depth.Warn(fmt::format(
        "depth 16{} needs a VSYNC line and 'vsync' is not set, so this chip runs at 8 bits",
        depth ? "" : ", the default,"));
  }
  return lp586x::RefreshMode::kImmediate8;
}

lp586x::Settings ReadLp586x(const YamlMapping& section, const lp586x::Part& part, bool has_vsync) {
  section.Forbid({"drive", "scan_pins", "direct_pins", "leds", "quirks"},
                 fmt::format("the {}", part.name));
  const std::size_t lines = ReadLineCount(section["lines"], part.name, part.lines);
  if (lines < part.min_documented_lines) {
    section["lines"].Warn(
        fmt::format("TI's datasheet is unclear whether the {} works with fewer than {} lines",
                    part.name, part.min_documented_lines));
  }
  return {part, lines, ReadMode(section["depth"], has_vsync)};
}

/// Reads a list of OUTn pins and adds them to `taken`. A pin that is already taken is reported.
Numbers ReadPins(const YamlValue& value, std::bitset<lp581x::kPins>& taken) {
  Numbers pins;
  for (const YamlValue& item : value.List(lp581x::kPins)) {
    const auto pin = item.Integer<std::uint8_t>(0, lp581x::kPins - 1, "give the n of OUTn");
    if (!pin) continue;
    if (taken[*pin]) {
      item.Error(fmt::format("OUT{} is listed twice", *pin));
    } else {
      taken.set(*pin);
      pins.push_back(*pin);
    }
  }
  return pins;
}

lp581x::Drive ReadDrive(const YamlMapping& section, const lp581x::Part& part) {
  enum : std::uint8_t { kMatrix, kDirect, kMixed };
  const std::size_t mode = section["drive"]
                               .Choice({"matrix", "direct", "mixed"})
                               .value_or(part.scans() ? kMatrix : kDirect);
  lp581x::Drive drive;
  if (mode == kDirect || !part.scans()) {
    if (mode != kDirect) section["drive"].Error(fmt::format("the {} does not scan", part.name));
    section.Forbid({"scan_pins", "direct_pins"}, "a direct drive");
    if (section["lines"].Number(0, 1e9).value_or(1) != 1) {
      section["lines"].Error("a direct drive has one line");
    }
    return drive;
  }

  std::bitset<lp581x::kPins> taken;
  if (mode == kMixed) {
    ReadPins(section.Required("direct_pins", "the outputs that drive one LED each"), taken);
    drive.direct_pins = taken;
    std::ignore = section.Required("scan_pins", "the outputs that scan");
    std::ignore = section.Required("leds", "the LEDs that are fitted, such as [LED0, B0, B1]");
  } else {
    section.Forbid({"direct_pins"}, "a drive that is not 'mixed'");
  }
  const Numbers scanned = ReadPins(section["scan_pins"], taken);
  if (scanned.empty()) {
    drive.scans = ReadLineCount(section["lines"], part.name, lp581x::kPins);
  } else {
    section.Forbid({"lines"}, "a chip with 'scan_pins'");
    drive.scans = scanned.size();
    // Swapping moves the other pins to the unused slots, so that no pin appears twice.
    for (std::size_t scan = 0; scan < scanned.size(); ++scan) {
      std::swap(drive.scan_order[scan], *std::ranges::find(drive.scan_order, scanned[scan]));
    }
  }
  return drive;
}

/// Returns every LED that the drive reaches: first the direct ones, then those of each scan.
Numbers DrivenLeds(const lp581x::Drive& drive) {
  Numbers leds;
  for (std::uint8_t pin = 0; pin < lp581x::kPins; ++pin) {
    if (drive.scans == 0 || drive.direct_pins[pin]) leds.push_back(pin);
  }
  for (std::size_t scan = 0; scan < drive.scans; ++scan) {
    for (std::size_t i = 0; i < lp581x::kLedsPerScan; ++i) {
      leds.push_back(lp581x::ScannedLed(drive.scan_order[scan], i));
    }
  }
  return leds;
}

lp581x::Settings ReadLp581x(const YamlMapping& section, const lp581x::Part& part) {
  if (section["depth"].Choice({"8", "16"}) == 1) {
    section["depth"].Warn(fmt::format("the {} has only 8 bits, and runs at those", part.name));
  }
  const lp581x::Drive drive = ReadDrive(section, part);
  Numbers driven = DrivenLeds(drive);

  Numbers leds;
  for (const YamlValue& item : section["leds"].List(lp581x::kMaxLeds)) {
    const auto led = item.Choice(std::span(lp581x::kLedNames).first(part.led_numbers()));
    if (!led) continue;
    if (std::ranges::count(leds, *led) > 0) {
      item.Error(fmt::format("{} is listed twice", lp581x::kLedNames[*led]));
    } else if (std::ranges::count(driven, *led) == 0) {
      item.Error(
          fmt::format("this drive does not reach {}: LEDn needs OUTn to be direct, and A to D "
                      "need OUT0 to OUT3 to scan",
                      lp581x::kLedNames[*led]));
    } else {
      leds.push_back(static_cast<std::uint8_t>(*led));
    }
  }
  if (!leds.empty()) return {part, drive, leds, 1};
  // A mixed drive without `leds` has already been reported. Any valid shape lets reading continue.
  driven.resize(std::min(driven.size(), lp581x::kMaxLeds));
  return {part, drive, driven, drive.direct_pins.any() ? 1 : std::max<std::size_t>(drive.scans, 1)};
}

}  // namespace

std::optional<ChipSettings> ReadPart(const YamlMapping& section, bool has_vsync) {
  std::vector<std::string_view> names;
  for (const auto& part : lp586x::Parts()) names.push_back(part.name);
  for (const auto& part : lp581x::Parts()) names.push_back(part.name);

  const YamlValue value = section.Required("part", "such as LP5860");
  const auto text = value.Text();
  if (!text) return std::nullopt;
  if (std::ranges::count(names, Lowercase(*text) + "a", Lowercase) > 0) {
    value.Error("'part' needs its letter, A to D, which sets the chip's address");
    return std::nullopt;
  }
  if (const std::string lower = Lowercase(*text); lower >= "lp5814" && lower < "lp5818") {
    value.Error("the LP5814 to LP5817 are of another design, and are not supported");
    return std::nullopt;
  }
  const auto index = value.Choice(names);
  if (!index) return std::nullopt;
  if (*index < lp586x::Parts().size()) {
    return ChipSettings(ReadLp586x(section, lp586x::Parts()[*index], has_vsync));
  }
  lp581x::Settings settings = ReadLp581x(section, lp581x::Parts()[*index - lp586x::Parts().size()]);
  for (const YamlValue& item : section["quirks"].OneOrList(lp581x::kQuirkNames.size())) {
    if (const auto quirk = item.Choice(lp581x::kQuirkNames)) settings.quirks.set(*quirk);
  }
  return ChipSettings(settings);
}

}  // namespace dotlight::config
