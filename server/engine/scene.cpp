#include "server/engine/scene.h"

#include <algorithm>
#include <utility>

namespace dotlight::engine {
namespace {

using effects::Canvas;

/// A picture older than this was not the last one seen.
constexpr std::chrono::milliseconds kRecent{250};

bool HasLive(const Scene& scene) {
  return std::ranges::any_of(scene, [](const SceneLayer& layer) { return !layer.visual; });
}

void LayLive(const SceneLayer& layer, const LivePicture& live, Canvas& canvas) {
  for (std::size_t y = layer.rect.y; y < layer.rect.bottom(); ++y) {
    for (std::size_t x = layer.rect.x; x < layer.rect.right(); ++x) {
      const std::size_t at = y * canvas.size().width + x;
      canvas.pixels()[at] = Blend(layer.blend, canvas.pixels()[at], live.canvas.pixels()[at],
                                  layer.opacity * live.coverage[at]);
    }
  }
}

void Lay(const SceneLayer& layer, const Canvas& picture, Canvas& canvas) {
  auto top = picture.pixels().begin();
  for (std::size_t y = layer.rect.y; y < layer.rect.bottom(); ++y) {
    for (effects::Color& pixel : canvas.Row(y).subspan(layer.rect.x, layer.rect.size.width)) {
      pixel = Blend(layer.blend, pixel, *top++, layer.opacity);
    }
  }
}

}  // namespace

bool Moves(const Stage& stage, TimePoint time) {
  return time < stage.fade_start + stage.fade ||
         std::ranges::any_of(
             stage.scene,
             [](const SceneLayer& layer) { return layer.timeline.Moves(layer.visual.get()); });
}

bool PlacesLive(const Stage& stage, TimePoint time) {
  return HasLive(stage.scene) || (time < stage.fade_start + stage.fade && HasLive(stage.previous));
}

void ScenePlayer::Draw(const Stage& stage, TimePoint time, const LivePicture* live,
                       Canvas& canvas) {
  const double time_of_day = stage.TimeOfDay(time);
  DrawScene(stage.scene, time_of_day, std::max(time, stage.fade_start), live, canvas);

  const TimePoint end = stage.fade_start + stage.fade;
  if (std::exchange(fade_start_, stage.fade_start) != stage.fade_start) {
    frozen_ = time < std::exchange(fade_end_, end) && time - mixed_at_ < kRecent;
    if (frozen_) from_ = mixed_;
  }
  if (time >= end) return;

  if (!frozen_) DrawScene(stage.previous, time_of_day, time, live, from_);
  const double share = time < stage.fade_start
                           ? 0
                           : effects::Ease(0, 1, Seconds(time - stage.fade_start) / stage.fade);
  std::ranges::transform(from_.pixels(), canvas.pixels(), canvas.pixels().begin(),
                         [&](effects::Color from, effects::Color to) {
                           return Blend(effects::BlendMode::kNormal, from, to, share);
                         });
  mixed_ = canvas;
  mixed_at_ = time;
}

void ScenePlayer::DrawScene(const Scene& scene, double time_of_day, TimePoint time,
                            const LivePicture* live, Canvas& canvas) {
  std::ranges::fill(canvas.pixels(), effects::Color());
  for (const SceneLayer& layer : scene) {
    if (layer.visual) {
      scratch_.Reshape(layer.rect.size, layer.view);
      layer.visual->Draw(scratch_, {layer.timeline.At(time), time_of_day});
      Lay(layer, scratch_, canvas);
    } else if (live != nullptr) {
      LayLive(layer, *live, canvas);
    }
  }
  if (live != nullptr && !HasLive(scene)) LayLive({{0, 0, canvas.size()}, nullptr}, *live, canvas);
}

}  // namespace dotlight::engine
