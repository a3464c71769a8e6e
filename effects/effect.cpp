#include "effects/effect.h"

#include <algorithm>
#include <array>

#include "effects/text/text_line.h"

namespace dotlight::effects {

// The build lists the files of builtin/ in effect_list.h.
#define EFFECT(name)           \
  namespace builtin::name {    \
  extern const Effect kEffect; \
  }
#include "effect_list.h"
#undef EFFECT

std::span<const Effect* const> AllEffects() {
  static constexpr std::array kEffects{
#define EFFECT(name) &builtin::name::kEffect,
#include "effect_list.h"
#undef EFFECT
  };
  return kEffects;
}

std::vector<std::string_view> EffectNames() {
  std::vector<std::string_view> names(AllEffects().size());
  std::ranges::transform(AllEffects(), names.begin(), &Effect::name);
  return names;
}

const Effect* FindEffect(std::string_view name) {
  const auto found = std::ranges::find(AllEffects(), name, &Effect::name);
  return found == AllEffects().end() ? nullptr : *found;
}

bool IsReservedName(std::string_view name) {
  const Effect* effect = FindEffect(name);
  return effect != nullptr && effect->motion != Motion::kSound;
}

EffectInstance::EffectInstance(const Effect& effect, std::vector<Value> values, std::size_t rows)
    : effect_(effect), values_(std::move(values)) {
  for (std::size_t index = 0; index < values_.size(); ++index) {
    Value& value = values_[index];
    if (effect.parameters[index].type == Parameter::Type::kText && !value.line)
      value.line = std::make_shared<TextLine>(LayOutText(value.text, rows));
  }
}

void EffectInstance::Draw(Canvas& canvas, Moment moment) {
  const Size size = canvas.size();
  const View view = canvas.view();
  // An upright effect on a single row is drawn as a single column. The pixels are then reversed, so
  // that the bottom of the picture is at the start of the strip.
  const bool as_column = effect_.upright && view.whole.height == 1;
  const std::size_t length = view.whole.width;
  if (as_column) canvas.Reshape({1, size.width}, {{1, length}, 0, length - view.x - size.width});
  if (moment.sound.made_up && effect_.motion == Motion::kSound)
    moment.sound = MadeUpSound(moment.seconds);
  Frame frame(canvas, moment, effect_.parameters, values_);
  effect_.render(frame);
  if (!as_column) return;
  std::ranges::reverse(canvas.pixels());
  canvas.Reshape(size, view);
}

}  // namespace dotlight::effects
