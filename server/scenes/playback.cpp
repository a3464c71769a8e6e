#include "server/scenes/playback.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "server/common/timestamp.h"
#include "server/scenes/checks.h"
#include "server/scenes/playlist_position.h"
#include "server/scenes/state_edits.h"

namespace dotlight::scenes {
namespace {

/// A scene is handed to the frame loop ahead of its time, so that it starts on the exact tick. A
/// cue's lead is longer than any pause between two calls of `Update`.
constexpr std::chrono::milliseconds kCueLead{700};
constexpr std::chrono::milliseconds kWallEntryLead{100};
constexpr std::chrono::milliseconds kShortestEntry{500};
/// The time between two updates at the end of a fade, so that the old scene's memory is soon free.
constexpr std::chrono::milliseconds kSettlingInterval{100};

}  // namespace

Playback::Playback(const SceneContext& context, const SceneClock& clock, frame::FrameLoop& loop,
                   v1::SceneState& state, SceneStore& store)
    : context_(context), clock_(clock), state_(state), store_(store), switcher_(context, loop) {}

void Playback::Resume() {
  switcher_.Clear();
  if (state_.playlist().empty()) {
    Play(state_.has_scene() ? state_.scene() : IdleScene(), state_.preset(),
         {.begin = clock_.Now(), .origin = SavedOrigin()});
  } else {
    RestartPlaylist();
  }
  switcher_.StopWaiting(clock_.Now());
}

void Playback::Reconfigure(const config::Config& before) {
  // The scene that is fading out may not fit the new canvas.
  switcher_.EndFade();
  // Joining or leaving a wall changes what scene time counts from.
  if (before.wall.has_value() == config().wall.has_value()) {
    Rebuild();
  } else {
    Resume();
  }
  const bool idle = !state_.has_scene() && state_.playlist().empty();
  if (idle && (before.idle != config().idle || before.idle_arguments != config().idle_arguments))
    Play(IdleScene(), "", {clock_.Now(), config().scene_fade, SavedOrigin()});
}

void Playback::Rebuild() {
  switcher_.Rebuild(clock_.Now());
  LoadUpcoming();
}

void Playback::SkipTransition() {
  switcher_.StopWaiting(clock_.Now());
  switcher_.EndFade();
  Rebuild();
}

void Playback::LoadUpcoming() {
  const SceneBuilder builder(context_, loading::Wanted::kLater);
  Loads loads;
  const auto load = [&](const v1::Scene& scene) {
    std::ranges::move(builder.Request(scene, OnError::kReport), std::back_inserter(loads));
  };
  if (state_.has_cue()) load(FirstScene(state_.cue(), state_));
  if (!state_.playlist().empty()) {
    const v1::Playlist& playlist = FindMessage(state_.playlists(), "playlist", state_.playlist());
    const v1::PlaylistEntry& next =
        playlist.entries(PositionAt(playlist, entry_ends_, seed()).entry);
    load(FindMessage(state_.presets(), "preset", next.preset()).scene());
  }
  upcoming_ = std::move(loads);
}

bool Playback::IsDue(const v1::Cue& cue) const {
  return !cue.has_start_time() || TimeOf(cue.start_time()) - clock_.SystemNow() <= kCueLead;
}

void Playback::Start(const v1::Cue& cue) {
  const std::optional<Origin> origin = clock_.OriginOf(cue);
  const bool timed = cue.has_start_time();
  state_.clear_start_time();
  if (config().wall && timed) *state_.mutable_start_time() = cue.start_time();
  if (config().mqtt) {
    // The previous cue may have been started ahead of its time. This choice must not seem older.
    const SystemTime now = clock_.SystemNow();
    const SystemTime chosen = std::clamp(TimeOf(state_.choice_time()), now, now + kCueLead);
    *state_.mutable_choice_time() = timed ? cue.start_time() : ToTimestamp(chosen);
  }
  state_.set_playlist(cue.playlist());
  if (!cue.playlist().empty()) {
    StartPlaylist(origin);
    return;
  }
  *state_.mutable_scene() = cue.scene();
  state_.set_preset(cue.preset());
  Duration fade = cue.has_fade_s() ? FadeOf(cue.fade_s()) : config().scene_fade;
  // A dark light has nothing to fade from. If it comes on slowly, the old scene must not show.
  if (LightLevelOf(state_).brightness == 0) fade = {};
  Play(cue.scene(), cue.preset(), {origin && timed ? origin->time : clock_.Now(), fade, origin});
}

void Playback::EndPlaylist(v1::SceneState& state) const {
  state.clear_playlist();
  *state.mutable_scene() = scene_;
  state.set_preset(preset_);
  if (config().wall)
    *state.mutable_start_time() = ToTimestamp(SystemTime(entry_starts_.time_since_epoch()));
}

void Playback::RenamePreset(const std::string& name, const std::string& new_name) {
  if (preset_ == name) preset_ = new_name;
}

std::optional<Duration> Playback::Update(long utc_offset) {
  UpdateCue();
  // An entry that loads for longer than its time is still shown for a moment. Otherwise a playlist
  // of large pictures might never show any. The hosts of a wall must catch up at once.
  if (!loading() && clock_.Now() >= entry_held_until_) UpdatePlaylist();
  const bool was_loading = loading();
  switcher_.Update(clock_.Now(), {static_cast<double>(utc_offset), clock_.ToSceneTime({})});
  if (was_loading && !config().wall) entry_held_until_ = clock_.Now() + kShortestEntry;
  // The scene that plays has the first claim on memory.
  if (switcher_.short_of_memory()) upcoming_.clear();

  std::optional<Duration> pause;
  if (!state_.playlist().empty() && !loading())
    pause = std::max(next_entry_due_, entry_held_until_) - clock_.Now();
  if (switcher_.Settling(clock_.Now()))
    pause = std::min<Duration>(pause.value_or(kSettlingInterval), kSettlingInterval);
  return pause;
}

void Playback::Play(const v1::Scene& scene, const std::string& preset, Transition transition) {
  transition.restart = !preset.empty();
  if (transition.restart) started_ = {preset, transition.fade};
  scene_ = scene;
  preset_ = preset;
  ++revision_;
  switcher_.SwitchTo(scene_, transition, clock_.Now());
  LoadUpcoming();
}

v1::Scene Playback::IdleScene() const {
  v1::Scene scene;
  v1::Layer& layer = *scene.add_layers();
  layer.set_effect(std::string(config().idle->name));
  for (const auto& [name, text] : config().idle_arguments)
    (*layer.mutable_parameters())[name].set_string_value(text);
  return scene;
}

std::optional<Origin> Playback::SavedOrigin() const {
  return config().wall ? clock_.OriginOf(state_) : std::nullopt;
}

void Playback::UpdateCue() {
  if (!state_.has_cue() || !IsDue(state_.cue())) return;
  const v1::Cue cue = state_.cue();
  state_.clear_cue();
  Start(cue);
  store_.Submit(state_);
}

void Playback::StartPlaylist(std::optional<Origin> origin) {
  // A playlist that plays once would be long over if it counted from the epoch, so it starts now.
  if (origin && !origin->stated &&
      FindMessage(state_.playlists(), "playlist", state_.playlist()).once()) {
    *state_.mutable_start_time() = ToTimestamp(clock_.SystemNow());
    origin = SavedOrigin();
  }
  playlist_origin_ = origin ? origin->time : clock_.Now();
  entry_starts_ = TimePoint::min();
  entry_held_until_ = {};
  UpdatePlaylist();
}

// The entry follows from the time alone. So a playlist does not drift, and every host of a wall
// plays the same entry.
void Playback::UpdatePlaylist() {
  if (state_.playlist().empty()) return;
  const v1::Playlist& playlist = FindMessage(state_.playlists(), "playlist", state_.playlist());
  const TimePoint now = clock_.Now();
  const Duration lead = config().wall ? kWallEntryLead : Duration();
  Duration time = now + lead - playlist_origin_;
  // A cue starts a playlist shortly before its origin. That must select the first entry, and not
  // the last entry of the cycle before.
  if (time < Duration() && time >= -kCueLead) time = {};
  const PlaylistPosition position = PositionAt(playlist, time, seed());
  const TimePoint starts = playlist_origin_ + position.starts;
  next_entry_due_ = playlist_origin_ + position.ends - lead;
  if (std::exchange(entry_starts_, starts) != starts) {
    entry_ends_ = position.ends;
    const v1::PlaylistEntry& entry = playlist.entries(position.entry);
    Play(FindMessage(state_.presets(), "preset", entry.preset()).scene(), entry.preset(),
         {std::clamp(starts, now, now + kCueLead),
          entry.has_fade_s() ? FadeOf(entry.fade_s()) : config().scene_fade,
          config().wall ? std::optional(Origin{starts}) : std::nullopt});
  }
  if (time < position.ends) return;
  EndPlaylist(state_);
  store_.Submit(state_);
  ++revision_;
}

}  // namespace dotlight::scenes
