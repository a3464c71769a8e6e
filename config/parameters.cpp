#include "config/parameters.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "effects/text/unicode.h"

namespace dotlight::config {
namespace {

using effects::Parameter;
using Type = Parameter::Type;

std::vector<std::uint32_t> ParseStops(const std::string& text, const Palettes& palettes) {
  if (const auto custom = palettes.find(text); custom != palettes.end()) return custom->second;
  std::vector<std::string_view> names;
  for (const effects::NamedPalette& palette : effects::BuiltInPalettes()) {
    if (palette.name == Lowercase(text)) return palette.stops;
    names.push_back(palette.name);
  }
  const auto too_many = [] {
    Refuse("a palette has at most {} colours", effects::Palette::kMaxStops);
  };
  if (std::cmp_greater_equal(std::ranges::count(text, ','), 3 * effects::Palette::kMaxStops))
    too_many();
  std::vector<std::uint32_t> stops;
  try {
    stops = ParseColors(text);
  } catch (const std::invalid_argument&) {
    if (text.find_first_of("#,") != std::string::npos) throw;
    for (const auto& entry : palettes) names.push_back(entry.first);
    Refuse("there is no palette {}; {}", Quote(text), Suggest(text, names));
  }
  if (stops.size() > effects::Palette::kMaxStops) too_many();
  return stops;
}

double ParseInRange(const Parameter& parameter, const std::string& text) {
  const bool whole = parameter.type == Type::kInteger;
  const auto number = ParseNumber(text);
  if (!number || *number < parameter.min || *number > parameter.max ||
      (whole && *number != std::floor(*number))) {
    Refuse("'{}' must be a {}number from {} to {}, but is {}", parameter.name,
           whole ? "whole " : "", parameter.min, parameter.max, Quote(text));
  }
  return *number;
}

double ParseChoice(const Parameter& parameter, std::span<const std::string_view> choices,
                   const std::string& text) {
  const auto found = std::ranges::find(choices, CanonicalSpelling(text), CanonicalSpelling);
  if (found == choices.end())
    Refuse("'{}' cannot be {}; {}", parameter.name, Quote(text), Suggest(text, choices));
  return static_cast<double>(found - choices.begin());
}

// A text is within the limit if it is so either before or after its accents are composed.
std::string CheckText(const Parameter& parameter, const std::string& text) {
  using effects::Characters;
  using effects::kMaxTextCharacters;
  constexpr std::size_t kMaxBytes = 16 * kMaxTextCharacters;
  std::string line = effects::ToOneLine(std::string_view(text).substr(0, kMaxBytes));
  if (text.size() > kMaxBytes ||
      std::min(Characters(text).size(), Characters(line).size()) > kMaxTextCharacters)
    Refuse("'{}' may have at most {} characters", parameter.name, kMaxTextCharacters);
  if (!IsPrintable(line))
    Refuse("'{}' must be UTF-8 without control characters, but is {}", parameter.name, Quote(text));
  return line;
}

effects::Value Parse(const Parameter& parameter, const std::string& text,
                     const Palettes& palettes) {
  constexpr auto kFlags = std::to_array<std::string_view>({"false", "true"});
  switch (parameter.type) {
    case Type::kNumber:
    case Type::kInteger:
      return {.number = ParseInRange(parameter, text)};
    case Type::kFlag:
      return {.number = ParseChoice(parameter, kFlags, text)};
    case Type::kChoice:
      return {.number = ParseChoice(parameter, parameter.choices, text)};
    case Type::kColor:
      return {.color = effects::Rgb::Hex(ParseColor(text))};
    case Type::kPalette:
      return {.palette = std::make_shared<effects::Palette>(ParseStops(text, palettes))};
    case Type::kText:
      return {.text = CheckText(parameter, text)};
  }
  return {};
}

}  // namespace

std::vector<effects::Value> BindArguments(std::span<const Parameter> parameters,
                                          const Arguments& arguments, const Palettes& palettes) {
  std::vector<std::string_view> names(parameters.size());
  std::ranges::transform(parameters, names.begin(), &Parameter::name);
  for (const auto& [name, text] : arguments) {
    if (std::ranges::count(names, name) > 0) continue;
    Refuse("there is no parameter {}; {}", Quote(name),
           names.empty() ? "it takes none" : Suggest(name, names));
  }
  std::vector<effects::Value> values;
  for (const Parameter& parameter : parameters) {
    if (const auto given = arguments.find(std::string(parameter.name)); given != arguments.end()) {
      values.push_back(Parse(parameter, given->second, palettes));
    } else if (parameter.type <= Type::kFlag) {
      values.push_back({.number = parameter.number});
    } else {
      values.push_back(Parse(parameter, std::string(parameter.text), palettes));
    }
  }
  return values;
}

}  // namespace dotlight::config
