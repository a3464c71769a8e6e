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
  bool restart = false;  ///< Whether no layer continues. A shared origin still holds.
};

/// Holds the scene that is shown, and hands each change to the frame loop. A new scene waits until
/// its files have loaded, while the old one goes on. Only one thread at a time may use a switcher.
class SceneSwitcher {
 public:
  /// The arguments must outlive the switcher.
  SceneSwitcher(const SceneContext& context, frame::FrameLoop& loop)
      : context_(context), builder_(context), loop_(loop) {}

  /// Switches to a scene, now or as soon as it has loaded. The new scene reuses what it can from
  /// the scene that is shown, unless the transition gives it another start.
  void SwitchTo(const v1::Scene& scene, const Transition& transition, TimePoint now);

  /// Switches to the waiting scene at once, if there is one. Its layers are dark until they have
  /// loaded.
  void StopWaiting(TimePoint now);

  /// Builds the scene that is shown again, after its files, its palettes or the configuration have
  /// changed. A running fade continues.
  void Rebuild(TimePoint now);

  /// Drops the scene that is fading out.
  void EndFade();

  /// Drops both the shown scene and the one that is fading out, so that the next scene reuses
  /// nothing.
  void Clear();

  /// Shows what has finished loading, ends a fade that is over, and passes the local time to the
  /// frame loop.
  void Update(TimePoint now, render::Timeline local_time);

  /// Returns whether the frame loop may still hold a scene that has been replaced.
  [[nodiscard]] bool Settling(TimePoint now) const;

  /// Returns whether the newest scene, or a layer of it, waits for a file.
  [[nodiscard]] bool loading() const;

  /// Returns whether a layer is dark because it did not fit into the free memory.
  [[nodiscard]] bool short_of_memory() const;

  /// Returns why any layers of the scene are dark.
  [[nodiscard]] std::vector<std::string> Problems() const;

 private:
  struct Waiting {
    v1::Scene scene;
    Transition transition;
    Loads loads;
  };

  void Replace(BuiltScene built);

  const SceneContext& context_;
  SceneBuilder builder_;
  frame::FrameLoop& loop_;
  std::optional<Waiting> waiting_;
  v1::Scene scene_;
  BuiltScene shown_;
  /// The origin of the shown scene. Only a wall keeps it, and applies it again at every rebuild.
  std::optional<Origin> origin_;
  render::ActiveScene active_;
  TimePoint settled_at_;
};

}  // namespace dotlight::scenes
