#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <memory>
#include <set>
#include <string>

#include "base/change_signal.h"
#include "server/chips/chip_service.h"
#include "server/library/library.h"
#include "server/light/change.h"
#include "server/light/store.h"

namespace dotlight::light {

/// Holds the light's state, makes every change to it, and has the scene, the chips and the disk
/// follow. It lives on the event loop and never waits.
class Owner {
 public:
  /// The references must outlive the owner.
  struct Parts {
    const Clock& clock;
    std::function<SystemTime()> system_now;
    Store& store;
    loading::Loader& loader;
    const library::Library& library;
    frame::FrameLoop& frames;
    chips::ChipService& chips;
  };

  /// Loads the saved state, applies the schedule entries that were missed while the daemon was not
  /// running, and starts to play. It does not wait for files to load.
  Owner(std::shared_ptr<const config::Config> config, Parts parts);

  struct Outcome {
    scenes::Loads awaited;  ///< If there are any, the change has not been made.
    std::string warning;
  };

  /// Numbers a change if it has no number yet, and makes it. A refusal changes nothing. With
  /// `may_wait`, a change whose files are still loading is only checked, and must be made again.
  /// Without it, a fault in such a file becomes a problem of the scene.
  Outcome Make(Change& change, bool may_wait = false);

  /// Does what has become due, and shows what has loaded. Returns the time until the next call. It
  /// must also be called after the loader's signal or `changes`, after a step of the clock, and
  /// when `zone` is no longer the host's.
  Duration Update();

  /// Switches to a new configuration. The scene keeps playing.
  void Reconfigure(std::shared_ptr<const config::Config> config);

  /// Frees the pictures that nothing is likely to play.
  void TrimCache() const;

  /// Refuses if anything uses the script or the media file of `content`. Otherwise no change may
  /// start to use it until `EndDeleting`.
  void BeginDeleting(const v1::Layer& content);
  void EndDeleting(const v1::Layer& content);

  [[nodiscard]] const State& state() const { return *state_; }
  [[nodiscard]] const scenes::SceneContext& context() const { return context_; }
  [[nodiscard]] const cctz::time_zone& zone() const { return zone_; }
  /// Returns why the scene shows nothing because its layers have failed, or else an empty text.
  [[nodiscard]] std::string SceneFailure() const { return switcher_.TotalFailure(); }

  /// Adds what plays, its problems, the lit brightness and the revisions to a status.
  void Describe(v1::GetStatusResponse& status) const;
  [[nodiscard]] v1::GetScenesResponse GetScenes(const v1::GetScenesRequest& request) const;
  [[nodiscard]] v1::ListPalettesResponse ListPalettes(const v1::ListPalettesRequest& request) const;

  // Any thread may call the next three methods.

  std::uint64_t NextNumber() { return ++last_number_; }

  /// Returns whether a later change has chosen what plays. That notifies the loader's signal.
  [[nodiscard]] bool Overtaken(const Change& change) const { return change.number < scene_set_by_; }
  /// Returns the signal that is notified whenever the state has changed.
  [[nodiscard]] const ChangeSignal& changes() const { return changes_; }

 private:
  [[nodiscard]] Clocks Now() const;
  [[nodiscard]] TimePassed Passed() const;
  [[nodiscard]] std::vector<std::string> Problems() const;

  /// Checks the scene that a change starts to use, if there is one, and starts to load it.
  [[nodiscard]] Outcome Load(const Change& change) const;
  void Commit(State next);
  void FollowLibrary();
  void LoadUpcoming();
  void UpdateScene();

  Parts parts_;
  cctz::time_zone zone_ = HostTimeZone();
  /// The store shares the state until it is written, so a state is replaced and never changed.
  std::shared_ptr<const State> state_ = std::make_shared<State>();
  scenes::SceneContext context_;
  scenes::SceneSwitcher switcher_{context_, parts_.frames};
  scenes::Loads upcoming_;
  std::list<v1::Layer> deleting_;

  std::atomic<std::uint64_t> last_number_ = 0;
  std::atomic<std::uint64_t> scene_set_by_ = 0;
  TimePoint entry_held_until_;
  std::ptrdiff_t scripts_read_ = 0;
  std::uint64_t library_revision_ = 0;
  std::set<std::string> logged_problems_;
  ChangeSignal changes_;
};

}  // namespace dotlight::light
