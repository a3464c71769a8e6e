#pragma once

#include <vector>

#include "server/common/api_error.h"
#include "server/light/step.h"

/// Starts scenes, cues and playlists, and moves them on as time passes.
namespace dotlight::light {

/// Returns the cue for the preset or the playlist that a request or a schedule entry names.
v1::Cue CueOfSaved(const auto& message, const v1::SceneState& saved) {
  v1::Cue cue;
  if (message.has_preset()) {
    cue.set_preset(message.preset());
    *cue.mutable_scene() = FindMessage(saved.presets(), "preset", message.preset()).scene();
  } else {
    cue.set_playlist(FindMessage(saved.playlists(), "playlist", message.playlist()).name());
  }
  return cue;
}

/// Returns the scene of a cue, or of the first entry if the cue is for a playlist.
const v1::Scene& FirstScene(const v1::Cue& cue, const v1::SceneState& saved);

/// Returns the scenes of the waiting cue and of the playlist's next entry.
std::vector<const v1::Scene*> UpcomingScenes(const State& state);

/// Returns the time until a cue must be started.
Duration TimeUntil(const v1::Cue& cue, const Clocks& now);

/// Returns the time until the playlist's next entry must be started.
Duration TimeUntilNextEntry(const State& state, const Clocks& now);

/// Starts a cue's scene or playlist.
void Start(const Step& step, const v1::Cue& cue);

/// Starts what the saved state names. Nothing is reused from what played before.
void Resume(const Step& step);

/// Plays the configuration's idle effect, unless something has been chosen.
void PlayIfIdle(const Step& step);

/// Lets the fade to the present scene end after `fade`, if it is still going on.
void RetimeSceneFade(const Step& step, Duration fade);

/// Starts the saved playlist from its first entry. On a wall it rejoins the other hosts.
void RestartPlaylist(const Step& step);

/// Ends the playlist, and leaves its present preset playing.
void EndPlaylist(const Step& step);

/// Starts the playlist's entry that is due.
void AdvancePlaylist(const Step& step);

}  // namespace dotlight::light
