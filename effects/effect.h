#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "effects/frame.h"
#include "effects/text/font.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// A built-in effect. Each file in builtin/ defines one, such as `builtin::fire::kEffect` in
/// fire.cpp.
struct Effect {
  std::string_view name;
  std::string_view description;
  std::span<const Parameter> parameters;
  /// Paints every pixel. The picture depends only on the moment and the parameters, so it is the
  /// same at any frame rate. The function runs on the frame path, so it must not allocate.
  void (*render)(Frame& frame);
  /// Whether the effect has a top and a bottom. On a strip of one row, the bottom is the strip's
  /// start.
  bool upright = false;
  Motion motion = Motion::kOwnTime;
};

inline constexpr bool kUpright = true;
inline constexpr bool kAnyWayUp = false;

/// Returns all built-in effects, sorted by name.
std::span<const Effect* const> AllEffects();

/// Returns the effects' names, in the order of `AllEffects`.
std::vector<std::string_view> EffectNames();

/// Returns the effect with exactly this name, or null if there is none.
const Effect* FindEffect(std::string_view name);

/// Returns whether no script may have this name. Users may have had scripts with the names of the
/// effects that follow sound before those were built in, so such a script takes the effect's place.
bool IsReservedName(std::string_view name);

/// An effect with a value for each of its parameters. Any thread may draw it.
class EffectInstance final : public Visual {
 public:
  /// A text that has no `line` yet is laid out in Dotlight's own font, for a zone of `rows`.
  EffectInstance(const Effect& effect, std::vector<Value> values, std::size_t rows = kFontRows);

  void Draw(Canvas& canvas, Moment moment) override;
  [[nodiscard]] Motion motion() const override { return effect_.motion; }

 private:
  const Effect& effect_;
  std::vector<Value> values_;
};

}  // namespace dotlight::effects
