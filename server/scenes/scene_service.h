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
#include "server/scenes/light_level.h"
#include "server/scenes/playback.h"
#include "server/scenes/scene_store.h"

namespace dotlight::scenes {

/// Owns the saved state and what plays, and implements the API's methods that choose a scene.
/// `CollectionService` and `LightService` make their changes through it. A refusal throws
/// `ApiError` and changes nothing. Any thread may call the methods. Only a call that names a scene
/// waits for files to load, and it holds no lock meanwhile.
class SceneService final : public library::LibraryUser {
 public:
  using State = v1::SceneState;
  /// The work that remains after a change to the state has been accepted. An action may be null.
  using Action = std::function<void()>;

  /// A time that is longer than any file can take to load.
  static constexpr Duration kUntilLoaded = std::chrono::hours(24);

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
    std::function<void(const LightLevel&)> set_light;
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

  v1::GetScenesResponse GetScenes(const v1::GetScenesRequest& request);
  v1::SetEffectResponse SetEffect(const v1::SetEffectRequest& request);
  v1::SetSceneResponse SetScene(const v1::SetSceneRequest& request);
  v1::PlayPresetResponse PlayPreset(const v1::PlayPresetRequest& request);
  v1::PlayPlaylistResponse PlayPlaylist(const v1::PlayPlaylistRequest& request);

  // These three act as `SetScene`, `PlayPreset` and `PlayPlaylist`, but wait for files only for
  // `patience`. After that the scene is accepted, and any fault in a file becomes its problem.
  std::string Play(const v1::SetSceneRequest& request, Duration patience);
  std::string Play(const v1::PlayPresetRequest& request, Duration patience);
  std::string Play(const v1::PlayPlaylistRequest& request, Duration patience);

  /// Returns the saved state, without what concerns only the next hours.
  [[nodiscard]] State StateForBackup() const;
  /// Replaces the whole state with one that `SceneStore::Parse` has checked, and plays it.
  void Restore(const State& restored);

  /// Checks a scene, and waits for its files. The wait ends early after `patience`, or once a
  /// choice with a number above `choice` has taken effect.
  [[nodiscard]] Loads LoadScene(const v1::Scene& scene, OnError on_error, Duration patience,
                                std::uint64_t choice = UINT64_MAX);

  /// Calls `edit` on a copy of the state. Unless `edit` throws, the copy replaces the state, the
  /// returned action runs, and the state is saved. The call waits for the disk unless the change is
  /// `transient`. `choosing` is released before that wait.
  void Change(bool transient, const std::function<Action(State&)>& edit,
              std::unique_lock<std::mutex> choosing = {});

  /// Returns the lock that a change must hold if it starts to use a file.
  [[nodiscard]] std::unique_lock<std::mutex> LockChoices() {
    return std::unique_lock(choosing_mutex_);
  }

  // The next methods may be called only from within a change, or with the lock from `Lock`.

  [[nodiscard]] const State& state() const { return state_; }
  SceneContext& context() { return context_; }
  Playback& playback() { return playback_; }
  [[nodiscard]] const SceneClock& clock() const { return scene_clock_; }
  /// Makes the chips follow the state's switch and brightness; see `LightLevel`.
  void ApplyLight(Duration fade, bool wake = false, bool hurries = false) const;

 private:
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
  std::string Choose(const std::function<v1::Cue(const State&)>& make_cue, bool transient,
                     Duration patience);

  // The caller of the following methods holds the mutex.

  /// Records that a choice has taken effect, which ends the wait of any earlier one.
  void MarkPlayed(std::uint64_t choice);
  /// Brings what plays up to date with the library's files.
  void FollowLibrary();
  void UpdateSchedule(std::time_t now);
  void UpdateSleepTimer(std::time_t now);
  /// Takes the brightness of the preset that playback has just started, if there is one.
  void TakePresetBrightness();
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
