#include "server/light/playing.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "server/common/timestamp.h"
#include "server/light/checks.h"
#include "server/light/level.h"
#include "server/light/playlist_position.h"

namespace dotlight::light {
namespace {

using scenes::Origin;
using scenes::Transition;

/// A scene is handed to the frame loop ahead of its time, so that it starts on the exact tick.
constexpr Duration kCueLead = std::chrono::milliseconds(700);

Duration EntryLead(const Clocks& now) { return std::chrono::milliseconds(now.wall ? 100 : 0); }

/// Returns the origin of a cue or of the saved state. On a wall there is always an origin. On a
/// single host there is one only if the message has a start time.
std::optional<Origin> OriginOf(const auto& message, const Clocks& now) {
  if (!now.wall && !message.has_start_time()) return std::nullopt;
  // Protobuf reads a start time that is left out as the epoch.
  const SystemTime start = TimeOf(message.start_time());
  return Origin{now.ToSceneTime(start), !now.wall || start != SystemTime()};
}

/// Returns the origin of what the saved state plays. Only a wall keeps its origin.
std::optional<Origin> SavedOrigin(const Step& step) {
  return step.now.wall ? OriginOf(step.saved(), step.now) : std::nullopt;
}

const v1::Playlist& PlaylistOf(const v1::SceneState& saved) {
  return FindMessage(saved.playlists(), "playlist", saved.playlist());
}

// The origin is the same on all hosts of a wall, so they shuffle alike.
PlaylistPosition PositionOf(const State& state, Duration time) {
  return PositionAt(PlaylistOf(state.saved), time,
                    static_cast<std::uint64_t>(state.playlist.origin.time_since_epoch().count()));
}

v1::Scene IdleScene(const config::Config& config) {
  v1::Scene scene;
  v1::Layer& layer = *scene.add_layers();
  layer.set_effect(std::string(config.idle->name));
  for (const auto& [name, text] : config.idle_arguments)
    (*layer.mutable_parameters())[name].set_string_value(text);
  return scene;
}

void Play(const Step& step, State::Playing playing) {
  // A dark light has nothing to fade from. If it comes on slowly, the old scene must not show.
  if (step.state.BrightnessAt(step.now.steady) == 0) playing.transition.fade = {};
  step.state.playing = std::move(playing);
  ++step.state.counts.starts;
  ++step.state.counts.catalog;
}

/// Plays a scene that may come from a preset. A preset starts from its beginning, and brings its
/// brightness.
void PlayChosen(const Step& step, const v1::Scene& scene, const std::string& preset,
                Transition transition) {
  transition.restart = !preset.empty();
  Play(step, {scene, preset, transition});
  const v1::Preset* saved = FindOrNull(step.saved().presets(), preset);
  if (saved != nullptr && saved->has_brightness())
    SetLitBrightness(step, saved->brightness().value(), transition.fade);
}

/// Starts the saved playlist at `origin`, or now if there is no origin.
void StartPlaylist(const Step& step, std::optional<Origin> origin) {
  // A playlist that plays once would be long over if it counted from the epoch, so it starts now.
  if (origin && !origin->stated && PlaylistOf(step.saved()).once()) {
    *step.saved().mutable_start_time() = ToTimestamp(step.now.system);
    origin = SavedOrigin(step);
  }
  step.state.playlist = {origin ? origin->time : step.now.scene(), TimePoint::min()};
  AdvancePlaylist(step);
}

}  // namespace

const v1::Scene& FirstScene(const v1::Cue& cue, const v1::SceneState& saved) {
  if (cue.playlist().empty()) return cue.scene();
  const v1::Playlist& playlist = FindMessage(saved.playlists(), "playlist", cue.playlist());
  return FindMessage(saved.presets(), "preset", playlist.entries(0).preset()).scene();
}

std::vector<const v1::Scene*> UpcomingScenes(const State& state) {
  const v1::SceneState& saved = state.saved;
  std::vector<const v1::Scene*> upcoming;
  if (saved.has_cue()) upcoming.push_back(&FirstScene(saved.cue(), saved));
  if (saved.playlist().empty()) return upcoming;
  const auto& next = PlaylistOf(saved).entries(PositionOf(state, state.playlist.entry_ends).entry);
  upcoming.push_back(&FindMessage(saved.presets(), "preset", next.preset()).scene());
  return upcoming;
}

Duration TimeUntil(const v1::Cue& cue, const Clocks& now) {
  return cue.has_start_time() ? TimeOf(cue.start_time()) - now.system - kCueLead : Duration();
}

Duration TimeUntilNextEntry(const State& state, const Clocks& now) {
  if (state.saved.playlist().empty()) return kNever;
  return state.playlist.origin + state.playlist.entry_ends - EntryLead(now) - now.scene();
}

void Start(const Step& step, const v1::Cue& cue) {
  v1::SceneState& saved = step.saved();
  const std::optional<Origin> origin = OriginOf(cue, step.now);
  const bool timed = cue.has_start_time();
  saved.clear_start_time();
  if (step.now.wall && timed) *saved.mutable_start_time() = cue.start_time();
  if (step.config().mqtt) {
    // The previous cue may have been started ahead of its time. This choice must not seem older.
    const SystemTime now = step.now.system;
    const SystemTime chosen = std::clamp(TimeOf(saved.choice_time()), now, now + kCueLead);
    *saved.mutable_choice_time() = timed ? cue.start_time() : ToTimestamp(chosen);
  }
  saved.set_playlist(cue.playlist());
  if (!cue.playlist().empty()) {
    StartPlaylist(step, origin);
    return;
  }
  *saved.mutable_scene() = cue.scene();
  saved.set_preset(cue.preset());
  PlayChosen(
      step, cue.scene(), cue.preset(),
      {origin && timed ? origin->time : step.now.scene(), FadeOf(cue, step.config()), origin});
}

// The saved brightness is newer than that of the saved preset, so it stays. A playlist starts over.
void Resume(const Step& step) {
  const v1::SceneState& saved = step.saved();
  if (saved.playlist().empty()) {
    Play(step, {saved.has_scene() ? saved.scene() : IdleScene(step.config()),
                saved.preset(),
                {.begin = step.now.scene(), .origin = SavedOrigin(step)}});
  } else {
    RestartPlaylist(step);
  }
  step.state.playing.transition.cut = true;
}

void PlayIfIdle(const Step& step) {
  if (step.saved().has_scene() || !step.saved().playlist().empty()) return;
  Play(step, {IdleScene(step.config()),
              "",
              {step.now.scene(), step.config().scene_fade, SavedOrigin(step)}});
}

void RetimeSceneFade(const Step& step, Duration fade) {
  const auto& [scene, preset, transition] = step.state.playing;
  if (step.now.scene() >= transition.begin + transition.fade) return;
  Play(step, {scene, preset, {step.now.scene(), fade, transition.origin}});
}

void RestartPlaylist(const Step& step) { StartPlaylist(step, SavedOrigin(step)); }

void EndPlaylist(const Step& step) {
  State& state = step.state;
  state.saved.clear_playlist();
  *state.saved.mutable_scene() = state.playing.scene;
  state.saved.set_preset(state.playing.preset);
  if (step.now.wall) {
    *state.saved.mutable_start_time() =
        ToTimestamp(SystemTime(state.playlist.entry_starts.time_since_epoch()));
  }
  ++state.counts.saves;
  ++state.counts.catalog;
}

// The entry follows from the time alone. So a playlist does not drift, and every host of a wall
// plays the same entry. A new entry is not saved, so that a playlist writes nothing while it runs.
void AdvancePlaylist(const Step& step) {
  if (step.saved().playlist().empty()) return;
  State::Progress& progress = step.state.playlist;
  const TimePoint now = step.now.scene();
  Duration time = now + EntryLead(step.now) - progress.origin;
  // A cue starts a playlist shortly before its origin. That must select the first entry, and not
  // the last entry of the cycle before.
  if (time < Duration() && time >= -kCueLead) time = {};
  const PlaylistPosition position = PositionOf(step.state, time);
  const TimePoint starts = progress.origin + position.starts;
  if (std::exchange(progress.entry_starts, starts) != starts) {
    progress.entry_ends = position.ends;
    const v1::PlaylistEntry& entry = PlaylistOf(step.saved()).entries(position.entry);
    PlayChosen(step, FindMessage(step.saved().presets(), "preset", entry.preset()).scene(),
               entry.preset(),
               {std::clamp(starts, now, now + kCueLead), FadeOf(entry, step.config()),
                step.now.wall ? std::optional(Origin{starts}) : std::nullopt});
  }
  if (time >= position.ends) EndPlaylist(step);
}

}  // namespace dotlight::light
