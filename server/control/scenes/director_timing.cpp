// The director's side that follows the clocks: cues, playlists and the schedule.

#include <utility>

#include "server/control/describe.h"
#include "server/control/scenes/collections.h"
#include "server/control/scenes/director.h"

namespace dotlight::control {
namespace {

using namespace std::chrono_literals;

/// A scene is handed to the engine ahead of its time, so that it starts on the very tick. A cue's
/// lead is longer than any pause between two calls of `Tick`.
constexpr Duration kCueLead = 700ms;
constexpr Duration kWallEntryLead = 100ms;

/// A clock that reads earlier than this, the start of 2026, has not been set.
constexpr std::time_t kFirstPlausible = 1'767'225'600;
/// The schedule may have run ahead on a clock that was wrong by more than this.
constexpr std::time_t kMaxSetback = 86'400;

/// Times count from the start of the playlist.
struct PlaylistPlace {
  int entry = 0;
  Duration starts{};
  Duration ends{};
};

PlaylistPlace Locate(const v1::Playlist& playlist, Duration time) {
  const auto length = [&](int entry) {
    return std::chrono::round<Duration>(Seconds(playlist.entries(entry).duration_s()));
  };
  Duration pass{};
  for (int entry = 0; entry < playlist.entries_size(); ++entry) pass += length(entry);
  PlaylistPlace place;
  if (!playlist.once()) place.starts = time - (time % pass + pass) % pass;
  while (place.entry + 1 < playlist.entries_size() && time >= place.starts + length(place.entry))
    place.starts += length(place.entry++);
  place.ends = place.starts + length(place.entry);
  return place;
}

}  // namespace

TimePoint Director::Now() const {
  return parts_.config.wall ? StageTime(parts_.system_now()) : parts_.clock.Now();
}

TimePoint Director::StageTime(SystemTime time) const {
  if (parts_.config.wall) return TimePoint(time.time_since_epoch());
  return parts_.clock.Now() + (time - parts_.system_now());
}

std::optional<TimePoint> Director::WallOrigin() const {
  if (!parts_.config.wall) return std::nullopt;
  return state_.has_start_time() ? StageTime(TimeOf(state_.start_time())) : TimePoint();
}

bool Director::IsDue(const v1::Cue& cue) const {
  return !cue.has_start_time() || TimeOf(cue.start_time()) - parts_.system_now() <= kCueLead;
}

std::optional<TimePoint> Director::OriginOf(const v1::Cue& cue) const {
  if (cue.has_start_time()) return StageTime(TimeOf(cue.start_time()));
  return parts_.config.wall ? std::optional(TimePoint()) : std::nullopt;
}

void Director::Resume() {
  stagehand_.Clear();
  if (state_.playlist().empty()) {
    Play(state_.has_scene() ? state_.scene() : IdleScene(), state_.preset(),
         {.begin = Now(), .origin = WallOrigin()});
  } else {
    StartPlaylist(WallOrigin().value_or(Now()));
  }
}

void Director::Take(const v1::Cue& cue, std::optional<Stagehand::Built> built) {
  const std::optional<TimePoint> origin = OriginOf(cue);
  const bool timed = cue.has_start_time();
  const TimePoint start = origin && timed ? *origin : Now();
  state_.clear_start_time();
  if (parts_.config.wall && timed) *state_.mutable_start_time() = cue.start_time();
  if (parts_.config.mqtt) {
    // The last may have been taken ahead of its time.
    const SystemTime now = parts_.system_now();
    const SystemTime chosen = std::clamp(TimeOf(state_.choice_time()), now, now + kCueLead);
    *state_.mutable_choice_time() = timed ? cue.start_time() : ToTimestamp(chosen);
  }
  state_.set_playlist(cue.playlist());
  if (!cue.playlist().empty()) {
    StartPlaylist(origin.value_or(start));
    return;
  }
  *state_.mutable_scene() = cue.scene();
  state_.set_preset(cue.preset());
  Play(cue.scene(), cue.preset(),
       {start, cue.has_fade_s() ? FadeOf(cue.fade_s()) : parts_.config.scene_fade, origin},
       std::move(built));
}

void Director::FollowCue() {
  if (!state_.has_cue() || !IsDue(state_.cue())) return;
  const v1::Cue cue = state_.cue();
  state_.clear_cue();
  Take(cue, std::exchange(cue_built_, std::nullopt));
  store_.Offer(state_);
}

void Director::StartPlaylist(TimePoint origin) {
  // Counted from 1970, one that plays once would be over.
  if (origin == TimePoint() && Find(state_.playlists(), "playlist", state_.playlist()).once()) {
    *state_.mutable_start_time() = ToTimestamp(parts_.system_now());
    origin = StageTime(TimeOf(state_.start_time()));
  }
  playlist_origin_ = origin;
  entry_starts_ = TimePoint::min();
  FollowPlaylist();
}

// The entry follows from the time alone, so a playlist does not drift, and is the same on each host
// of a wall.
void Director::FollowPlaylist() {
  if (state_.playlist().empty()) return;
  const v1::Playlist& playlist = Find(state_.playlists(), "playlist", state_.playlist());
  const TimePoint now = Now();
  const Duration lead = parts_.config.wall ? kWallEntryLead : Duration();
  Duration time = now + lead - playlist_origin_;
  if (time < Duration() && time >= -kCueLead) time = {};

  const PlaylistPlace place = Locate(playlist, time);
  const TimePoint starts = playlist_origin_ + place.starts;
  entry_due_ = playlist_origin_ + place.ends - lead;
  if (std::exchange(entry_starts_, starts) != starts) {
    const v1::PlaylistEntry& entry = playlist.entries(place.entry);
    Play(Find(state_.presets(), "preset", entry.preset()).scene(), entry.preset(),
         {std::clamp(starts, now, now + kCueLead),
          entry.has_fade_s() ? FadeOf(entry.fade_s()) : parts_.config.scene_fade,
          parts_.config.wall ? std::optional(starts) : std::nullopt});
  }
  if (time < place.ends) return;
  EndPlaylist(state_);
  store_.Offer(state_);
  ++revision_;
}

void Director::EndPlaylist(State& state) const {
  state.clear_playlist();
  *state.mutable_scene() = scene_;
  state.set_preset(preset_);
  if (parts_.config.wall)
    *state.mutable_start_time() = ToTimestamp(SystemTime(entry_starts_.time_since_epoch()));
}

// Every entry that has passed since the last one that was obeyed acts, in order. So after a reboot
// or a step of the clock the light is as the schedule would have left it, and a choice made by hand
// stands until the next entry.
void Director::FollowSchedule(std::time_t now) {
  if (state_.schedule().empty() || now < kFirstPlausible) return;
  std::vector<WeeklyTime> times;
  for (const v1::ScheduleEntry& entry : state_.schedule()) times.push_back(Check(entry, state_));
  const std::time_t since = state_.schedule_followed_until();
  const auto passed = Passed(times, since > now + kMaxSetback ? 0 : since, now);
  if (passed.empty()) return;

  std::optional<v1::Cue> last;
  for (const auto& [moment, index] : passed) {
    const v1::ScheduleEntry& entry = state_.schedule(static_cast<int>(index));
    if (entry.has_brightness()) Dim(state_, entry.brightness().value());
    if (!entry.has_preset() && !entry.has_playlist()) continue;
    if (state_.cue().start_time().seconds() < moment) state_.clear_cue();
    v1::Cue& cue = last.emplace();
    cue.set_playlist(entry.playlist());
    cue.set_preset(entry.preset());
    if (entry.has_preset())
      *cue.mutable_scene() = Find(state_.presets(), "preset", entry.preset()).scene();
    if (parts_.config.wall) cue.mutable_start_time()->set_seconds(moment);
  }
  if (state_.has_brightness()) parts_.board.SetBrightness(state_.brightness().value());
  if (last) Take(*last);
  state_.set_schedule_followed_until(now);
  store_.Offer(state_);
}

}  // namespace dotlight::control
