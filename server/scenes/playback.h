#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dotlight/v1/state.pb.h"
#include "server/scenes/scene_clock.h"
#include "server/scenes/scene_store.h"
#include "server/scenes/scene_switcher.h"

namespace dotlight::scenes {

/// Plays what the saved state says, and advances it as time passes: it starts a cue when the cue is
/// due, and steps through a playlist. Only one thread at a time may use this class.
class Playback {
 public:
  /// Playback records in `state` what it starts. When the passing of time changes the state,
  /// playback submits the state to `store`. The arguments must outlive this object.
  Playback(const SceneContext& context, const SceneClock& clock, frame::FrameLoop& loop,
           v1::SceneState& state, SceneStore& store);

  /// Starts the scene or playlist that the state names, without waiting for its files. Nothing is
  /// reused from what played before.
  void Resume();

  /// Applies the configuration that has replaced `before`. The scene keeps playing, unless it is
  /// the idle effect and that effect has changed.
  void Reconfigure(const config::Config& before);

  /// Builds the scene again after a change to files, palettes or the configuration.
  void Rebuild();

  /// Shows the newest scene in full at once, with no fade and no wait for its files.
  void SkipTransition();

  /// Starts to load the waiting cue and the playlist's next entry. Call this when the state has
  /// changed.
  void LoadUpcoming();

  /// Returns whether a cue must be started now. A cue that is not yet due waits in the state.
  [[nodiscard]] bool IsDue(const v1::Cue& cue) const;

  /// Starts a cue's scene or playlist.
  void Start(const v1::Cue& cue);

  /// Starts the state's playlist from its first entry. On a wall it rejoins the other hosts.
  void RestartPlaylist() { StartPlaylist(SavedOrigin()); }

  /// Ends the playlist in `state`, and leaves its current preset playing.
  void EndPlaylist(v1::SceneState& state) const;

  /// Changes `preset()` if it is `name`. The new name is empty if that preset has been deleted.
  void RenamePreset(const std::string& name, const std::string& new_name);

  struct StartedPreset {
    std::string name;
    Duration fade{};
  };
  /// Returns the last preset that has been started since the previous call, if there is one.
  std::optional<StartedPreset> TakeStartedPreset() { return std::exchange(started_, std::nullopt); }

  /// Starts the cue or the playlist entry that is due. `utc_offset` is the number of seconds by
  /// which local time is ahead of UTC. Returns the time until it has more to do, if that is
  /// known.
  std::optional<Duration> Update(long utc_offset);

  /// Returns the scene that plays. A playlist changes this scene, but not the saved one.
  [[nodiscard]] const v1::Scene& scene() const { return scene_; }
  [[nodiscard]] const std::string& preset() const { return preset_; }
  [[nodiscard]] std::vector<std::string> Problems() const { return switcher_.Problems(); }
  [[nodiscard]] bool loading() const { return switcher_.loading(); }

  /// Returns a count that rises whenever a scene starts or a playlist ends.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

 private:
  void Play(const v1::Scene& scene, const std::string& preset, Transition transition);
  [[nodiscard]] const config::Config& config() const { return *context_.config; }
  [[nodiscard]] v1::Scene IdleScene() const;
  /// Returns the origin of what the state says is playing. Only a wall keeps its origin.
  [[nodiscard]] std::optional<Origin> SavedOrigin() const;
  /// Returns what a shuffled playlist's orders follow from. It is the same on all hosts of a wall.
  [[nodiscard]] std::uint64_t seed() const {
    return static_cast<std::uint64_t>(playlist_origin_.time_since_epoch().count());
  }
  void UpdateCue();
  /// Starts the state's playlist at `origin`, or now if there is no origin.
  void StartPlaylist(std::optional<Origin> origin);
  void UpdatePlaylist();

  const SceneContext& context_;
  const SceneClock& clock_;
  v1::SceneState& state_;
  SceneStore& store_;
  SceneSwitcher switcher_;

  v1::Scene scene_;
  std::string preset_;
  Loads upcoming_;
  std::optional<StartedPreset> started_;
  Duration entry_ends_{};  ///< The time at which the present entry ends, from `playlist_origin_`.
  TimePoint playlist_origin_;
  TimePoint entry_starts_;
  /// The time at which the next entry must be handed to the frame loop.
  TimePoint next_entry_due_;
  TimePoint entry_held_until_;
  std::uint64_t revision_ = 0;
};

}  // namespace dotlight::scenes
