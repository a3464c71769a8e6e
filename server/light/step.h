#pragma once

#include <cstdint>

#include "server/light/state.h"
#include "server/scenes/scene_context.h"

namespace dotlight::light {

/// One run of `Apply`, as the functions that it calls see it.
struct Step {
  State& state;
  std::uint64_t number;  ///< The number of the change.
  const Clocks& now;
  const scenes::SceneContext& context;

  [[nodiscard]] v1::SceneState& saved() const { return state.saved; }
  [[nodiscard]] const config::Config& config() const { return *context.config; }

  /// Returns whether this change may set a part of the state, and if so records that it has.
  bool Claim(std::uint64_t& set_by) const {  // NOLINT(modernize-use-nodiscard): it also records
    set_by = std::max(set_by, number);
    return set_by == number;
  }
};

}  // namespace dotlight::light
