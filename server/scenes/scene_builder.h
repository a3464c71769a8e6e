#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "dotlight/v1/scenes.pb.h"
#include "server/render/scene_player.h"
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
  /// Returns whether the layer is dark for a reason that has passed.
  [[nodiscard]] bool MayRetry(const loading::Loader& loader) const;
};
using BuiltScene = std::vector<BuiltLayer>;

/// The loads of a scene. They go on, and their results are kept, for as long as they are held.
using Loads = std::vector<loading::LoadPtr>;

/// What `SceneBuilder` does about a layer that fails.
enum class OnError : std::uint8_t {
  kThrow,   ///< The builder throws `ApiError`, because a caller is waiting for the answer.
  kReport,  ///< The builder sets the layer's `problem`, and builds the other layers.
  /// The builder acts as for `kReport`. Also, a script or show that was stopped by an error stays
  /// stopped, unless its layer has changed or it only lacked memory.
  kKeepStopped,
};

/// Turns the API's scenes into layers that the frame loop can draw. It never waits: files load in
/// the background, and the scene must be built again when they are done.
class SceneBuilder {
 public:
  static constexpr int kMaxLayers = 16;

  /// `context` must outlive the builder.
  explicit SceneBuilder(const SceneContext& context, loading::Wanted wanted = loading::Wanted::kNow)
      : context_(context), wanted_(wanted) {}

  /// Checks a scene as far as its files have loaded, and starts to load the others. Too little
  /// memory is a fault only if the scene would not fit even after the scene before it has gone.
  [[nodiscard]] Loads Request(const v1::Scene& scene, OnError on_error) const;

  /// Returns the first warning of a scene whose files have loaded, or an empty text.
  [[nodiscard]] std::string WarningOf(const v1::Scene& scene) const;

  /// Builds a scene. If a layer has the same index and content as a layer of `previous`, it
  /// continues that layer's time. If the parameters are the same too, it shares that layer's
  /// visual.
  [[nodiscard]] BuiltScene Build(const v1::Scene& scene, OnError on_error, TimePoint now,
                                 std::span<const BuiltLayer> previous) const;

 private:
  /// Makes a layer's visual. A script or a show starts with the given picture.
  using MakeVisual = std::function<std::shared_ptr<effects::Visual>(const effects::Canvas&)>;

  /// Fills in `built` from `requested`, except for the visual. Returns the function that makes the
  /// visual, or null if the layer needs none, is waiting or has a problem. `number` is the layer's
  /// number in messages, or 0 for none.
  MakeVisual Plan(const v1::Layer& requested, std::size_t number, BuiltLayer& built) const;
  MakeVisual PlanLayer(const v1::Layer& requested, BuiltLayer& built) const;
  MakeVisual PlanEffect(const config::Arguments& arguments, BuiltLayer& built) const;
  MakeVisual PlanBuiltIn(const config::Arguments& arguments, BuiltLayer& built) const;
  MakeVisual PlanMedia(const config::Arguments& arguments, const config::Zone& zone,
                       BuiltLayer& built) const;

  const SceneContext& context_;
  loading::Wanted wanted_;
};

}  // namespace dotlight::scenes
