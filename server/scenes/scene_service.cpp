#include "server/scenes/scene_service.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/memory.h"
#include "server/common/api_error.h"
#include "server/scenes/checks.h"
#include "server/scenes/state_edits.h"
#include "server/scenes/tunings.h"

namespace dotlight::scenes {
namespace {

constexpr std::chrono::milliseconds kUpdateInterval{500};
constexpr std::chrono::seconds kSleepFade{3};
/// The memory for pictures that no scene uses. A playlist will want its pictures again, so while
/// one plays they may take half of the budget instead.
constexpr std::size_t kCacheBytes = 4 * kMebibyte;

/// Returns a cue with the start time and the fade of a request.
v1::Cue CueOf(const auto& request) {
  v1::Cue cue;
  if (request.has_start_time()) *cue.mutable_start_time() = request.start_time();
  if constexpr (requires { request.fade_s(); }) {
    if (request.has_fade_s()) *cue.mutable_fade_s() = request.fade_s();
  }
  return cue;
}

template <typename Response>
Response WithWarning(const std::string& warning) {
  Response response;
  if (!warning.empty()) response.mutable_warning()->set_value(warning);
  return response;
}

}  // namespace

SceneService::SceneService(Parts parts)
    : parts_(std::move(parts)),
      store_(parts_.folder, parts_.clock),
      state_(store_.Load()),
      context_{std::move(parts_.config), parts_.library.contents(), PalettesOf(state_),
               &parts_.loader},
      scene_clock_(context_, parts_.clock, parts_.system_now),
      playback_(context_, scene_clock_, parts_.loop, state_, store_) {
  playback_.Resume();
  // The saved brightness is newer than that of the saved preset. A playlist starts over.
  if (state_.playlist().empty()) playback_.TakeStartedPreset();
  Update();
  ApplyLight({}, /*wake=*/false, /*hurries=*/true);
  // Nothing has been shown yet, so there is nothing to fade from.
  playback_.SkipTransition();
}

Loads SceneService::Prepare(std::shared_ptr<const config::Config> config,
                            library::Library::Snapshot library) {
  const std::scoped_lock lock(mutex_);
  const SceneContext next{std::move(config), std::move(library), context_.palettes, &parts_.loader};
  return SceneBuilder(next).Request(playback_.scene(), OnError::kReport);
}

void SceneService::Reconfigure(std::shared_ptr<const config::Config> config) {
  const auto before = std::exchange(context_.config, std::move(config));
  context_.library = parts_.library.contents();
  playback_.Reconfigure(*before);
  ++revision_;
  UpdateSummary();
}

Duration SceneService::Update() {
  // Updates fall on the half seconds of the system clock, so that the schedule acts on time.
  TimePoint next = parts_.clock.Now() + kUpdateInterval -
                   parts_.system_now().time_since_epoch() % kUpdateInterval;
  std::unique_lock lock(mutex_);
  FollowLibrary();
  const std::time_t second = std::chrono::system_clock::to_time_t(parts_.system_now());
  if (std::exchange(schedule_checked_at_, second) != second) {
    // The host's time zone may have changed.
    tzset();
    UpdateSleepTimer(second);
    UpdateSchedule(second);
  }
  const bool had_cue = state_.has_cue();
  if (const auto pause = playback_.Update(UtcOffset(second)))
    next = std::min(next, parts_.clock.Now() + *pause);
  if (had_cue && !state_.has_cue()) MarkPlayed(last_cued_);
  TakePresetBrightness();
  UpdateSummary();
  const bool playlist = !state_.playlist().empty();
  lock.unlock();

  parts_.loader.TrimCache(playlist ? parts_.loader.workers().budget.limit() / 2 : kCacheBytes);
  store_.FlushIfSettled();
  return next - parts_.clock.Now();
}

void SceneService::Describe(v1::GetStatusResponse& status) const {
  const std::scoped_lock lock(summary_mutex_);
  status.MergeFrom(summary_);
}

v1::GetScenesResponse SceneService::GetScenes(const v1::GetScenesRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  v1::GetScenesResponse scenes;
  *scenes.mutable_scene() = playback_.scene();
  scenes.set_preset(playback_.preset());
  scenes.set_playlist(state_.playlist());
  *scenes.mutable_presets() = state_.presets();
  *scenes.mutable_playlists() = state_.playlists();
  *scenes.mutable_schedule() = state_.schedule();
  if (state_.has_cue()) *scenes.mutable_cue() = state_.cue();
  if (state_.has_choice_time()) *scenes.mutable_choice_time() = state_.choice_time();
  DescribeSchedule(state_, parts_.system_now(), *context_.config, scenes);

  // The idle effect and a deleted preset were never chosen, but they may be wanted again too.
  State remembered;
  *remembered.mutable_tunings() = state_.tunings();
  *remembered.mutable_recent_scenes() = state_.recent_scenes();
  if (playback_.preset().empty()) Remember(playback_.scene(), remembered);
  DropOutdatedTunings(context_, remembered);
  scenes.mutable_tunings()->Swap(remembered.mutable_tunings());
  scenes.mutable_recent_scenes()->Swap(remembered.mutable_recent_scenes());
  return scenes;
}

v1::SetEffectResponse SceneService::SetEffect(const v1::SetEffectRequest& request) {
  v1::SetSceneRequest scene_request;
  v1::Layer& layer = *scene_request.mutable_scene()->add_layers();
  layer.set_effect(request.name());
  *layer.mutable_parameters() = request.parameters();
  if (request.has_speed()) *layer.mutable_speed() = request.speed();
  if (request.has_fade_s()) *scene_request.mutable_fade_s() = request.fade_s();
  if (request.has_start_time()) *scene_request.mutable_start_time() = request.start_time();
  scene_request.set_transient(request.transient());
  return WithWarning<v1::SetEffectResponse>(Play(scene_request, kUntilLoaded));
}

v1::SetSceneResponse SceneService::SetScene(const v1::SetSceneRequest& request) {
  return WithWarning<v1::SetSceneResponse>(Play(request, kUntilLoaded));
}

v1::PlayPresetResponse SceneService::PlayPreset(const v1::PlayPresetRequest& request) {
  return WithWarning<v1::PlayPresetResponse>(Play(request, kUntilLoaded));
}

v1::PlayPlaylistResponse SceneService::PlayPlaylist(const v1::PlayPlaylistRequest& request) {
  Play(request, kUntilLoaded);
  return {};
}

std::string SceneService::Play(const v1::SetSceneRequest& request, Duration patience) {
  const auto make_cue = [&](const State& /*state*/) {
    if (!request.has_scene()) Refuse("'scene' is missing; one with no layers is black");
    v1::Cue cue = CueOf(request);
    *cue.mutable_scene() = request.scene();
    return cue;
  };
  return Choose(make_cue, request.transient(), patience);
}

std::string SceneService::Play(const v1::PlayPresetRequest& request, Duration patience) {
  const auto make_cue = [&](const State& state) {
    v1::Cue cue = CueOf(request);
    *cue.mutable_scene() = FindMessage(state.presets(), "preset", request.name()).scene();
    cue.set_preset(request.name());
    return cue;
  };
  return Choose(make_cue, request.transient(), patience);
}

std::string SceneService::Play(const v1::PlayPlaylistRequest& request, Duration patience) {
  const auto make_cue = [&](const State& state) {
    v1::Cue cue = CueOf(request);
    cue.set_playlist(FindMessage(state.playlists(), "playlist", request.name()).name());
    return cue;
  };
  return Choose(make_cue, request.transient(), patience);
}

SceneService::State SceneService::StateForBackup() const {
  const std::scoped_lock lock(mutex_);
  State copy = state_;
  copy.clear_cue();
  copy.clear_off_time();
  return copy;
}

void SceneService::Restore(const State& restored) {
  const auto replace = [&](State& state) -> Action {
    state = restored;
    // The entries that were due since the backup was made must not all act now.
    state.set_schedule_followed_until(std::chrono::system_clock::to_time_t(parts_.system_now()));
    return [&] {
      MarkPlayed(++choices_);
      context_.palettes = PalettesOf(state_);
      playback_.Resume();
      if (state_.playlist().empty()) playback_.TakeStartedPreset();
      ApplyLight(context_.config->scene_fade);
    };
  };
  Change(false, replace, LockChoices());
}

config::Palettes SceneService::UserPalettes() const {
  const std::scoped_lock lock(mutex_);
  return context_.palettes;
}

std::unique_lock<std::mutex> SceneService::LockUnused(const std::string& name,
                                                      const std::string& (v1::Layer::*content)()
                                                          const) {
  std::unique_lock choosing(choosing_mutex_);
  const std::scoped_lock lock(mutex_);
  CheckContentUnused(name, content, state_, playback_.scene());
  return choosing;
}

// Choices take effect as if each had been quick. So a choice that is overtaken while it loads
// counts as made, and as replaced by the later one.
std::string SceneService::Choose(const std::function<v1::Cue(const State&)>& make_cue,
                                 bool transient, Duration patience) {
  const std::uint64_t choice = ++choices_;
  v1::Scene first;
  // A playlist is played even if one of its entries cannot be.
  OnError on_error{};
  WithApiErrors([&] {
    const std::scoped_lock lock(mutex_);
    const v1::Cue cue = make_cue(state_);
    Check(cue, state_);
    first = FirstScene(cue, state_);
    on_error = cue.playlist().empty() ? OnError::kThrow : OnError::kReport;
  });
  const Loads loads = LoadScene(first, on_error, patience, choice);

  std::string warning;
  const auto accept = [&](State& state) -> Action {
    const v1::Cue cue = make_cue(state);
    std::ignore = SceneBuilder(context_).Request(cue.scene(), OnError::kThrow);
    warning = SceneBuilder(context_).WarningOf(cue.scene());
    const bool due = playback_.IsDue(cue);
    if (choice < last_played_ || (!due && choice < last_cued_)) return nullptr;
    if (playback_.preset().empty()) Remember(playback_.scene(), state);
    if (cue.preset().empty() && cue.playlist().empty()) Remember(cue.scene(), state);
    if (!due) {
      *state.mutable_cue() = cue;
      return [&] { last_cued_ = choice; };
    }
    if (choice > last_cued_) state.clear_cue();
    // `Playback::Start` also sets the scene, but `Change` checks the size of the state before that.
    if (cue.playlist().empty()) *state.mutable_scene() = cue.scene();
    return [&, cue] {
      MarkPlayed(choice);
      playback_.Start(cue);
    };
  };
  Change(transient, accept, LockChoices());
  return warning;
}

Loads SceneService::LoadScene(const v1::Scene& scene, OnError on_error, Duration patience,
                              std::uint64_t choice) {
  const TimePoint deadline = std::chrono::steady_clock::now() + patience;
  const std::stop_token stop = parts_.slow_calls.token();
  const auto library = parts_.library.Refresh();
  std::unique_lock lock(mutex_);
  SceneContext context = context_;
  lock.unlock();
  context.library = library;

  Loads loads = SceneBuilder(context).Request(scene, on_error);
  const auto overtaken = [&] { return last_played_ > choice; };
  if (!parts_.loader.Wait(loads, stop, deadline, overtaken)) SlowCalls::ThrowIfStopped(stop);
  return loads;
}

void SceneService::Change(bool transient, const std::function<Action(State&)>& edit,
                          std::unique_lock<std::mutex> choosing) {
  {
    const std::unique_lock released_with_mutex = std::move(choosing);
    const std::scoped_lock lock(mutex_);
    FollowLibrary();
    State next = state_;
    Action action;
    WithApiErrors([&] { action = edit(next); });
    if (next.ByteSizeLong() > state_.ByteSizeLong()) SceneStore::CheckFits(next);
    state_ = std::move(next);
    if (action) action();
    TakePresetBrightness();
    playback_.LoadUpcoming();
    ++revision_;
    store_.Submit(state_);
    UpdateSummary();
  }
  parts_.loader.changes().Notify();
  if (const std::error_code error = transient ? std::error_code() : store_.Flush()) {
    throw ApiError(ErrorCode::kInternal,
                   "the change has taken effect, but could not be saved: " + error.message());
  }
}

void SceneService::MarkPlayed(std::uint64_t choice) {
  last_played_ = std::max(last_played_.load(), choice);
  parts_.loader.changes().Notify();
}

void SceneService::FollowLibrary() {
  const auto before = std::exchange(context_.library, parts_.library.contents());
  const auto read = std::ranges::count_if(
      context_.library->scripts, [](const auto& entry) { return entry.second.load->done(); });
  if (std::exchange(scripts_read_, read) == read && before == context_.library) return;
  playback_.Rebuild();
  ++revision_;
}

void SceneService::UpdateSchedule(std::time_t now) {
  const auto result = ApplySchedule(state_, now, *context_.config);
  if (!result) return;
  ApplyLight(context_.config->scene_fade, result->switches_on);
  if (result->cue) {
    MarkPlayed(++choices_);
    playback_.Start(*result->cue);
  }
  if (result->brightness_settled) playback_.TakeStartedPreset();
  ++revision_;
  store_.Submit(state_);
}

void SceneService::UpdateSleepTimer(std::time_t now) {
  if (!state_.has_off_time() || parts_.system_now() < TimeOf(state_.off_time())) return;
  // After a restart, the entries that were missed before the timer's end must act before it.
  UpdateSchedule(std::min<std::time_t>(state_.off_time().seconds(), now));
  SetLight(state_, false, std::nullopt);
  ApplyLight(kSleepFade);
  store_.Submit(state_);
}

// The change is not submitted, so that a playlist writes nothing while it runs.
void SceneService::TakePresetBrightness() {
  const auto started = playback_.TakeStartedPreset();
  if (!started) return;
  for (const v1::Preset& preset : state_.presets()) {
    if (preset.name() != started->name || !preset.has_brightness()) continue;
    TakeBrightness(preset, state_);
    ApplyLight(started->fade);
  }
}

void SceneService::ApplyLight(Duration fade, bool wake, bool hurries) const {
  LightLevel light = LightLevelOf(state_);
  light.fade = fade;
  light.wake = wake;
  light.hurries = hurries;
  parts_.set_light(light);
}

void SceneService::UpdateSummary() {
  v1::GetStatusResponse summary;
  for (const v1::Layer& layer : playback_.scene().layers()) {
    if (!layer.has_live()) summary.set_effect(layer.has_media() ? layer.media() : layer.effect());
  }
  summary.set_catalog_revision(revision_ + playback_.revision());
  summary.set_lit_brightness(LitBrightness(state_));
  if (state_.has_off_time()) *summary.mutable_off_time() = state_.off_time();
  summary.set_scene_loading(playback_.loading());
  summary.set_preset(playback_.preset());
  summary.set_playlist(state_.playlist());
  std::vector<std::string> problems = playback_.Problems();
  if (LacksLocation(state_.schedule(), *context_.config)) problems.emplace_back(kNoLocation);
  for (const std::string& problem : problems) {
    summary.add_scene_problems(problem);
    // A playlist meets the same problem in every cycle, so each problem is logged only once.
    if (logged_problems_.size() < kMaxListSize && logged_problems_.insert(problem).second)
      spdlog::error("{}", problem);
  }
  const std::scoped_lock lock(summary_mutex_);
  summary_ = std::move(summary);
}

}  // namespace dotlight::scenes
