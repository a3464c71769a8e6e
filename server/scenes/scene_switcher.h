#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/frame/frame_loop.h"
#include "server/scenes/scene_builder.h"

namespace dotlight::scenes {

/// The moment, in scene time, from which the layers of a scene count their own time.
struct Origin {
  TimePoint time;
  /// This is false if nobody chose a start time on a wall. The scene then counts from the Unix
  /// epoch.
  bool stated = true;

  bool operator==(const Origin&) const = default;
};

/// Describes how a scene replaces the one before it. The times are in scene time.
struct Transition {
  TimePoint begin{};
  Duration fade{};
  /// Without an origin, each layer continues the time of the layer that it replaces, or starts now.
  std::optional<Origin> origin{};
  bool restart = false;  ///< Whether no layer continues. A shared origin still holds.
  /// Whether the scene is shown at once, with no fade. Its layers are dark until they have loaded.
  bool cut = false;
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

  /// Builds the scene that is shown again, after its files, its palettes or the configuration have
  /// changed. A running fade continues.
  void Rebuild(TimePoint now);

  /// Drops the scene that is fading out.
  void EndFade();

  /// Shows what has finished loading, ends a fade that is over, and passes the local time to the
  /// frame loop.
  void Update(TimePoint now, render::Timeline local_time);

  /// Returns the time until `Update` has more to do, other than to show what has loaded.
  [[nodiscard]] Duration TimeUntilUpdate(TimePoint now) const;

  /// Returns whether the newest scene, or a layer of it, waits for a file.
  [[nodiscard]] bool loading() const;

  /// Returns whether a layer is dark because it did not fit into the free memory.
  [[nodiscard]] bool short_of_memory() const;

  /// Returns why any layers of the scene are dark.
  [[nodiscard]] std::vector<std::string> Problems() const;
  /// Returns one of those reasons if all layers that draw are dark, and otherwise an empty text.
  [[nodiscard]] std::string TotalFailure() const;

 private:
  struct Waiting {
    v1::Scene scene;
    Transition transition;
    Loads loads;
  };

  void StopWaiting(TimePoint now);
  void Replace(BuiltScene built, TimePoint now);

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
