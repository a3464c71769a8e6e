#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "dotlight/v1/controller.pb.h"
#include "server/control/board_control.h"
#include "server/control/scenes/library.h"
#include "server/control/scenes/scene_store.h"
#include "server/control/scenes/stagehand.h"
#include "server/control/scenes/uploads.h"

namespace dotlight::control {

/// Decides what plays, and implements the methods about scenes and brightness, whose state it
/// saves. A refusal throws `ApiError` and changes nothing. Any thread may call.
class Director {
 public:
  using SystemTime = std::chrono::system_clock::time_point;

  /// All of these must outlive the director.
  struct Parts {
    const config::Config& config;
    hal::Clock& clock;
    std::function<SystemTime()> system_now;
    const StateFolder& folder;
    engine::Engine& engine;
    BoardControl& board;
  };

  /// Takes up what was saved, with what the schedule has passed since.
  explicit Director(Parts parts);

  /// See `Controller::Reconfigure`. What plays goes on, unless it is an `idle` that has changed.
  void Reconfigure(const config::Config& before);

  /// Moves playlists and the schedule on, reloads what has changed in the library, and saves. Gives
  /// the time until it is to be called again: half a second at most, which no playlist entry is
  /// under.
  Duration Tick();

  /// Sets the effect, preset, playlist, lit brightness, scene problems and the catalog's revision.
  void Describe(v1::GetStatusResponse& status) const;

  v1::SetBrightnessResponse SetBrightness(const v1::SetBrightnessRequest& request);
  v1::ListEffectsResponse ListEffects(const v1::ListEffectsRequest& request);
  v1::ListMediaResponse ListMedia(const v1::ListMediaRequest& request);
  v1::ListPalettesResponse ListPalettes(const v1::ListPalettesRequest& request);
  v1::GetScenesResponse GetScenes(const v1::GetScenesRequest& request);
  v1::SetEffectResponse SetEffect(const v1::SetEffectRequest& request);
  v1::SetSceneResponse SetScene(const v1::SetSceneRequest& request);
  v1::SavePaletteResponse SavePalette(const v1::SavePaletteRequest& request);
  v1::DeletePaletteResponse DeletePalette(const v1::DeletePaletteRequest& request);
  v1::SavePresetResponse SavePreset(const v1::SavePresetRequest& request);
  v1::DeletePresetResponse DeletePreset(const v1::DeletePresetRequest& request);
  v1::PlayPresetResponse PlayPreset(const v1::PlayPresetRequest& request);
  v1::SavePlaylistResponse SavePlaylist(const v1::SavePlaylistRequest& request);
  v1::DeletePlaylistResponse DeletePlaylist(const v1::DeletePlaylistRequest& request);
  v1::PlayPlaylistResponse PlayPlaylist(const v1::PlayPlaylistRequest& request);
  v1::SetScheduleResponse SetSchedule(const v1::SetScheduleRequest& request);
  v1::GetScriptResponse GetScript(const v1::GetScriptRequest& request);
  v1::SaveScriptResponse SaveScript(const v1::SaveScriptRequest& request);
  v1::DeleteScriptResponse DeleteScript(const v1::DeleteScriptRequest& request);
  v1::UploadMediaResponse UploadMedia(const v1::UploadMediaRequest& request);
  v1::DeleteMediaResponse DeleteMedia(const v1::DeleteMediaRequest& request);
  v1::PreviewEffectResponse PreviewEffect(const v1::PreviewEffectRequest& request);

 private:
  using State = v1::SceneState;

  /// Has `edit` change a copy of the state. If that is not refused, it takes effect and is saved.
  /// `edit` returns what is then to be done, or nothing.
  void Change(bool transient, const std::function<std::function<void()>(State&)>& edit);
  /// For `Change`: makes a scene or a playlist the one that plays, now or at its time.
  std::function<void()> Choose(State& state, const v1::Cue& cue);
  static void Dim(State& state, double brightness);

  // These are called with the mutex held.
  /// Builds the scene, unless that has been done.
  void Play(const v1::Scene& scene, const std::string& preset, Stagehand::Entrance entrance,
            std::optional<Stagehand::Built> built = {});
  void Reload();
  /// After a change to files, palettes or the configuration.
  void Refresh();
  void Summarize();
  [[nodiscard]] v1::Scene IdleScene() const;

  /// These two are in the stage's time; see `engine::Stage::shared`.
  [[nodiscard]] TimePoint Now() const;
  [[nodiscard]] TimePoint StageTime(SystemTime time) const;
  /// On a wall: when what plays started.
  [[nodiscard]] std::optional<TimePoint> WallOrigin() const;
  [[nodiscard]] bool IsDue(const v1::Cue& cue) const;
  /// That of a cue's `Stagehand::Entrance`.
  [[nodiscard]] std::optional<TimePoint> OriginOf(const v1::Cue& cue) const;
  /// Plays what the state says, afresh.
  void Resume();
  void Take(const v1::Cue& cue, std::optional<Stagehand::Built> built = {});
  void FollowCue();
  void StartPlaylist(TimePoint origin);
  void FollowPlaylist();
  /// Its last entry stays.
  void EndPlaylist(State& state) const;
  void FollowSchedule(std::time_t now);

  Parts parts_;
  SceneStore store_;

  std::mutex mutex_;  ///< Guards what follows.
  State state_;
  Library library_;
  Stagehand stagehand_;
  v1::Scene scene_;  ///< The one that plays. A playlist changes it, but not what is saved.
  std::string preset_;
  std::optional<Stagehand::Built> cue_built_;  ///< Unless what it was built from has changed.
  TimePoint playlist_origin_;
  TimePoint entry_starts_;
  TimePoint entry_due_;  ///< When the next is to be handed to the engine.
  TimePoint refreshed_at_;
  std::time_t scheduled_at_ = 0;
  std::set<std::string> logged_;
  std::uint64_t revision_ = 0;

  Uploads uploads_;

  mutable std::mutex summary_mutex_;  ///< Apart, so that the status does not wait while media load.
  v1::GetStatusResponse summary_;
};

}  // namespace dotlight::control
