#include "server/render/scene_player.h"

#include <algorithm>
#include <utility>

namespace dotlight::render {
namespace {

using effects::Canvas;

/// A fade's picture that is older than this is assumed not to be the one on display any more.
constexpr std::chrono::milliseconds kMaxMixAge{250};

bool HasLiveLayer(const Scene& scene) {
  return std::ranges::any_of(scene, [](const SceneLayer& layer) { return !layer.visual; });
}

void BlendLive(const SceneLayer& layer, const LivePicture& live, Canvas& canvas) {
  for (std::size_t y = layer.rect.y; y < layer.rect.bottom(); ++y) {
    for (std::size_t x = layer.rect.x; x < layer.rect.right(); ++x) {
      const std::size_t at = y * canvas.size().width + x;
      canvas.pixels()[at] = Blend(layer.blend, canvas.pixels()[at], live.canvas.pixels()[at],
                                  layer.opacity * live.coverage[at]);
    }
  }
}

void BlendLayer(const SceneLayer& layer, const Canvas& picture, Canvas& canvas) {
  auto top = picture.pixels().begin();
  for (std::size_t y = layer.rect.y; y < layer.rect.bottom(); ++y) {
    for (effects::Color& pixel : canvas.Row(y).subspan(layer.rect.x, layer.rect.size.width)) {
      pixel = Blend(layer.blend, pixel, *top++, layer.opacity);
    }
  }
}

}  // namespace

bool Moves(const ActiveScene& active, TimePoint time) {
  return time < active.fade_start + active.fade ||
         std::ranges::any_of(
             active.scene,
             [](const SceneLayer& layer) { return layer.timeline.Moves(layer.visual.get()); });
}

bool ShowsLiveLayer(const ActiveScene& active, TimePoint time) {
  return HasLiveLayer(active.scene) ||
         (time < active.fade_start + active.fade && HasLiveLayer(active.previous));
}

void ScenePlayer::Draw(const ActiveScene& active, TimePoint time, const LivePicture* live,
                       Canvas& canvas, const effects::Sound& sound) {
  const auto moment = effects::Moment::At(0, active.local_time.At(time), sound);
  // The fade may start in the future. Until then the new scene is held at the time of that start,
  // so that its visuals are not drawn for a time before they begin.
  DrawScene(active.scene, moment, std::max(time, active.fade_start), live, canvas);

  const TimePoint end = active.fade_start + active.fade;
  // A different start time means a new fade. If it interrupts another fade, the display shows a mix
  // of two scenes, and fading from `active.previous` alone would make it jump. The new fade then
  // starts from a still copy of that mix, so no more than two scenes are ever drawn. The copy must
  // be recent, because scenes are not drawn while a source covers the canvas.
  if (std::exchange(fade_start_, active.fade_start) != active.fade_start) {
    frozen_ = time < std::exchange(fade_end_, end) && time - mixed_at_ < kMaxMixAge;
    if (frozen_) from_ = mixed_;
  }
  if (time >= end) return;

  if (!frozen_) DrawScene(active.previous, moment, time, live, from_);
  const double share =
      time < active.fade_start
          ? 0
          : effects::SmoothStep(0, 1, Seconds(time - active.fade_start) / active.fade);
  std::ranges::transform(from_.pixels(), canvas.pixels(), canvas.pixels().begin(),
                         [&](effects::Color from, effects::Color to) {
                           return Blend(effects::BlendMode::kNormal, from, to, share);
                         });
  mixed_ = canvas;
  mixed_at_ = time;
}

void ScenePlayer::DrawScene(const Scene& scene, effects::Moment moment, TimePoint time,
                            const LivePicture* live, Canvas& canvas) {
  std::ranges::fill(canvas.pixels(), effects::Color());
  for (const SceneLayer& layer : scene) {
    if (layer.visual) {
      scratch_.Reshape(layer.rect.size, layer.view);
      moment.seconds = layer.timeline.At(time);
      layer.visual->Draw(scratch_, moment);
      BlendLayer(layer, scratch_, canvas);
    } else if (live != nullptr) {
      BlendLive(layer, *live, canvas);
    }
  }
  if (live != nullptr && !HasLiveLayer(scene))
    BlendLive({{0, 0, canvas.size()}, nullptr}, *live, canvas);
}

}  // namespace dotlight::render
