#include "server/light/change.h"

#include <algorithm>

#include "server/light/checks.h"
#include "server/light/choice.h"
#include "server/light/collection.h"
#include "server/light/level.h"
#include "server/light/playing.h"
#include "server/light/schedule.h"

namespace dotlight::light {
namespace {

constexpr std::chrono::seconds kSleepFade{3};

Duration TimeUntilOff(const v1::SceneState& saved, const Clocks& now) {
  return saved.has_off_time() ? TimeOf(saved.off_time()) - now.system : kNever;
}

Duration TimeUntilCue(const v1::SceneState& saved, const Clocks& now) {
  return saved.has_cue() ? TimeUntil(saved.cue(), now) : kNever;
}

// The choice comes first, so that the request's own brightness overrides that of a preset.
void Take(const Step& step, const v1::SetLightRequest& request) {
  const bool chooses = Choose(step, request);
  if (!SetLevelAndTimer(step, request, chooses) && !chooses)
    Refuse("the request needs 'on', 'brightness', 'sleep_s', 'color' or something to play");
  ++step.state.counts.saves;
}

void Take(const Step& step, const auto& edit) {
  Edit(step, edit);
  ++step.state.counts.saves;
  ++step.state.counts.catalog;
}

void Take(const Step& step, const TimePassed& passed) {
  State& state = step.state;
  if (TimeUntilOff(state.saved, step.now) <= Duration()) {
    // After a restart, the entries that were missed before the timer's end must act before it.
    FollowSchedule(step,
                   std::min<std::time_t>(state.saved.off_time().seconds(), step.now.second()));
    if (state.saved.has_off_time()) SetLevel(step, {false, std::nullopt, kSleepFade});
    ++state.counts.saves;
  }
  FollowSchedule(step, step.now.second());

  // A cue and a playlist were chosen earlier, so their brightness overtakes no change that waits.
  const Step earlier{state, state.set_by.lit, step.now, step.context};
  if (TimeUntilCue(state.saved, step.now) <= Duration()) {
    const v1::Cue cue = state.saved.cue();
    state.saved.clear_cue();
    state.set_by.scene = std::max(state.set_by.scene, state.set_by.cue);
    Start(earlier, cue);
    ++state.counts.saves;
  }
  if (!passed.holds_playlist) AdvancePlaylist(earlier);
}

// Nothing has been shown yet, so there is nothing to fade from.
void Take(const Step& step, const Started& /*started*/) {
  Resume(step);
  Take(step, TimePassed());
  step.state.fade = {};
  step.state.playing.transition.cut = true;
}

void Take(const Step& step, const Reconfigured& change) {
  const config::Config& before = *change.before;
  // Joining or leaving a wall changes what scene time counts from.
  if (before.wall.has_value() != step.now.wall) {
    Resume(step);
  } else if (before.idle != step.config().idle ||
             before.idle_arguments != step.config().idle_arguments) {
    PlayIfIdle(step);
  }
  ++step.state.counts.catalog;
}

void Take(const Step& step, const Restored& restored) {
  State& state = step.state;
  const std::uint64_t number = step.number;
  state.fade = {state.BrightnessAt(step.now.steady), step.now.steady, step.config().scene_fade};
  state.saved = restored.saved;
  // The entries that were due since the backup was made must not all act now.
  state.saved.set_schedule_followed_until(step.now.second());
  state.set_by = {number, number, number, number, number, number};
  Resume(step);
  ++state.counts.saves;
}

}  // namespace

State Apply(State state, const Change& change, const Clocks& now,
            const scenes::SceneContext& context) {
  const Step step{state, change.number, now, context};
  std::visit([&](const auto& what) { Take(step, what); }, change.what);
  return state;
}

Duration NextDue(const State& state, const TimePassed& passed, const Clocks& now,
                 const config::Config& config) {
  const auto entry = NextEntry(state.saved, now.second(), config);
  return std::min(
      {TimeUntilOff(state.saved, now), TimeUntilCue(state.saved, now),
       passed.holds_playlist ? kNever : TimeUntilNextEntry(state, now),
       entry ? std::chrono::system_clock::from_time_t(entry->first) - now.system : kNever});
}

}  // namespace dotlight::light
