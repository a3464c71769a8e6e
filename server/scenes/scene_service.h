#pragma once

#include <cstdint>
#include <ctime>
#include <functional>
#include <mutex>
#include <set>
#include <string>

#include "dotlight/v1/controller.pb.h"
#include "server/library/library_user.h"
#include "server/scenes/playback.h"
#include "server/scenes/scene_store.h"

namespace dotlight::scenes {

/// Implements the API's methods about scenes, palettes, presets, playlists, the schedule and
/// brightness, and saves their state. A refusal throws `ApiError` and changes nothing. Any thread
/// may call the methods.
class SceneService final : public library::LibraryUser {
 public:
  /// The references must outlive the service.
  struct Parts {
    const config::Config& config;
    Clock& clock;
    std::function<SystemTime()> system_now;
    const StateFolder& folder;
    library::Library& library;
    frame::FrameLoop& loop;
    std::function<void(double)> set_brightness;
  };

  /// Loads the saved state, applies the schedule entries that were missed while the daemon was not
  /// running, and starts to play.
  explicit SceneService(Parts parts);

  /// Applies the configuration that has replaced `before`; see `Playback::Reconfigure`.
  void Reconfigure(const config::Config& before);

  /// Advances playback and the schedule, rescans the library, and saves pending changes. Returns
  /// the time until the next call. That time is at most half a second, which is the length of the
  /// shortest playlist entry.
  Duration Update();

  /// Adds what plays, its problems, the lit brightness and the catalog's revision to a status.
  void Describe(v1::GetStatusResponse& status) const;

  v1::SetBrightnessResponse SetBrightness(const v1::SetBrightnessRequest& request);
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

 private:
  using State = v1::SceneState;
  /// The work that remains after a change to the state has been accepted. An action may be null.
  using Action = std::function<void()>;

  std::unique_lock<std::mutex> LockLibrary() override { return std::unique_lock(mutex_); }
  void RescanLibrary() override;
  void CheckScriptUnused(const std::string& name) const override;
  void CheckMediaUnused(const std::string& name) const override;
  [[nodiscard]] config::Palettes UserPalettes() const override { return PalettesOf(state_); }

  /// Calls `edit` on a copy of the state. Unless `edit` throws, the copy replaces the state, the
  /// returned action runs, and the state is saved. The call waits for the disk unless the change is
  /// `transient`.
  void Change(bool transient, const std::function<Action(State&)>& edit);

  // The caller of the following methods holds the mutex.

  /// Makes a cue's scene or playlist the one that plays, now or at the cue's start time.
  Action Choose(State& state, const v1::Cue& cue);
  void UpdateSchedule(std::time_t now);
  void UpdateSummary();

  Parts parts_;
  SceneClock scene_clock_;
  SceneStore store_;

  std::mutex mutex_;  ///< This mutex guards the library, and the members up to the next mutex.
  State state_;
  Playback playback_;
  TimePoint rescanned_at_;
  std::time_t schedule_checked_at_ = 0;
  std::set<std::string> logged_problems_;
  std::uint64_t revision_ = 0;

  /// The summary has its own mutex, so that the status does not wait while a picture loads.
  mutable std::mutex summary_mutex_;
  v1::GetStatusResponse summary_;
};

}  // namespace dotlight::scenes
