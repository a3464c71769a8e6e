#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "config/config.h"
#include "config/parameters.h"
#include "dotlight/v1/scenes.pb.h"
#include "server/control/scenes/library.h"
#include "server/engine/engine.h"

namespace dotlight::control {

/// Turns scenes as the API has them into what the engine plays. Belongs to one thread at a time.
class Stagehand {
 public:
  static constexpr int kMaxLayers = 16;

  struct BuiltLayer {
    std::string content;  ///< The name of its effect or medium.
    std::string recipe;   ///< Equal for two layers that can share a visual.
    engine::SceneLayer layer;
    std::string problem;  ///< Why it is left out, if it is.
  };
  using Built = std::vector<BuiltLayer>;

  /// The arguments must outlive it.
  Stagehand(const config::Config& config, const Library& library, engine::Engine& engine)
      : config_(config), library_(library), engine_(engine) {}

  enum class Occasion : std::uint8_t {
    kAsked,    ///< A layer that cannot be built throws `ApiError`.
    kKept,     ///< It gets a problem instead.
    kRefresh,  ///< The same, and one that was stopped stays so unless it has changed.
  };

  /// Loads what a scene needs. `origin` is that of its `Entrance`: with another than the last, it
  /// shares nothing with what is shown.
  [[nodiscard]] Built Build(const v1::Scene& scene, const config::Palettes& palettes,
                            Occasion occasion, TimePoint now,
                            std::optional<TimePoint> origin = {}) const;

  /// How a scene comes on. Times are the stage's; see `engine::Stage::shared`.
  struct Entrance {
    TimePoint begin{};
    Duration fade{};
    /// When its layers' own time was 0. On a wall it must be given, and holds through any refresh.
    /// Without it, a layer goes on from its forerunner, or starts now.
    std::optional<TimePoint> origin{};
  };

  void Show(Built built, const Entrance& entrance, TimePoint now);
  /// Brings the scene that is shown up to date with files, palettes and the configuration, without
  /// disturbing a fade.
  void Refresh(const v1::Scene& scene, const config::Palettes& palettes, TimePoint now) {
    Replace(Build(scene, palettes, Occasion::kRefresh, now));
  }
  /// Lets go of the scene that fades out.
  void EndFade();
  /// And of the one that is shown, so that the next owes nothing to it.
  void Clear();

  /// Keeps the engine's local time right, and ends a fade that is over.
  void Tick(TimePoint now, engine::Timeline local_time);

  /// Why any layers of what is shown are dark.
  [[nodiscard]] std::vector<std::string> Problems() const;

 private:
  void Replace(Built built);
  /// `before` is the layer whose place and content it takes over, if there is one.
  void BuildLayer(const v1::Layer& asked, const config::Palettes& palettes,
                  const BuiltLayer* before, BuiltLayer& built) const;
  [[nodiscard]] std::shared_ptr<effects::Visual> MakeEffect(const std::string& name,
                                                            const config::Arguments& arguments,
                                                            const config::Palettes& palettes,
                                                            const effects::Canvas& first) const;
  [[nodiscard]] std::shared_ptr<effects::Visual> MakeMedium(const std::string& name,
                                                            const config::Arguments& arguments,
                                                            const config::Zone& zone,
                                                            const effects::Canvas& first) const;

  const config::Config& config_;
  const Library& library_;
  engine::Engine& engine_;
  Built shown_;
  std::optional<TimePoint> origin_;
  engine::Stage stage_;
};

}  // namespace dotlight::control
