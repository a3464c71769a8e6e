#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/clock.h"
#include "effects/blend.h"
#include "effects/visual.h"

namespace dotlight::render {

/// An effect's own time. It has the value `seconds` at `anchor`, and runs at `speed` from there.
struct Timeline {
  double seconds = 0;
  TimePoint anchor{};
  double speed = 1;

  [[nodiscard]] double At(TimePoint time) const {
    return seconds + speed * Seconds(time - anchor).count();
  }

  /// Returns a timeline that continues from this one at a new speed, without a jump.
  [[nodiscard]] Timeline Continued(TimePoint now, double new_speed) const {
    return {At(now), now, new_speed};
  }

  /// Returns whether a visual changes from frame to frame on this timeline.
  [[nodiscard]] bool Moves(const effects::Visual* visual) const {
    const auto motion = visual == nullptr ? effects::Motion::kNone : visual->motion();
    return motion == effects::Motion::kAlways || motion == effects::Motion::kSound ||
           (motion == effects::Motion::kOwnTime && speed != 0);
  }

  bool operator==(const Timeline&) const = default;
};

struct SceneLayer {
  effects::Rect rect;
  std::shared_ptr<effects::Visual> visual;  ///< Null if the layer shows the live sources.
  effects::BlendMode blend = effects::BlendMode::kNormal;
  double opacity = 1;
  Timeline timeline{};
  effects::View view{};

  bool operator==(const SceneLayer&) const = default;
};

/// The layers of a scene, drawn from the bottom up on black. If no layer shows the live sources,
/// those are drawn on top.
using Scene = std::vector<SceneLayer>;

/// The scene that plays, and the previous scene from which it fades in. The previous scene is shown
/// until `fade_start`.
struct ActiveScene {
  Scene scene;
  Scene previous{};
  TimePoint fade_start{};
  Duration fade{};
  /// The local time, in seconds since the local midnight of 1 January 1970.
  Timeline local_time{};
  /// Whether the scene plays on a wall. Its times then count from the Unix epoch on the system
  /// clock, which all hosts share.
  bool shared = false;
  /// The compositor changes this number whenever `scene`, `fade_start` or `shared` changes.
  std::uint64_t revision = 0;
};

/// The live sources' picture, and how much of each pixel it covers, from 0 to 1.
struct LivePicture {
  const effects::Canvas& canvas;
  std::span<const float> coverage;
};

/// Draws scenes, and the fades between them. It belongs to one thread, and only the constructor
/// allocates.
class ScenePlayer {
 public:
  explicit ScenePlayer(effects::Size size) : scratch_(size), from_(size), mixed_(size) {}

  /// Draws the active scene as it looks at `time`. If `live` is null, the caller must draw the live
  /// sources itself.
  void Draw(const ActiveScene& active, TimePoint time, const LivePicture* live,
            effects::Canvas& canvas, const effects::Sound& sound = {});

 private:
  void DrawScene(const Scene& scene, effects::Moment moment, TimePoint time,
                 const LivePicture* live, effects::Canvas& canvas);

  effects::Canvas scratch_;
  effects::Canvas from_;
  effects::Canvas mixed_;  ///< The latest picture that was drawn during a fade.
  TimePoint fade_start_;
  TimePoint fade_end_;
  TimePoint mixed_at_;
  /// Whether this fade interrupted another, and so starts from the still picture that the other had
  /// reached.
  bool frozen_ = false;
};

/// Returns whether the picture that `active` shows at `time` will change by itself.
bool Moves(const ActiveScene& active, TimePoint time);

/// Returns whether a scene that `active` shows at `time` has a layer for the live sources.
bool ShowsLiveLayer(const ActiveScene& active, TimePoint time);

}  // namespace dotlight::render
