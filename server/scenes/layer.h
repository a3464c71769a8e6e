#pragma once

#include <cstdint>
#include <string>

#include "dotlight/v1/scenes.pb.h"
#include "server/render/scene_player.h"
#include "server/scenes/async_visual.h"
#include "server/scenes/scene_context.h"

namespace dotlight::scenes {

/// One layer of a scene, with its visual loaded.
struct BuiltLayer {
  /// The name of the layer's effect or media file. It is empty for a live layer.
  std::string content;
  std::string cache_key;  ///< Two layers with the same key can share one visual.
  render::SceneLayer layer;
  std::string problem;  ///< The reason why the layer could not be built. It is empty on success.
  ErrorCode problem_code{};
  std::string warning;  ///< What the layer cannot show, although it plays.
  /// The load that the layer waits for, or that it has had its picture, its text or its problem
  /// from.
  loading::LoadPtr load;
  /// Whether the load was unfinished when the layer was built. The layer then has the visual of the
  /// layer that it replaces, if that fits, and otherwise none.
  bool waiting = false;
  bool once = false;  ///< Whether its animation or show stops at the end.

  /// Returns why the script or show was stopped while it played, or nothing if it still runs.
  [[nodiscard]] std::string Failure() const;
  /// Returns how much memory the layer needs, if it is dark because too little was free. Otherwise
  /// it returns 0.
  [[nodiscard]] std::size_t MissingBytes() const;
  /// Acts as `AsyncVisual::retry_at`.
  [[nodiscard]] TimePoint RestartTime() const;
  /// Returns whether the layer is dark for a reason that may pass.
  [[nodiscard]] bool FailedForNow() const;

  /// Returns whether the layer is dark for a reason that has passed.
  [[nodiscard]] bool MayRetry(const loading::Loader& loader) const;
};
/// What a layer is wanted for.
enum class Purpose : std::uint8_t { kPlayNow, kPlayLater, kPreview };

/// Says how a layer's visual is made.
struct Recipe {
  AsyncVisual::Start make;  ///< This is null while the layer waits, or if it draws nothing.
  bool slow = false;        ///< Whether the visual is too slow for the frame thread.
};

/// Checks the effect, picture or show of a layer for a zone, starts to load its file, and fills in
/// `built` except for its visual. It never waits. Throws a refusal.
Recipe PlanContent(const v1::Layer& layer, const config::Zone& zone, const SceneContext& context,
                   Purpose purpose, BuiltLayer& built);

}  // namespace dotlight::scenes
