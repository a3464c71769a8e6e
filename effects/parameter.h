#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "effects/color.h"
#include "effects/palette.h"

namespace dotlight::effects {

struct TextLine;

inline constexpr std::size_t kMaxTextCharacters = 256;

/// A setting of an effect that users may change. The API and the dashboard are derived from these
/// declarations.
struct Parameter {
  enum class Type : std::uint8_t { kNumber, kInteger, kFlag, kColor, kPalette, kText, kChoice };

  std::string_view name;
  Type type = Type::kNumber;
  std::string_view description;
  double min = 0;
  double max = 0;
  double number = 0;        ///< The default of a number, an integer or a flag.
  std::string_view text{};  ///< The default of any other type, as a user would write it.
  std::span<const std::string_view> choices{};
};

/// A parameter's value, held in the member that matches its type. Flags and choices use `number`.
struct Value {
  double number = 0;
  Rgb color{};
  std::shared_ptr<const Palette> palette{};
  std::string text{};
  std::shared_ptr<const TextLine> line{};  ///< The text as pixels, for a built-in effect.
};

// Each function in this namespace declares one parameter.
namespace param {

constexpr Parameter Number(std::string_view name, double initial, double min, double max,
                           std::string_view description) {
  return {name, Parameter::Type::kNumber, description, min, max, initial};
}
constexpr Parameter Integer(std::string_view name, int initial, int min, int max,
                            std::string_view description) {
  return {name, Parameter::Type::kInteger, description, 1.0 * min, 1.0 * max, 1.0 * initial};
}
constexpr Parameter Flag(std::string_view name, bool initial, std::string_view description) {
  return {name, Parameter::Type::kFlag, description, 0, 1, initial ? 1.0 : 0.0};
}
constexpr Parameter Color(std::string_view name, std::string_view initial,
                          std::string_view description) {
  return {name, Parameter::Type::kColor, description, 0, 0, 0, initial};
}
constexpr Parameter Text(std::string_view name, std::string_view initial,
                         std::string_view description) {
  return {name, Parameter::Type::kText, description, 0, 0, 0, initial};
}
/// Declares a choice. The first of `choices` is the default.
constexpr Parameter Choice(std::string_view name, std::span<const std::string_view> choices,
                           std::string_view description) {
  return {name, Parameter::Type::kChoice, description, 0, 0, 0, choices[0], choices};
}

// Many effects share the next three parameters, and `Frame` reads them automatically.
constexpr Parameter Palette(std::string_view initial) {
  return {"palette", Parameter::Type::kPalette, "The colours to draw with", 0, 0, 0, initial};
}
constexpr Parameter Size() { return Number("size", 1, 0.2, 5, "How large the pattern is"); }
constexpr Parameter Seed() { return Integer("seed", 0, 0, 9999, "Each gives another pattern"); }

}  // namespace param
}  // namespace dotlight::effects
