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

/// Plays what the saved state says, and moves it on in time: it starts a cue when that is due, and
/// steps through a playlist. Playback belongs to one thread at a time.
class Playback {
 public:
  /// Playback notes in `state` what it starts. When time alone changes the state, it submits that
  /// to `store`. The arguments must outlive it.
  Playback(const config::Config& config, const SceneClock& clock, const library::Library& library,
           frame::FrameLoop& loop, v1::SceneState& state, SceneStore& store);

  /// Starts what the state says, with nothing kept of what played before.
  void Resume();

  /// Follows the configuration that has replaced `before`. What plays goes on, unless it is the
  /// idle effect and that has changed.
  void Reconfigure(const config::Config& before);

  /// Builds the scene again after a change to files, palettes or the configuration.
  void Rebuild();

  /// Shows the scene that is fading in at once.
  void EndFade() { switcher_.EndFade(); }

  /// Loads a cue's scene, and changes nothing. A scene that cannot be played throws `ApiError`.
  [[nodiscard]] BuiltScene Build(const v1::Cue& cue, const config::Palettes& palettes) const;

  /// Throws `ApiError` for a scene that cannot be played.
  void CheckPlayable(const v1::Scene& scene, const config::Palettes& palettes) const;

  /// Returns whether a cue is to be started now. If not, it waits in the state.
  [[nodiscard]] bool IsDue(const v1::Cue& cue) const;

  /// Keeps the built scene of the cue that waits, or forgets it.
  void KeepForCue(std::optional<BuiltScene> built) { cue_built_ = std::move(built); }

  /// Starts a cue's scene or playlist. It builds the scene unless that is given.
  void Start(const v1::Cue& cue, std::optional<BuiltScene> built = {});

  /// Starts the state's playlist from its first entry. On a wall it rejoins the other hosts.
  void RestartPlaylist() { StartPlaylist(SavedOrigin()); }

  /// Ends the playlist in `state`, and leaves its current preset playing.
  void EndPlaylist(v1::SceneState& state) const;

  /// Stops calling the scene by the name of a preset that has been deleted.
  void ForgetPreset(const std::string& name);

  /// Starts the cue or the playlist entry that is due. `utc_offset` is local time's, in seconds.
  /// Returns the time until the next entry, if a playlist is playing.
  std::optional<Duration> Update(long utc_offset);

  /// Returns the scene that plays. A playlist changes this scene, but not the saved one.
  [[nodiscard]] const v1::Scene& scene() const { return scene_; }
  [[nodiscard]] const std::string& preset() const { return preset_; }
  [[nodiscard]] std::vector<std::string> Problems() const { return switcher_.Problems(); }

  /// Returns a count that rises whenever a scene starts or a playlist ends.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

 private:
  void Play(const v1::Scene& scene, const std::string& preset, Transition transition,
            std::optional<BuiltScene> built = {});
  [[nodiscard]] v1::Scene IdleScene() const;
  /// Returns the origin of what the state says is playing. Only a wall keeps its origin.
  [[nodiscard]] std::optional<Origin> SavedOrigin() const;
  void UpdateCue();
  /// Without an origin, the playlist starts now.
  void StartPlaylist(std::optional<Origin> origin);
  void UpdatePlaylist();

  const config::Config& config_;
  const SceneClock& clock_;
  v1::SceneState& state_;
  SceneStore& store_;
  SceneSwitcher switcher_;

  v1::Scene scene_;
  std::string preset_;
  std::optional<BuiltScene> cue_built_;  ///< It is dropped when what it was built from changes.
  TimePoint playlist_origin_;
  TimePoint entry_starts_;
  TimePoint next_entry_due_;  ///< When the next entry is to be handed to the frame loop.
  std::uint64_t revision_ = 0;
};

}  // namespace dotlight::scenes
