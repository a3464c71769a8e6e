#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "base/clock.h"
#include "dotlight/v1/state.pb.h"
#include "server/light/time_zone.h"
#include "server/render/output_adjustments.h"
#include "server/scenes/scene_switcher.h"

namespace dotlight::light {

/// The clocks at one moment.
struct Clocks {
  TimePoint steady;
  SystemTime system;
  bool wall = false;  ///< Whether the light is a part of a wall.
  cctz::time_zone zone{};

  /// Returns a time as scene time, by which scenes start and fade. On a single host that is the
  /// monotonic clock. On a wall it is the system clock, which all hosts share.
  [[nodiscard]] TimePoint ToSceneTime(SystemTime time) const {
    return wall ? TimePoint(time.time_since_epoch()) : steady + (time - system);
  }
  [[nodiscard]] TimePoint scene() const { return ToSceneTime(system); }
  [[nodiscard]] std::time_t second() const { return std::chrono::system_clock::to_time_t(system); }
  /// Returns the Unix epoch on the monotonic clock. It moves when the system clock is stepped.
  [[nodiscard]] TimePoint epoch() const { return steady - system.time_since_epoch(); }
};

/// The switch and the brightness, as they are once any fade is over.
struct Level {
  double lit = 1;             ///< The brightness that the light has while it is on.
  bool dark = false;          ///< Whether the light is off, or dimmed to 0.
  bool switched_off = false;  ///< Whether it is dark because it is off.

  [[nodiscard]] double brightness() const { return dark ? 0 : lit; }
  bool operator==(const Level&) const = default;
};

/// All that users can change of the light. Only `Apply` changes it.
struct State {
  /// The part of the state that lasts through a restart.
  v1::SceneState saved;

  render::BrightnessFade fade{};

  /// What plays. A playlist changes this scene, but not the saved one.
  struct Playing {
    v1::Scene scene;
    std::string preset;
    scenes::Transition transition;
  } playing{};

  /// The progress of the playlist, in scene time.
  struct Progress {
    TimePoint origin;
    TimePoint entry_starts;
    Duration entry_ends{};  ///< The end of the present entry, counted from `origin`.
  } playlist{};

  /// The system clock, as it has been since its last step.
  struct SystemClock {
    TimePoint epoch;
    TimePoint stepped_at;  ///< This is the daemon's start if there has been no step.
    bool stepped = false;
  } clock{};

  /// The sleep timer. It counts only while `saved` has an `off_time`.
  struct SleepTimer {
    TimePoint ends;
    /// Whether it also ends at `off_time`, because the daemon has started with a clock that may be
    /// behind.
    bool follows_clock = false;
    /// Whether a person has set it, and has not switched since. If only an entry has cancelled it,
    /// undoing that entry brings it back.
    bool wanted = false;
  } timer{};

  /// When a choice by hand was made, if that was since the daemon has started.
  struct ChoiceTime {
    SystemTime time;
    TimePoint epoch;  ///< The epoch of the clock from which `time` was read.
    /// Whether the choice was only to save the schedule. The entries that a step forward passes
    /// then still act.
    bool saved_schedule = false;
  };
  std::array<std::optional<ChoiceTime>, 3> choice_times{};  ///< There is one for each `Part`.

  /// The number of the change that has last set each part. A change that is made late, because its
  /// files were slow, leaves alone what a change with a higher number has set.
  struct Setters {
    std::uint64_t lit = 0;
    std::uint64_t dark = 0;
    std::uint64_t switched_off = 0;
    std::uint64_t timer = 0;
    std::uint64_t scene = 0;
    std::uint64_t cue = 0;
  } set_by{};

  /// The owner compares these counts before and after a change, to see what it has to do.
  struct Counts {
    std::uint64_t starts = 0;   ///< The scenes that have started.
    std::uint64_t wakes = 0;    ///< The changes that take the chips out of standby.
    std::uint64_t saves = 0;    ///< The changes that must reach the disk.
    std::uint64_t catalog = 0;  ///< The changes to what `GetScenes` and `ListPalettes` return.
  } counts{};

  [[nodiscard]] Level level() const {
    const bool dark = saved.has_brightness() && saved.brightness().value() == 0;
    const double lit = std::max(saved.brightness().value(), saved.lit_brightness());
    return {lit > 0 ? lit : 1, dark, dark && saved.switched_off()};
  }

  /// Returns the brightness that the LEDs have at `time`.
  [[nodiscard]] double BrightnessAt(TimePoint time) const {
    return render::OutputAdjustments{.brightness = level().brightness(), .fade = fade}.BrightnessAt(
        time);
  }
};

}  // namespace dotlight::light
