#include "server/control/scenes/director.h"

#include <spdlog/spdlog.h>

#include <cmath>
#include <utility>

#include "server/control/scenes/collections.h"

namespace dotlight::control {
namespace {

using namespace std::chrono_literals;

constexpr Duration kTickInterval = 500ms;
constexpr Duration kRefreshInterval = 400ms;

/// A clock that reads earlier than this, the start of 2026, has not been set.
constexpr std::time_t kFirstPlausible = 1'767'225'600;
/// The schedule may have run ahead on a clock that was wrong by more than this.
constexpr std::time_t kMaxSetback = 86'400;

Duration ToDuration(double seconds) { return std::chrono::round<Duration>(Seconds(seconds)); }

std::filesystem::path LibraryFolder(const config::Config& config, const StateFolder& state) {
  return config.library.empty() ? state.path() : config.library;
}

}  // namespace

Director::Director(Parts parts)
    : parts_(std::move(parts)),
      store_(parts_.folder, parts_.clock),
      state_(store_.Load()),
      library_(LibraryFolder(parts_.config, parts_.folder), parts_.config.canvas),
      stagehand_(parts_.config, library_, parts_.engine),
      uploads_(library_.media_folder(), parts_.config.canvas) {
  if (state_.has_brightness()) parts_.board.SetBrightness(state_.brightness().value());
  if (state_.playlist().empty()) {
    Play(state_.has_scene() ? state_.scene() : IdleScene(), state_.preset(), {});
  } else {
    PlayEntry(0, parts_.clock.Now());
  }
  Tick();
  // Nothing has been shown yet, so there is nothing to fade from.
  Play(scene_, preset_, {});
}

void Director::Reconfigure(const config::Config& before) {
  const config::Config& config = parts_.config;
  const std::scoped_lock lock(mutex_);
  if (before.library != config.library || before.canvas != config.canvas) {
    library_ = Library(LibraryFolder(config, parts_.folder), config.canvas);
    uploads_.StartOver(library_.media_folder(), config.canvas);
  }
  stagehand_.Refit(scene_, PalettesOf(state_), parts_.clock.Now());
  const bool idle = !state_.has_scene() && state_.playlist().empty();
  if (idle && (before.idle != config.idle || before.idle_arguments != config.idle_arguments))
    Play(IdleScene(), "", config.scene_fade);
  ++revision_;
  Summarize();
}

Duration Director::Tick() {
  // On the half second, so that the schedule acts on time.
  TimePoint next =
      parts_.clock.Now() + kTickInterval - parts_.system_now().time_since_epoch() % kTickInterval;
  {
    const std::scoped_lock lock(mutex_);
    const TimePoint now = parts_.clock.Now();
    if (now - refreshed_at_ >= kRefreshInterval) {
      refreshed_at_ = now;
      tzset();
      Reload();
    }
    const double since_1970 = Seconds(parts_.system_now().time_since_epoch()).count();
    const auto second = static_cast<std::time_t>(since_1970);
    if (std::exchange(scheduled_at_, second) != second) FollowSchedule(second);
    FollowPlaylist(now);
    if (!state_.playlist().empty()) next = std::min(next, entry_ends_);
    stagehand_.Tick(now, since_1970 + static_cast<double>(UtcOffset(second)));
    Summarize();
  }
  store_.Tick();
  uploads_.Tick(parts_.clock.Now());
  return next - parts_.clock.Now();
}

void Director::Describe(v1::GetStatusResponse& status) const {
  const std::scoped_lock lock(summary_mutex_);
  status.MergeFrom(summary_);
}

void Director::Change(bool transient, const std::function<std::function<void()>(State&)>& edit) {
  {
    const std::scoped_lock lock(mutex_);
    State next = state_;
    std::function<void()> act;
    Checked([&] { act = edit(next); });
    if (next.ByteSizeLong() > state_.ByteSizeLong()) SceneStore::CheckFits(next);
    state_ = std::move(next);
    if (act) act();
    ++revision_;
    store_.Offer(state_);
    Summarize();
  }
  if (const std::error_code error = transient ? std::error_code() : store_.Flush()) {
    throw ApiError(ErrorCode::kInternal,
                   "the change has taken effect, but could not be saved: " + error.message());
  }
}

std::function<void()> Director::Choose(State& state, const v1::Scene& scene,
                                       const std::string& preset, Duration fade) {
  Reload();
  auto built =
      stagehand_.Build(scene, PalettesOf(state), Stagehand::Occasion::kAsked, parts_.clock.Now());
  *state.mutable_scene() = scene;
  state.set_preset(preset);
  state.clear_playlist();
  return [this, built = std::move(built), fade] {
    scene_ = state_.scene();
    preset_ = state_.preset();
    stagehand_.Show(built, fade, parts_.clock.Now());
  };
}

void Director::Play(const v1::Scene& scene, const std::string& preset, Duration fade) {
  scene_ = scene;
  preset_ = preset;
  ++revision_;
  auto built =
      stagehand_.Build(scene_, PalettesOf(state_), Stagehand::Occasion::kKept, parts_.clock.Now());
  stagehand_.Show(std::move(built), fade, parts_.clock.Now());
}

void Director::PlayEntry(int index, TimePoint start) {
  const v1::PlaylistEntry& entry =
      Find(state_.playlists(), "playlist", state_.playlist()).entries(index);
  entry_ = index;
  entry_ends_ = start + ToDuration(entry.duration_s());
  Play(Find(state_.presets(), "preset", entry.preset()).scene(), entry.preset(),
       entry.has_fade_s() ? FadeOf(entry.fade_s()) : parts_.config.scene_fade);
}

void Director::Reload() {
  if (!library_.Refresh()) return;
  stagehand_.Refresh(scene_, PalettesOf(state_), parts_.clock.Now());
  ++revision_;
}

// Each entry starts when the last was due to end, so the playlist does not drift.
void Director::FollowPlaylist(TimePoint now) {
  if (state_.playlist().empty() || now < entry_ends_) return;
  const v1::Playlist& playlist = Find(state_.playlists(), "playlist", state_.playlist());
  if (entry_ + 1 < playlist.entries_size() || !playlist.once()) {
    PlayEntry((entry_ + 1) % playlist.entries_size(), now - entry_ends_ < 1s ? entry_ends_ : now);
    return;
  }
  state_.clear_playlist();
  *state_.mutable_scene() = scene_;
  state_.set_preset(preset_);
  store_.Offer(state_);
  ++revision_;
}

// Every entry that has passed since the last one that was obeyed acts, in order. So after a reboot
// or a step of the clock the light is as the schedule would have left it, and a choice made by hand
// stands until the next entry.
void Director::FollowSchedule(std::time_t now) {
  if (state_.schedule().empty() || now < kFirstPlausible) return;
  std::vector<WeeklyTime> times;
  for (const v1::ScheduleEntry& entry : state_.schedule()) times.push_back(Check(entry, state_));
  const std::time_t since = state_.schedule_followed_until();
  const std::vector<std::size_t> passed = Passed(times, since > now + kMaxSetback ? 0 : since, now);
  if (passed.empty()) return;

  const v1::ScheduleEntry* last = nullptr;
  for (const std::size_t index : passed) {
    const v1::ScheduleEntry& entry = state_.schedule(static_cast<int>(index));
    if (entry.has_brightness()) *state_.mutable_brightness() = entry.brightness();
    if (entry.has_preset() || entry.has_playlist()) last = &entry;
  }
  if (state_.has_brightness()) parts_.board.SetBrightness(state_.brightness().value());
  if (last != nullptr) state_.set_playlist(last->playlist());
  if (last != nullptr && last->has_playlist()) PlayEntry(0, parts_.clock.Now());
  if (last != nullptr && last->has_preset()) {
    *state_.mutable_scene() = Find(state_.presets(), "preset", last->preset()).scene();
    state_.set_preset(last->preset());
    Play(state_.scene(), state_.preset(), parts_.config.scene_fade);
  }
  state_.set_schedule_followed_until(now);
  store_.Offer(state_);
}

void Director::Summarize() {
  v1::GetStatusResponse summary;
  for (const v1::Layer& layer : scene_.layers()) {
    if (!layer.has_live()) summary.set_effect(layer.has_media() ? layer.media() : layer.effect());
  }
  summary.set_catalog_revision(revision_);
  summary.set_preset(preset_);
  summary.set_playlist(state_.playlist());
  for (const std::string& problem : stagehand_.Problems()) {
    summary.add_scene_problems(problem);
    // A playlist comes by the same one again and again.
    if (logged_.size() < kMaxKept && logged_.insert(problem).second) spdlog::error("{}", problem);
  }
  const std::scoped_lock lock(summary_mutex_);
  summary_ = std::move(summary);
}

v1::Scene Director::IdleScene() const {
  v1::Scene scene;
  v1::Layer& layer = *scene.add_layers();
  layer.set_effect(std::string(parts_.config.idle->name));
  for (const auto& [name, text] : parts_.config.idle_arguments)
    (*layer.mutable_parameters())[name].set_string_value(text);
  return scene;
}

}  // namespace dotlight::control
