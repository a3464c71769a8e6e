#include "server/light/change.h"

#include <algorithm>

#include "server/light/checks.h"
#include "server/light/choice.h"
#include "server/light/collection.h"
#include "server/light/level.h"
#include "server/light/playing.h"
#include "server/light/schedule.h"
#include "server/light/schedule_record.h"
#include "server/light/sleep_timer.h"

namespace dotlight::light {
namespace {

constexpr std::chrono::seconds kSleepFade{3};
/// The two clocks are not read at the same instant, so a smaller difference is not taken as a step.
constexpr std::chrono::milliseconds kSmallestStep{500};

void FollowClockSteps(const Step& step) {
  State::SystemClock& clock = step.state.clock;
  if (std::chrono::abs(step.now.epoch() - clock.epoch) > kSmallestStep) {
    clock = {step.now.epoch(), step.now.steady, true};
    if (step.saved().has_schedule_record())
      step.saved().set_schedule_followed_until(step.now.second());
    RetimeTimer(step);
    ++step.state.counts.catalog;
  }
  RetimeChoices(step);
}

Duration TimeUntilCue(const v1::SceneState& saved, const Clocks& now) {
  return saved.has_cue() ? TimeUntil(saved.cue(), now) : kNever;
}

// The choice comes first, so that the request's own brightness overrides that of a preset.
void Take(const Step& step, const v1::SetLightRequest& request) {
  const bool chooses = Choose(step, request);
  if (!SetLevelAndTimer(step, request, chooses) && !chooses)
    Refuse("the request needs 'on', 'brightness', 'sleep_s', 'color' or something to play");
  const State::Setters& set_by = step.state.set_by;
  if (set_by.scene == step.number) NoteChoice(step, Part::kScene);
  if (set_by.lit == step.number) NoteChoice(step, Part::kBrightness);
  if (set_by.dark == step.number || request.has_sleep_s())
    step.state.timer.wanted = step.saved().has_off_time();
  // Whoever sets the sleep timer wants the light to stay as it is until then.
  if (set_by.dark == step.number || request.sleep_s().value() > 0) NoteChoice(step, Part::kPower);
  ++step.state.counts.saves;
}

void Take(const Step& step, const auto& edit) {
  const std::time_t entry = LastBrightnessEntry(step);
  Edit(step, edit);
  // If a preset gains or loses a brightness, the entries that have already played it do not act
  // again.
  if (!std::is_same_v<decltype(edit), const v1::SetScheduleRequest&> &&
      LastBrightnessEntry(step) != entry)
    NoteChoice(step, Part::kBrightness);
  ++step.state.counts.saves;
  ++step.state.counts.catalog;
}

void Take(const Step& step, const TimePassed& passed) {
  State& state = step.state;
  if (const Duration left = TimeUntilOff(state, step.now); left <= Duration()) {
    // After a restart, the entries that were missed before the timer's end must act before it.
    FollowSchedule(step, std::chrono::system_clock::to_time_t(step.now.system + left));
    if (state.saved.has_off_time()) {
      SetLevel(step, {false, std::nullopt, kSleepFade});
      state.timer.wanted = false;
      NoteChoice(step, Part::kPower, -left);
    }
    ++state.counts.saves;
  }
  FollowSchedule(step, step.now.second());

  // A cue and a playlist were chosen earlier, so their brightness overtakes no change that waits.
  const Step earlier{state, state.set_by.lit, step.now, step.context};
  if (TimeUntilCue(state.saved, step.now) <= Duration()) {
    const v1::Cue cue = state.saved.cue();
    state.saved.clear_cue();
    state.set_by.scene = std::max(state.set_by.scene, state.set_by.cue);
    const double lit = state.level().lit;
    Start(earlier, cue);
    NoteChoice(step, Part::kScene);
    if (state.level().lit != lit) NoteChoice(step, Part::kBrightness);
    ++state.counts.saves;
  }
  if (!passed.holds_playlist) AdvancePlaylist(earlier);
}

// Nothing has been shown yet, so there is nothing to fade from.
void Take(const Step& step, const Started& /*started*/) {
  step.state.clock = {step.now.epoch(), step.now.steady};
  ResumeTimer(step);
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
  state.timer = {};
  state.choice_times = {};
  // The entries that were due since the backup was made must not all act now.
  RestartSchedule(step);
  state.set_by = {number, number, number, number, number, number};
  Resume(step);
  ++state.counts.saves;
}

}  // namespace

State Apply(State state, const Change& change, const Clocks& now,
            const scenes::SceneContext& context) {
  const Step step{state, change.number, now, context};
  if (!std::holds_alternative<Started>(change.what)) FollowClockSteps(step);
  std::visit([&](const auto& what) { Take(step, what); }, change.what);
  return state;
}

Duration NextDue(const State& state, const TimePassed& passed, const Clocks& now,
                 const config::Config& config) {
  const auto entry = NextEntry(state.saved, now, config);
  return std::min(
      {TimeUntilOff(state, now), TimeUntilCue(state.saved, now),
       passed.holds_playlist ? kNever : TimeUntilNextEntry(state, now),
       entry ? std::chrono::system_clock::from_time_t(entry->first) - now.system : kNever});
}

}  // namespace dotlight::light
