#include "server/scenes/scene_service.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/library/catalog.h"
#include "server/scenes/checks.h"
#include "server/scenes/state_edits.h"

namespace dotlight::scenes {
namespace {

constexpr std::chrono::milliseconds kUpdateInterval{500};
/// This is a little less than `kUpdateInterval`, so that every regular update rescans, but the
/// extra updates for playlist entries do not add many rescans.
constexpr std::chrono::milliseconds kRescanInterval{400};

/// Returns a cue with the start time and the fade of a request.
v1::Cue CueOf(const auto& request) {
  v1::Cue cue;
  if (request.has_start_time()) *cue.mutable_start_time() = request.start_time();
  if constexpr (requires { request.fade_s(); }) {
    if (request.has_fade_s()) *cue.mutable_fade_s() = request.fade_s();
  }
  return cue;
}

}  // namespace

SceneService::SceneService(Parts parts)
    : parts_(std::move(parts)),
      scene_clock_(parts_.config, parts_.clock, parts_.system_now),
      store_(parts_.folder, parts_.clock),
      state_(store_.Load()),
      playback_(parts_.config, scene_clock_, parts_.library, parts_.loop, state_, store_) {
  if (state_.has_brightness()) parts_.set_brightness(state_.brightness().value());
  playback_.Resume();
  Update();
  // Nothing has been shown yet, so there is nothing to fade from.
  playback_.EndFade();
  playback_.Rebuild();
}

void SceneService::Reconfigure(const config::Config& before) {
  const std::scoped_lock lock(mutex_);
  playback_.Reconfigure(before);
  ++revision_;
  UpdateSummary();
}

Duration SceneService::Update() {
  // Updates fall on the half seconds of the system clock, so that the schedule acts on time.
  TimePoint next = parts_.clock.Now() + kUpdateInterval -
                   parts_.system_now().time_since_epoch() % kUpdateInterval;
  {
    const std::scoped_lock lock(mutex_);
    if (const TimePoint now = parts_.clock.Now(); now - rescanned_at_ >= kRescanInterval) {
      rescanned_at_ = now;
      // The host's time zone may have changed.
      tzset();
      RescanLibrary();
    }
    const std::time_t second = std::chrono::system_clock::to_time_t(parts_.system_now());
    if (std::exchange(schedule_checked_at_, second) != second) UpdateSchedule(second);
    if (const auto until_next_entry = playback_.Update(UtcOffset(second)))
      next = std::min(next, parts_.clock.Now() + *until_next_entry);
    UpdateSummary();
  }
  store_.FlushIfSettled();
  return next - parts_.clock.Now();
}

void SceneService::Describe(v1::GetStatusResponse& status) const {
  const std::scoped_lock lock(summary_mutex_);
  status.MergeFrom(summary_);
}

v1::SetBrightnessResponse SceneService::SetBrightness(const v1::SetBrightnessRequest& request) {
  Change(request.transient(), [&](State& state) {
    if (!request.has_brightness())
      Refuse("brightness must be a number from 0 to 1, but is missing");
    SetSavedBrightness(state, config::CheckFraction("brightness", request.brightness()));
    return [&] { parts_.set_brightness(request.brightness()); };
  });
  return {};
}

v1::ListPalettesResponse SceneService::ListPalettes(const v1::ListPalettesRequest& /*request*/) {
  v1::ListPalettesResponse list;
  for (const effects::NamedPalette& palette : effects::BuiltInPalettes())
    *list.add_built_in() = library::Describe(palette);
  const std::scoped_lock lock(mutex_);
  *list.mutable_own() = state_.palettes();
  return list;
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
  SetScene(scene_request);
  return {};
}

v1::SetSceneResponse SceneService::SetScene(const v1::SetSceneRequest& request) {
  Change(request.transient(), [&](State& state) {
    if (!request.has_scene()) Refuse("'scene' is missing; one with no layers is black");
    v1::Cue cue = CueOf(request);
    *cue.mutable_scene() = request.scene();
    return Choose(state, cue);
  });
  return {};
}

v1::SavePaletteResponse SceneService::SavePalette(const v1::SavePaletteRequest& request) {
  Change(false, [&](State& state) {
    Check(request.palette());
    Put(*state.mutable_palettes(), "palettes", request.palette());
    return [&] { playback_.Rebuild(); };
  });
  return {};
}

v1::DeletePaletteResponse SceneService::DeletePalette(const v1::DeletePaletteRequest& request) {
  Change(false, [&](State& state) {
    Remove(*state.mutable_palettes(), "palette", request.name());
    CheckPaletteUnused(request.name(), state, playback_.scene(), parts_.library);
    return nullptr;
  });
  return {};
}

v1::SavePresetResponse SceneService::SavePreset(const v1::SavePresetRequest& request) {
  Change(false, [&](State& state) {
    v1::Preset preset;
    preset.set_name(request.name());
    *preset.mutable_scene() = request.has_scene() ? request.scene() : playback_.scene();
    Put(*state.mutable_presets(), "presets", preset);
    RescanLibrary();
    if (request.has_scene()) playback_.CheckPlayable(preset.scene(), PalettesOf(state));
    return nullptr;
  });
  return {};
}

v1::DeletePresetResponse SceneService::DeletePreset(const v1::DeletePresetRequest& request) {
  Change(false, [&](State& state) {
    Remove(*state.mutable_presets(), "preset", request.name());
    CheckPresetUnused(request.name(), state);
    if (state.preset() == request.name()) state.clear_preset();
    if (state.cue().preset() == request.name()) state.mutable_cue()->clear_preset();
    return [&] { playback_.ForgetPreset(request.name()); };
  });
  return {};
}

v1::PlayPresetResponse SceneService::PlayPreset(const v1::PlayPresetRequest& request) {
  Change(request.transient(), [&](State& state) {
    v1::Cue cue = CueOf(request);
    *cue.mutable_scene() = FindMessage(state.presets(), "preset", request.name()).scene();
    cue.set_preset(request.name());
    return Choose(state, cue);
  });
  return {};
}

v1::SavePlaylistResponse SceneService::SavePlaylist(const v1::SavePlaylistRequest& request) {
  Change(false, [&](State& state) {
    Check(request.playlist(), state);
    Put(*state.mutable_playlists(), "playlists", request.playlist());
    return [&] {
      if (state_.playlist() == request.playlist().name()) playback_.RestartPlaylist();
    };
  });
  return {};
}

v1::DeletePlaylistResponse SceneService::DeletePlaylist(const v1::DeletePlaylistRequest& request) {
  Change(false, [&](State& state) {
    Remove(*state.mutable_playlists(), "playlist", request.name());
    CheckPlaylistUnused(request.name(), state);
    if (state.playlist() == request.name()) playback_.EndPlaylist(state);
    if (state.cue().playlist() == request.name()) state.clear_cue();
    return nullptr;
  });
  return {};
}

v1::PlayPlaylistResponse SceneService::PlayPlaylist(const v1::PlayPlaylistRequest& request) {
  Change(request.transient(), [&](State& state) {
    v1::Cue cue = CueOf(request);
    cue.set_playlist(FindMessage(state.playlists(), "playlist", request.name()).name());
    return Choose(state, cue);
  });
  return {};
}

v1::SetScheduleResponse SceneService::SetSchedule(const v1::SetScheduleRequest& request) {
  Change(false, [&](State& state) {
    CheckCount("entries", request.entries_size());
    for (const v1::ScheduleEntry& entry : request.entries()) Check(entry, state);
    *state.mutable_schedule() = request.entries();
    state.set_schedule_followed_until(std::chrono::system_clock::to_time_t(parts_.system_now()));
    return nullptr;
  });
  return {};
}

void SceneService::RescanLibrary() {
  if (!parts_.library.Rescan()) return;
  playback_.Rebuild();
  ++revision_;
}

void SceneService::CheckScriptUnused(const std::string& name) const {
  CheckContentUnused(name, &v1::Layer::effect, state_, playback_.scene());
}

void SceneService::CheckMediaUnused(const std::string& name) const {
  CheckContentUnused(name, &v1::Layer::media, state_, playback_.scene());
}

void SceneService::Change(bool transient, const std::function<Action(State&)>& edit) {
  {
    const std::scoped_lock lock(mutex_);
    State next = state_;
    Action action;
    WithApiErrors([&] { action = edit(next); });
    if (next.ByteSizeLong() > state_.ByteSizeLong()) SceneStore::CheckFits(next);
    state_ = std::move(next);
    if (action) action();
    ++revision_;
    store_.Submit(state_);
    UpdateSummary();
  }
  if (const std::error_code error = transient ? std::error_code() : store_.Flush()) {
    throw ApiError(ErrorCode::kInternal,
                   "the change has taken effect, but could not be saved: " + error.message());
  }
}

SceneService::Action SceneService::Choose(State& state, const v1::Cue& cue) {
  Check(cue, state);
  RescanLibrary();
  BuiltScene built = playback_.Build(cue, PalettesOf(state));
  if (!playback_.IsDue(cue)) {
    *state.mutable_cue() = cue;
    return [this, built = std::move(built)] { playback_.KeepForCue(built); };
  }
  state.clear_cue();
  // `Playback::Start` also sets the scene, but `Change` checks the size of the state before that.
  if (cue.playlist().empty()) *state.mutable_scene() = cue.scene();
  return [this, cue, built = std::move(built)] {
    playback_.KeepForCue(std::nullopt);
    playback_.Start(cue, built);
  };
}

void SceneService::UpdateSchedule(std::time_t now) {
  const auto result = ApplySchedule(state_, now, parts_.config.wall.has_value());
  if (!result) return;
  if (state_.has_brightness()) parts_.set_brightness(state_.brightness().value());
  if (result->cue) playback_.Start(*result->cue);
  store_.Submit(state_);
}

void SceneService::UpdateSummary() {
  v1::GetStatusResponse summary;
  for (const v1::Layer& layer : playback_.scene().layers()) {
    if (!layer.has_live()) summary.set_effect(layer.has_media() ? layer.media() : layer.effect());
  }
  summary.set_catalog_revision(revision_ + playback_.revision());
  const double lit = std::max(state_.brightness().value(), state_.lit_brightness());
  summary.set_lit_brightness(lit > 0 ? lit : 1);
  summary.set_preset(playback_.preset());
  summary.set_playlist(state_.playlist());
  for (const std::string& problem : playback_.Problems()) {
    summary.add_scene_problems(problem);
    // A playlist meets the same problem in every cycle, so each problem is logged only once.
    if (logged_problems_.size() < kMaxListSize && logged_problems_.insert(problem).second)
      spdlog::error("{}", problem);
  }
  const std::scoped_lock lock(summary_mutex_);
  summary_ = std::move(summary);
}

}  // namespace dotlight::scenes
