#include "config/read_chip.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/text.h"

namespace dotlight::config {
namespace {

namespace lp586x = hal::lp586x;

const lp586x::Part* ReadPart(const Value& value) {
  std::vector<std::string_view> names;
  for (const lp586x::Part& part : lp586x::Parts()) names.push_back(part.name);
  const auto index = value.Choice(names);
  return index ? &lp586x::Parts()[*index] : nullptr;
}

std::size_t ReadLines(const Value& value, const lp586x::Part* part) {
  if (part == nullptr) return value.Integer<std::size_t>(1, lp586x::kMaxLines).value_or(1);
  const std::string hint = fmt::format("that is what the {} has", part->name);
  const std::size_t lines = value.Integer<std::size_t>(1, part->lines, hint).value_or(part->lines);
  if (lines < part->min_documented_lines) {
    value.Warn(
        fmt::format("TI's datasheet is unclear whether the {} works with fewer than {} lines",
                    part->name, part->min_documented_lines));
  }
  return lines;
}

lp586x::RefreshMode ReadMode(const Value& depth, bool has_vsync) {
  const bool narrow = depth.Choice({"8", "16"}) == 0;
  if (has_vsync) return narrow ? lp586x::RefreshMode::kVsync8 : lp586x::RefreshMode::kVsync16;
  if (!narrow) {
    depth.Warn(fmt::format(
        "depth 16{} needs a VSYNC line and 'vsync' is not set, so this chip runs at 8 bits",
        depth ? "" : ", the default,"));
  }
  return lp586x::RefreshMode::kImmediate8;
}

std::optional<lp586x::PerGroup<std::uint32_t>> ReadLimits(const Value& value) {
  const auto items = value.is_list() ? value.List(lp586x::kColumns) : std::vector(3, value);
  lp586x::PerGroup<std::uint32_t> limits_ua{};
  if (items.size() != limits_ua.size()) {
    if (!items.empty()) {
      value.Error(fmt::format(
          "'max_current_ma' takes one value, or a list of three (one per colour group), not of {}",
          items.size()));
    }
    return std::nullopt;
  }
  for (std::size_t group = 0; group < limits_ua.size(); ++group) {
    const auto milliamps = items[group].Number(0, 1000);
    if (!milliamps) return std::nullopt;
    // Rounded down, but not from the 4.0999... that stands for 4.1.
    limits_ua[group] = static_cast<std::uint32_t>(std::floor(*milliamps * 1000 + 1e-6));
  }
  return limits_ua;
}

lp586x::Current ReadCurrent(const Value& value, const lp586x::Part* part) {
  const auto limits_ua = ReadLimits(value);
  if (!limits_ua || part == nullptr) return {};

  const lp586x::Current current = lp586x::ChooseCurrent(*part, *limits_ua);
  const std::uint32_t step_ua = part->current_steps_ua[current.step];
  if (std::ranges::max(*limits_ua) > step_ua) {
    value.Error(fmt::format("'max_current_ma' is {:g}, but the {} gives at most {:g} mA",
                            std::ranges::max(*limits_ua) / 1e3, part->name, step_ua / 1e3));
  } else if (std::ranges::min(current.trim) == 0) {
    value.Error(fmt::format(
        "'max_current_ma' of {:g} would leave dots dark: the least that the {} can give here is "
        "{:g} mA",
        std::ranges::min(*limits_ua) / 1e3, part->name, std::ceil(step_ua / 127.0) / 1e3));
  }
  return current;
}

Layout ReadLayout(const Value& value) {
  const Section section = value.Keys({"x", "y", "rotate", "flip_x", "flip_y", "order"});
  Layout layout;
  layout.x = section["x"].Integer<std::size_t>(0, kMaxCanvasPixels - 1).value_or(0);
  layout.y = section["y"].Integer<std::size_t>(0, kMaxCanvasPixels - 1).value_or(0);
  layout.quarter_turns =
      static_cast<unsigned>(section["rotate"].Choice({"0", "90", "180", "270"}).value_or(0));
  layout.flip_x = section["flip_x"].Flag().value_or(false);
  layout.flip_y = section["flip_y"].Flag().value_or(false);
  if (const auto text = section["order"].Text()) {
    if (const auto order = ParseColorOrder(Lowercase(*text))) {
      layout.order = *order;
    } else {
      section["order"].Error(
          fmt::format("'order' must be mono, or the letters of rgb or rgbw in any order, but is {}",
                      Quote(*text)));
    }
  }
  return layout;
}

}  // namespace

std::optional<Chip> ReadChip(const Section& section, bool has_vsync) {
  Chip chip;
  const lp586x::Part* part = ReadPart(section.Required("part", "such as LP5860"));
  const Value current = section.Required("max_current_ma", "the peak current that its LEDs take");
  chip.settings = {.part = part,
                   .lines = ReadLines(section["lines"], part),
                   .mode = ReadMode(section["depth"], has_vsync),
                   .current = ReadCurrent(current, part)};
  const Layout layout = ReadLayout(section["layout"]);
  if (part == nullptr) return std::nullopt;

  chip.order = layout.order;
  chip.pixels = Place(layout, chip.settings.lines, part->sinks());
  return chip;
}

}  // namespace dotlight::config
