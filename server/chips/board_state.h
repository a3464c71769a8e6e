#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#include "config/chip_target.h"
#include "config/config.h"
#include "server/common/api_error.h"
#include "server/render/output_adjustments.h"

namespace dotlight::chips {

/// The chips of one configuration, with what the API has set on them.
struct BoardState {
  std::shared_ptr<const config::Config> config;
  std::uint64_t config_revision = 0;  ///< The number of reloads that have led to `config`.
  std::vector<const config::Chip*> chips{};
  std::vector<config::ChipTarget> targets{};
  render::OutputAdjustments adjustments{};
  bool switched_off = false;  ///< Whether a brightness of 0 came from the switch.

  /// Returns whether users have put every chip in standby.
  [[nodiscard]] bool AllInStandby() const {
    return !targets.empty() && std::ranges::all_of(targets, [](const auto& target) {
      return target.settings->standby;
    });
  }

  /// Returns the index of a chip in `chips`. Throws `ApiError` for an unknown name.
  [[nodiscard]] std::size_t Find(const std::string& name) const {
    return FindIndex(chips, "chip", name, &config::Chip::name);
  }

  /// Returns the index of the named chip, or the indices of all chips if `name` is empty.
  [[nodiscard]] std::vector<std::size_t> FindOrAll(const std::string& name) const {
    if (!name.empty()) return {Find(name)};
    std::vector<std::size_t> all(chips.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }
};

}  // namespace dotlight::chips
