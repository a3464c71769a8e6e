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
  /// The name of the layer's effect or media file. It is empty for a live layer.
  std::string content;
  std::string cache_key;  ///< Two layers with the same key can share one visual.
  render::SceneLayer layer;
  std::string problem;  ///< The reason why the layer could not be built. It is empty on success.

  /// Returns why the script or show was stopped while it played, or nothing if it still runs.
  [[nodiscard]] std::string Failure() const;
};
using BuiltScene = std::vector<BuiltLayer>;

/// What `SceneBuilder` does about a layer that fails.
enum class OnError : std::uint8_t {
  kThrow,   ///< The builder throws `ApiError`, because a caller is waiting for the answer.
  kReport,  ///< The builder sets the layer's `problem`, and builds the other layers.
  /// The builder acts as for `kReport`. Also, a script or show that was stopped by an error stays
  /// stopped, unless its layer has changed.
  kKeepStopped,
};

/// Turns the API's scenes into layers that the frame loop can draw. Loading may be slow. Only one
/// thread at a time may use a builder.
class SceneBuilder {
 public:
  static constexpr int kMaxLayers = 16;

  /// The arguments must outlive the builder.
  SceneBuilder(const config::Config& config, const library::Library& library)
      : config_(config), library_(library) {}

  /// Loads what `scene` needs. If a layer has the same index and content as a layer of `previous`,
  /// it continues that layer's time. If the parameters are the same too, it shares that layer's
  /// visual.
  [[nodiscard]] BuiltScene Build(const v1::Scene& scene, const config::Palettes& palettes,
                                 OnError on_error, TimePoint now,
                                 std::span<const BuiltLayer> previous) const;

 private:
  /// Fills in `built` from `requested`. `previous` is the layer that the new one continues, or
  /// null.
  void BuildLayer(const v1::Layer& requested, const config::Palettes& palettes,
                  const BuiltLayer* previous, BuiltLayer& built) const;
  [[nodiscard]] std::shared_ptr<effects::Visual> MakeEffect(
      const std::string& name, const config::Arguments& arguments, const config::Palettes& palettes,
      const effects::Canvas& first_picture) const;
  /// `channels` is what `ShowChannels` returns, if the file is a show.
  [[nodiscard]] std::shared_ptr<effects::Visual> MakeMedia(
      const std::string& name, std::span<const effects::Value> values, const config::Zone& zone,
      const std::vector<std::size_t>& channels, const effects::Canvas& first_picture) const;

  const config::Config& config_;
  const library::Library& library_;
};

}  // namespace dotlight::scenes
