#pragma once

#include <atomic>
#include <cstdint>
#include <ctime>
#include <functional>
#include <mutex>
#include <set>
#include <string>

#include "dotlight/v1/controller.pb.h"
#include "server/common/slow_calls.h"
#include "server/library/library.h"
#include "server/library/library_user.h"
#include "server/scenes/playback.h"
#include "server/scenes/scene_store.h"

namespace dotlight::scenes {

/// Implements the API's methods about scenes, palettes, presets, playlists, the schedule and
/// brightness, and saves their state. A refusal throws `ApiError` and changes nothing. Any thread
/// may call the methods. Only a call that names a scene waits for files to load, and it holds no
/// lock meanwhile.
class SceneService final : public library::LibraryUser {
 public:
  /// The references must outlive the service.
  struct Parts {
    std::shared_ptr<const config::Config> config;
    Clock& clock;
    std::function<SystemTime()> system_now;
    const StateFolder& folder;
    const SlowCalls& slow_calls;
    loading::Loader& loader;
    library::Library& library;
    frame::FrameLoop& loop;
    std::function<void(double)> set_brightness;
  };

  /// Loads the saved state, applies the schedule entries that were missed while the daemon was not
  /// running, and starts to play. It does not wait for files to load.
  explicit SceneService(Parts parts);

  /// Starts to load what the scene will need with another configuration and library.
  [[nodiscard]] Loads Prepare(std::shared_ptr<const config::Config> config,
                              library::Library::Snapshot library);

  /// Returns the lock that `Reconfigure` needs. It also keeps the service from the frame loop.
  [[nodiscard]] std::unique_lock<std::mutex> Lock() { return std::unique_lock(mutex_); }
  /// Switches to a new configuration; see `Playback::Reconfigure`.
  void Reconfigure(std::shared_ptr<const config::Config> config);

  /// Advances playback and the schedule, shows what has loaded, and saves pending changes. Call it
  /// whenever the loader's signal is notified, and at the latest after the time that it returns.
  /// That is at most half a second, which is the length of the shortest playlist entry.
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

  // These three act as `SetScene`, `PlayPreset` and `PlayPlaylist`, but wait for files only for
  // `patience`. After that the scene is accepted, and any fault in a file becomes its problem.
  void Play(const v1::SetSceneRequest& request, Duration patience);
  void Play(const v1::PlayPresetRequest& request, Duration patience);
  void Play(const v1::PlayPlaylistRequest& request, Duration patience);

 private:
  using State = v1::SceneState;
  /// The work that remains after a change to the state has been accepted. An action may be null.
  using Action = std::function<void()>;

  std::unique_lock<std::mutex> LockUnusedScript(const std::string& name) override {
    return LockUnused(name, &v1::Layer::effect);
  }
  std::unique_lock<std::mutex> LockUnusedMedia(const std::string& name) override {
    return LockUnused(name, &v1::Layer::media);
  }
  [[nodiscard]] config::Palettes UserPalettes() const override;
  std::unique_lock<std::mutex> LockUnused(const std::string& name,
                                          const std::string& (v1::Layer::*content)() const);

  /// Makes a cue's scene or playlist the one that plays, now or at the cue's start time. `make_cue`
  /// is called before the files load, and again afterwards.
  void Choose(const std::function<v1::Cue(const State&)>& make_cue, bool transient,
              Duration patience);

  /// Checks a scene, and waits for its files. The wait ends early after `patience`, or once a
  /// choice with a number above `choice` has taken effect.
  [[nodiscard]] Loads LoadScene(const v1::Scene& scene, OnError on_error, Duration patience,
                                std::uint64_t choice = UINT64_MAX);

  /// Calls `edit` on a copy of the state. Unless `edit` throws, the copy replaces the state, the
  /// returned action runs, and the state is saved. The call waits for the disk unless the change is
  /// `transient`. `choosing` is released before that wait.
  void Change(bool transient, const std::function<Action(State&)>& edit,
              std::unique_lock<std::mutex> choosing = {});

  // The caller of the following methods holds the mutex.

  /// Records that a choice has taken effect, which ends the wait of any earlier one.
  void MarkPlayed(std::uint64_t choice);
  /// Brings what plays up to date with the library's files.
  void FollowLibrary();
  void UpdateSchedule(std::time_t now);
  void UpdateSummary();

  Parts parts_;
  SceneStore store_;

  /// This mutex is held while a scene is accepted, and while a file is deleted. So a file cannot go
  /// just as a scene starts to use it.
  std::mutex choosing_mutex_;
  /// Choices are numbered as they arrive, so that a slow one cannot replace a later one.
  std::atomic<std::uint64_t> choices_ = 0;
  std::atomic<std::uint64_t> last_played_ = 0;

  /// This mutex guards the members up to the next mutex. It is never held while a file is read.
  mutable std::mutex mutex_;
  std::uint64_t last_cued_ = 0;
  State state_;
  SceneContext context_;
  SceneClock scene_clock_;
  Playback playback_;
  std::ptrdiff_t scripts_read_ = 0;
  std::time_t schedule_checked_at_ = 0;
  std::set<std::string> logged_problems_;
  std::uint64_t revision_ = 0;

  /// The summary has its own mutex, so that the status waits for no change.
  mutable std::mutex summary_mutex_;
  v1::GetStatusResponse summary_;
};

}  // namespace dotlight::scenes
