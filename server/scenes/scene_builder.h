#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "config/config.h"
#include "dotlight/v1/scenes.pb.h"
#include "server/library/library.h"
#include "server/render/scene_player.h"

namespace dotlight::scenes {

/// One layer of a scene, with its visual loaded.
struct BuiltLayer {
  std::string content;    ///< The name of its effect or media file. It is empty for a live layer.
  std::string cache_key;  ///< Two layers with the same key can share one visual.
  render::SceneLayer layer;
  std::string problem;  ///< Why the layer could not be built. It is empty if all went well.

  /// Returns why the script or show was stopped while it played, or nothing if it still runs.
  [[nodiscard]] std::string Failure() const;
};
using BuiltScene = std::vector<BuiltLayer>;

/// What `SceneBuilder` does about a layer that fails.
enum class OnError : std::uint8_t {
  kThrow,        ///< It throws `ApiError`, since a caller is waiting for the answer.
  kReport,       ///< It sets the layer's `problem`, and builds the other layers.
  kKeepStopped,  ///< As `kReport`, but a layer that was stopped stays so unless it has changed.
};

/// Turns the API's scenes into layers that the frame loop can draw. Loading may be slow. The
/// builder belongs to one thread at a time.
class SceneBuilder {
 public:
  static constexpr int kMaxLayers = 16;

  /// The arguments must outlive the builder.
  SceneBuilder(const config::Config& config, const library::Library& library)
      : config_(config), library_(library) {}

  /// Loads what `scene` needs. A layer with the same place and content as one of `previous` goes on
  /// with that layer's time, and shares its visual if the parameters are the same too.
  [[nodiscard]] BuiltScene Build(const v1::Scene& scene, const config::Palettes& palettes,
                                 OnError on_error, TimePoint now,
                                 std::span<const BuiltLayer> previous) const;

 private:
  /// `previous` is the layer that this one goes on from, or null.
  void BuildLayer(const v1::Layer& asked, const config::Palettes& palettes,
                  const BuiltLayer* previous, BuiltLayer& built) const;
  [[nodiscard]] std::shared_ptr<effects::Visual> MakeEffect(const std::string& name,
                                                            const config::Arguments& arguments,
                                                            const config::Palettes& palettes,
                                                            const effects::Canvas& first) const;
  /// `channels` is what `ShowChannels` returns, if the file is a show.
  [[nodiscard]] std::shared_ptr<effects::Visual> MakeMedia(const std::string& name,
                                                           std::span<const effects::Value> values,
                                                           const config::Zone& zone,
                                                           const std::vector<std::size_t>& channels,
                                                           const effects::Canvas& first) const;

  const config::Config& config_;
  const library::Library& library_;
};

}  // namespace dotlight::scenes
