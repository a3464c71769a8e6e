#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/frame/frame_loop.h"
#include "server/scenes/scene_builder.h"
#include "server/scenes/scene_clock.h"

namespace dotlight::scenes {

/// Describes how a scene replaces the one before it. The times are in scene time.
struct Transition {
  TimePoint begin{};
  Duration fade{};
  /// Without an origin, each layer continues the time of the layer that it replaces, or starts now.
  std::optional<Origin> origin{};
};

/// Holds the scene that is shown, and hands each change to the frame loop. Only one thread at a
/// time may use a switcher.
class SceneSwitcher {
 public:
  /// The arguments must outlive the switcher.
  SceneSwitcher(const config::Config& config, const library::Library& library,
                frame::FrameLoop& loop)
      : config_(config), builder_(config, library), loop_(loop) {}

  /// Builds a scene for `SwitchTo`. The new scene reuses what it can from the scene that is shown,
  /// unless `origin` gives it another start.
  [[nodiscard]] BuiltScene Build(const v1::Scene& scene, const config::Palettes& palettes,
                                 OnError on_error, TimePoint now,
                                 std::optional<Origin> origin = {}) const;

  void SwitchTo(BuiltScene built, const Transition& transition, TimePoint now);

  /// Builds the scene that is shown again, after its files, its palettes or the configuration have
  /// changed. A running fade continues.
  void Rebuild(const v1::Scene& scene, const config::Palettes& palettes, TimePoint now);

  /// Drops the scene that is fading out.
  void EndFade();

  /// Drops both the shown scene and the one that is fading out, so that the next scene reuses
  /// nothing.
  void Clear();

  /// Passes the local time to the frame loop, and ends a fade that is over.
  void Update(TimePoint now, render::Timeline local_time);

  /// Returns why any layers of the scene are dark.
  [[nodiscard]] std::vector<std::string> Problems() const;

 private:
  void Replace(BuiltScene built);

  const config::Config& config_;
  SceneBuilder builder_;
  frame::FrameLoop& loop_;
  BuiltScene shown_;
  /// The origin of the shown scene. Only a wall keeps it, and applies it again at every rebuild.
  std::optional<Origin> origin_;
  render::ActiveScene active_;
};

}  // namespace dotlight::scenes
