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

  const hal::Settings& operator*() const {
    return std::visit([](const hal::Settings& any) -> auto& { return any; }, settings_);
  }
  hal::Settings& operator*() {
    return std::visit([](hal::Settings& any) -> auto& { return any; }, settings_);
  }
  const hal::Settings* operator->() const { return &**this; }
  hal::Settings* operator->() { return &**this; }

  // Each is null for the other family.
  [[nodiscard]] const auto* lp586x() const { return std::get_if<0>(&settings_); }
  [[nodiscard]] const auto* lp581x() const { return std::get_if<1>(&settings_); }
  auto* lp586x() { return std::get_if<0>(&settings_); }
  auto* lp581x() { return std::get_if<1>(&settings_); }

 private:
  std::variant<hal::lp586x::Settings, hal::lp581x::Settings> settings_;
};

}  // namespace dotlight::config
