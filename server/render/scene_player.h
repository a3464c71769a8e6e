#pragma once

#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "base/clock.h"
#include "effects/blend.h"
#include "effects/visual.h"

namespace dotlight::render {

/// An effect's own time: `seconds` at `anchor`, and running at `speed` from there.
struct Timeline {
  double seconds = 0;
  TimePoint anchor{};
  double speed = 1;

  [[nodiscard]] double At(TimePoint time) const {
    return seconds + speed * Seconds(time - anchor).count();
  }

  /// Goes on from where it is, so that a change of speed makes no jump.
  [[nodiscard]] Timeline Continued(TimePoint now, double new_speed) const {
    return {At(now), now, new_speed};
  }

  /// Whether a visual changes from frame to frame on this timeline.
  [[nodiscard]] bool Moves(const effects::Visual* visual) const {
    const auto motion = visual == nullptr ? effects::Motion::kNone : visual->motion();
    return motion == effects::Motion::kAlways ||
           (motion == effects::Motion::kOwnTime && speed != 0);
  }

  bool operator==(const Timeline&) const = default;
};

struct SceneLayer {
  effects::Rect rect;
  std::shared_ptr<effects::Visual> visual;  ///< Null for the live sources.
  effects::BlendMode blend = effects::BlendMode::kNormal;
  double opacity = 1;
  Timeline timeline{};
  effects::View view{};

  bool operator==(const SceneLayer&) const = default;
};

/// From the bottom up, on black. If no layer is for the live sources, they lie on top.
using Scene = std::vector<SceneLayer>;

/// What plays, and what it fades in from. Until `fade_start`, that is what shows.
struct ActiveScene {
  Scene scene;
  Scene previous{};
  TimePoint fade_start{};
  Duration fade{};
  /// Local time, as the seconds since some midnight.
  Timeline local_time{};
  /// On a wall: its times count from 1970 by the system clock, which all hosts share.
  bool shared = false;
  std::uint64_t revision = 0;  ///< The compositor changes it with `scene` and `fade_start`.

  [[nodiscard]] double TimeOfDay(TimePoint time) const {
    return std::fmod(local_time.At(time), 86'400);
  }
};

/// The live sources' picture, and how much of each pixel it covers, from 0 to 1.
struct LivePicture {
  const effects::Canvas& canvas;
  std::span<const float> coverage;
};

/// Draws stages. Belongs to one thread; only the constructor allocates.
class ScenePlayer {
 public:
  explicit ScenePlayer(effects::Size size) : scratch_(size), from_(size), mixed_(size) {}

  /// With no `live`, the live sources are left to the caller.
  void Draw(const ActiveScene& active, TimePoint time, const LivePicture* live,
            effects::Canvas& canvas);

 private:
  void DrawScene(const Scene& scene, double time_of_day, TimePoint time, const LivePicture* live,
                 effects::Canvas& canvas);

  effects::Canvas scratch_;
  effects::Canvas from_;
  effects::Canvas mixed_;  ///< The last picture of a fade.
  TimePoint fade_start_;
  TimePoint fade_end_;
  TimePoint mixed_at_;
  bool frozen_ =
      false;  ///< The fade cut another short, and is from the picture that it had reached.
};

/// Whether what the stage shows at `time` will change by itself.
bool Moves(const ActiveScene& active, TimePoint time);

/// Whether the live sources have a layer in what the stage shows at `time`.
bool PlacesLive(const ActiveScene& active, TimePoint time);

}  // namespace dotlight::render
