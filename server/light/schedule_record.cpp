#include "server/light/schedule_record.h"

#include <algorithm>

namespace dotlight::light {
namespace {

/// A clock that has run for this long without a step is taken to be right.
constexpr std::chrono::minutes kSettleTime{1};

std::optional<State::ChoiceTime>& ChoiceTimeOf(const Step& step, Part part) {
  return step.state.choice_times.at(static_cast<std::size_t>(part));
}

SystemTime Corrected(const State::ChoiceTime& choice, const State& state) {
  const SystemTime moved = choice.time + (choice.epoch - state.clock.epoch);
  return choice.saved_schedule ? std::min(moved, choice.time) : moved;
}

}  // namespace

v1::ScheduleRecord::Part& RecordOf(v1::SceneState& saved, Part part) {
  if (!saved.has_schedule_record()) ResetRecord(saved, saved.schedule_followed_until());
  v1::ScheduleRecord& record = *saved.mutable_schedule_record();
  if (part == Part::kScene) return *record.mutable_scene();
  return part == Part::kBrightness ? *record.mutable_brightness() : *record.mutable_power();
}

void ResetRecord(v1::SceneState& saved, std::time_t now) {
  saved.set_schedule_followed_until(now);
  saved.clear_schedule_record();
  if (saved.schedule().empty()) return;
  v1::ScheduleRecord& record = *saved.mutable_schedule_record();
  for (auto* part : {record.mutable_scene(), record.mutable_brightness(), record.mutable_power()})
    part->set_chosen_at(now);
}

void RestartSchedule(const Step& step) {
  ResetRecord(step.saved(), step.now.second());
  for (auto& choice : step.state.choice_times)
    choice = {step.now.system, step.state.clock.epoch, !choice || choice->saved_schedule};
}

void NoteChoice(const Step& step, Part part, Duration ago) {
  if (step.saved().schedule().empty()) return;
  const SystemTime time = step.now.system - ago;
  v1::ScheduleRecord::Part& record = RecordOf(step.saved(), part);
  record.Clear();
  record.set_chosen_at(std::chrono::system_clock::to_time_t(time));
  if (part == Part::kScene) step.saved().mutable_schedule_record()->clear_chosen_scene();
  step.saved().set_schedule_followed_until(record.chosen_at());
  ChoiceTimeOf(step, part) = {time, step.state.clock.epoch};
  // What is noted late fell due while the daemon was not running, so this clock has not timed it.
  if (ago > kSettleTime) ChoiceTimeOf(step, part).reset();
}

std::time_t ChosenAt(const Step& step, Part part) {
  const auto& choice = ChoiceTimeOf(step, part);
  return choice ? std::chrono::system_clock::to_time_t(Corrected(*choice, step.state))
                : RecordOf(step.saved(), part).chosen_at();
}

// Until the clock has settled, the later of the two readings is saved. If that one is wrong and the
// daemon restarts, the choice still stands. The earlier one would let old entries override it.
void RetimeChoices(const Step& step) {
  State& state = step.state;
  for (const Part part : kParts) {
    auto& choice = ChoiceTimeOf(step, part);
    if (!choice || state.saved.schedule().empty()) continue;
    const SystemTime corrected = Corrected(*choice, state);
    if (step.now.steady - state.clock.stepped_at >= kSettleTime)
      choice = {corrected, state.clock.epoch, choice->saved_schedule};
    const std::time_t time =
        std::chrono::system_clock::to_time_t(std::max(corrected, choice->time));
    if (RecordOf(state.saved, part).chosen_at() == time) continue;
    RecordOf(state.saved, part).set_chosen_at(time);
    ++state.counts.saves;
  }
}

}  // namespace dotlight::light
