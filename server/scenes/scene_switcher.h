#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/frame/frame_loop.h"
#include "server/scenes/scene_builder.h"
#include "server/scenes/scene_clock.h"

namespace dotlight::scenes {

/// How a scene replaces the one before it. Times are in scene time.
struct Transition {
  TimePoint begin{};
  Duration fade{};
  /// Without an origin, each layer goes on with the time of the layer that it replaces, or starts
  /// now.
  std::optional<Origin> origin{};
};

/// Holds the scene that is shown, and hands each change to the frame loop. The switcher belongs to
/// one thread at a time.
class SceneSwitcher {
 public:
  /// The arguments must outlive the switcher.
  SceneSwitcher(const config::Config& config, const library::Library& library,
                frame::FrameLoop& loop)
      : config_(config), builder_(config, library), loop_(loop) {}

  /// Builds a scene for `SwitchTo`. It shares what it can with the scene that is shown, unless
  /// `origin` gives it another start.
  [[nodiscard]] BuiltScene Build(const v1::Scene& scene, const config::Palettes& palettes,
                                 OnError on_error, TimePoint now,
                                 std::optional<Origin> origin = {}) const;

  void SwitchTo(BuiltScene built, const Transition& transition, TimePoint now);

  /// Builds the scene that is shown again, after its files, its palettes or the configuration have
  /// changed. A fade that is running goes on.
  void Rebuild(const v1::Scene& scene, const config::Palettes& palettes, TimePoint now);

  /// Drops the scene that is fading out.
  void EndFade();

  /// Drops the scene that is shown as well, so that the next one shares nothing with it.
  void Clear();

  /// Gives the frame loop the local time, and ends a fade that is over.
  void Update(TimePoint now, render::Timeline local_time);

  /// Returns why any layers of the scene are dark.
  [[nodiscard]] std::vector<std::string> Problems() const;

 private:
  void Replace(BuiltScene built);

  const config::Config& config_;
  SceneBuilder builder_;
  frame::FrameLoop& loop_;
  BuiltScene shown_;
  std::optional<Origin> origin_;  ///< On a wall, the origin holds through every rebuild.
  render::ActiveScene active_;
};

}  // namespace dotlight::scenes
