#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "config/parameters.h"
#include "effects/effect.h"
#include "server/render/scene_player.h"

namespace dotlight::test {

inline std::shared_ptr<effects::Visual> Builtin(std::string_view name,
                                                const config::Arguments& arguments = {},
                                                std::size_t rows = effects::kFontRows) {
  const effects::Effect& effect = *effects::FindEffect(name);
  return std::make_shared<effects::EffectInstance>(
      effect, config::BindArguments(effect.parameters, arguments), rows);
}

/// Returns a scene of one colour, given as 0xRRGGBB.
inline render::Scene SolidScene(effects::Size size, std::uint32_t color) {
  return {{{0, 0, size}, Builtin("solid", {{"color", config::FormatColor(color)}})}};
}

inline std::vector<effects::Color> Render(effects::Visual& visual, effects::Size size,
                                          double seconds, double time_of_day = 0) {
  effects::Canvas canvas(size);
  visual.Draw(canvas, {seconds, time_of_day, 0, {.made_up = true}});
  return {canvas.pixels().begin(), canvas.pixels().end()};
}

/// Returns a colour as 0xRRGGBB, rounded to 8 bits for each channel.
inline std::uint32_t HexOf(effects::Color color) {
  const auto byte = [](unsigned value) { return (value + 128) / 257; };
  return byte(color.red) << 16 | byte(color.green) << 8 | byte(color.blue);
}

}  // namespace dotlight::test
