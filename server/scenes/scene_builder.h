#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "server/scenes/layer.h"

namespace dotlight::scenes {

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
  static void CheckLayerCount(const v1::Scene& scene);

  /// `context` must outlive the builder.
  explicit SceneBuilder(const SceneContext& context, Purpose purpose = Purpose::kPlayNow)
      : context_(context), purpose_(purpose) {}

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
  /// Fills in `built` from `requested`, except for the visual. The recipe is empty if the layer has
  /// a problem. `number` is the layer's number in messages, or 0 for none.
  Recipe Plan(const v1::Layer& requested, std::size_t number, BuiltLayer& built) const;
  Recipe PlanLayer(const v1::Layer& requested, BuiltLayer& built) const;

  const SceneContext& context_;
  Purpose purpose_;
};

}  // namespace dotlight::scenes
