#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "effects/frame.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// A built-in effect. Each file in builtin/ defines one, such as `builtin::fire::kEffect` in
/// fire.cpp.
struct Effect {
  std::string_view name;
  std::string_view description;
  std::span<const Parameter> parameters;
  /// Paints every pixel from the time alone, so that the frame rate does not show. Runs on the
  /// frame path: it must not allocate.
  void (*render)(Frame& frame);
  /// It has an up and a down. On a strip of one row, down is then the strip's start.
  bool upright = false;
  Motion motion = Motion::kOwnTime;
};

inline constexpr bool kUpright = true;
inline constexpr bool kAnyWayUp = false;

/// Sorted by name.
std::span<const Effect* const> AllEffects();

/// In the same order.
std::vector<std::string_view> EffectNames();

/// Null if no effect has exactly this name.
const Effect* FindEffect(std::string_view name);

/// An effect with a value for each of its parameters. Any thread may draw it.
class EffectInstance final : public Visual {
 public:
  EffectInstance(const Effect& effect, std::vector<Value> values)
      : effect_(effect), values_(std::move(values)) {}

  void Draw(Canvas& canvas, Moment moment) override;
  [[nodiscard]] Motion motion() const override { return effect_.motion; }

 private:
  const Effect& effect_;
  std::vector<Value> values_;
};

}  // namespace dotlight::effects
