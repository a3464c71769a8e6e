#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "base/clock.h"
#include "server/scenes/checks.h"
#include "server/scenes/scene_context.h"

namespace dotlight::scenes {

/// The moment, in scene time, from which the layers of a scene count their own time.
struct Origin {
  TimePoint time;
  /// This is false if nobody chose a start time on a wall. The scene then counts from the Unix
  /// epoch.
  bool stated = true;

  bool operator==(const Origin&) const = default;
};

/// Provides scene time, by which scenes start and fade. On a single host, scene time is the
/// monotonic clock. On a wall it is the system clock, which all hosts share. Any thread may call
/// the methods.
class SceneClock {
 public:
  /// `context` and `clock` must outlive this object.
  SceneClock(const SceneContext& context, const Clock& clock,
             std::function<SystemTime()> system_now)
      : context_(context), clock_(clock), system_now_(std::move(system_now)) {}

  [[nodiscard]] SystemTime SystemNow() const { return system_now_(); }

  [[nodiscard]] TimePoint Now() const {
    return context_.config->wall ? ToSceneTime(SystemNow()) : clock_.Now();
  }

  [[nodiscard]] TimePoint ToSceneTime(SystemTime time) const {
    if (context_.config->wall) return TimePoint(time.time_since_epoch());
    return clock_.Now() + (time - SystemNow());
  }

  /// Returns the origin of a cue or of the saved state. On a wall there is always an origin. On a
  /// single host there is one only if the message has a start time; otherwise the scene starts when
  /// it is played.
  template <typename Message>
  [[nodiscard]] std::optional<Origin> OriginOf(const Message& message) const {
    if (!context_.config->wall && !message.has_start_time()) return std::nullopt;
    // Protobuf reads a start time that is left out as the epoch.
    const SystemTime start = TimeOf(message.start_time());
    return Origin{ToSceneTime(start), !context_.config->wall || start != SystemTime()};
  }

 private:
  const SceneContext& context_;
  const Clock& clock_;
  std::function<SystemTime()> system_now_;
};

}  // namespace dotlight::scenes
