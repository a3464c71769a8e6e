#pragma once

#include <variant>

#include "hal/lp581x/settings.h"
#include "hal/lp586x/settings.h"

namespace dotlight::config {

/// The settings of a chip of either family, as a value. Copies do not allocate.
class ChipSettings {
 public:
  ChipSettings() = default;
  explicit ChipSettings(const hal::lp586x::Settings& settings) : settings_(settings) {}
  explicit ChipSettings(const hal::lp581x::Settings& settings) : settings_(settings) {}

  const hal::Settings& operator*() const { return *AsBase<const hal::Settings>(settings_); }
  hal::Settings& operator*() { return *AsBase<hal::Settings>(settings_); }
  const hal::Settings* operator->() const { return &**this; }
  hal::Settings* operator->() { return &**this; }

  // Each accessor returns null if the chip is of the other family.
  [[nodiscard]] const auto* lp586x() const { return std::get_if<0>(&settings_); }
  [[nodiscard]] const auto* lp581x() const { return std::get_if<1>(&settings_); }
  auto* lp586x() { return std::get_if<0>(&settings_); }
  auto* lp581x() { return std::get_if<1>(&settings_); }

  bool operator==(const ChipSettings&) const = default;

 private:
  template <typename Settings>
  static Settings* AsBase(auto& variant) {
    if (Settings* first = std::get_if<0>(&variant)) return first;
    return std::get_if<1>(&variant);
  }

  std::variant<hal::lp586x::Settings, hal::lp581x::Settings> settings_;
};

}  // namespace dotlight::config
