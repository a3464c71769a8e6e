#include "server/light/schedule.h"

#include <vector>

#include "server/common/timestamp.h"
#include "server/light/checks.h"
#include "server/light/level.h"
#include "server/light/playing.h"
#include "server/light/schedule_record.h"
#include "server/light/sleep_timer.h"

namespace dotlight::light {
namespace {

/// A clock that reads earlier than this, the start of 2026, has not been set.
constexpr std::time_t kFirstPlausibleTime = 1'767'225'600;
/// A host without a battery boots with the time that it has last saved, which it does every hour.
/// So its clock may be up to about this far behind the saved state.
constexpr std::time_t kMaxBootLag = 7200;

/// Returns the brightness that an entry gives the light: its own, or that of what it plays.
std::optional<double> BrightnessOf(const v1::ScheduleEntry& entry, const v1::SceneState& saved) {
  if (entry.brightness().value() > 0) return entry.brightness().value();
  std::string name = entry.preset();
  if (const v1::Playlist* playlist = FindOrNull(saved.playlists(), entry.playlist()))
    name = playlist->entries(0).preset();
  const v1::Preset* preset = FindOrNull(saved.presets(), name);
  if (preset == nullptr || !preset->has_brightness()) return std::nullopt;
  return preset->brightness().value();
}

bool Sets(const v1::ScheduleEntry& entry, Part part, const v1::SceneState& saved) {
  if (part == Part::kScene) return entry.has_preset() || entry.has_playlist();
  if (part == Part::kPower) return entry.has_on() || entry.has_brightness();
  return BrightnessOf(entry, saved).has_value();
}

/// Who has the last word on one part of the light.
struct Setter {
  const v1::ScheduleEntry* entry = nullptr;  ///< This is null for the choice by hand.
  std::time_t moment = 0;
  std::uint32_t index = 0;
  bool due = false;  ///< Whether the light is not yet as this setter has it.
};

double BrightnessOf(const Setter& setter, const v1::SceneState& saved) {
  return setter.entry != nullptr ? BrightnessOf(*setter.entry, saved).value_or(1)
                                 : saved.schedule_record().chosen_brightness();
}

/// The entries that have occurred up to one moment.
class PastEntries {
 public:
  PastEntries(const Step& step, std::time_t until) : step_(step), until_(until) {
    std::vector<WeeklyTime> times;
    for (const auto& entry : step.saved().schedule()) times.push_back(Check(entry, step.saved()));
    latest_ = LatestOccurrences(times, until, {step.now.zone, step.config().location});
  }

  /// Returns the last entry that `matches`, and that has occurred since a part was chosen by hand.
  /// If that choice seems to lie ahead, the clock is wrong or was wrong. Then only the entries that
  /// this clock has reached by itself count.
  [[nodiscard]] Setter Last(Part part, const auto& matches) const {
    const std::time_t chosen = ChosenAt(step_, part);
    const std::time_t since = chosen > until_ ? step_.saved().schedule_followed_until() : chosen;
    Setter last;
    for (const auto& [moment, index] : latest_) {
      const v1::ScheduleEntry& entry = step_.saved().schedule(static_cast<int>(index));
      if (moment > since && matches(entry))
        last = {&entry, moment, static_cast<std::uint32_t>(index)};
    }
    return last;
  }

  [[nodiscard]] Setter SetterOf(Part part) const {
    Setter setter = Last(part, [&](const auto& entry) { return Sets(entry, part, step_.saved()); });
    const std::time_t chosen = ChosenAt(step_, part);
    const v1::ScheduleRecord::Part& record = RecordOf(step_.saved(), part);
    const std::time_t acted = record.scheduled_at();
    // An entry that follows the sun may have acted too long ago to be found, as in a polar night.
    const bool unknown = chosen > until_ || (acted > chosen && acted < until_ - kLookBackSeconds);
    const bool lags = !step_.state.clock.stepped && acted > until_ && acted - until_ <= kMaxBootLag;
    setter.due = (setter.moment != acted || setter.index != record.entry()) && !lags &&
                 (setter.entry != nullptr || !unknown);
    return setter;
  }

 private:
  const Step& step_;
  std::time_t until_;
  std::vector<Occurrence> latest_;
};

/// Gives up the time of a choice that lay far ahead, once the clock has reached it without being
/// corrected. That time was then the wrong one, and the entry that has acted since must stand.
void DropWrongChoiceTime(const Step& step, Part part, std::time_t until) {
  const State::SystemClock& clock = step.state.clock;
  const std::time_t first_reading = (clock.stepped_at - clock.epoch) / std::chrono::seconds(1);
  const std::time_t chosen = ChosenAt(step, part);
  v1::ScheduleRecord::Part& record = RecordOf(step.saved(), part);
  if (record.scheduled_at() == 0 || record.scheduled_at() >= chosen ||
      chosen <= first_reading + kMaxBootLag || chosen > until)
    return;
  record.set_chosen_at(record.scheduled_at() - 1);
  ++step.state.counts.saves;
}

/// Records who sets a part. The first entry after a choice by hand keeps that choice.
void Record(const Step& step, Part part, const Setter& setter) {
  v1::SceneState& saved = step.saved();
  const bool by_hand = RecordOf(saved, part).scheduled_at() == 0;
  RecordOf(saved, part).set_scheduled_at(setter.moment);
  RecordOf(saved, part).set_entry(setter.index);
  if (!by_hand) return;
  v1::ScheduleRecord& record = *saved.mutable_schedule_record();
  const Level level = step.state.level();
  if (part == Part::kScene) {
    v1::Cue& chosen = *record.mutable_chosen_scene() = v1::Cue();
    if (saved.has_scene()) *chosen.mutable_scene() = saved.scene();
    if (saved.has_start_time()) *chosen.mutable_start_time() = saved.start_time();
    chosen.set_preset(saved.preset());
    chosen.set_playlist(saved.playlist());
  } else if (part == Part::kBrightness) {
    record.set_chosen_brightness(level.lit);
  } else {
    record.set_chosen_dark(level.dark);
    record.set_chosen_off(level.switched_off);
  }
}

void PlayChosenAgain(const Step& step) {
  v1::SceneState& saved = step.saved();
  const v1::Cue chosen = saved.schedule_record().chosen_scene();
  saved.clear_scene();
  saved.clear_start_time();
  if (chosen.has_scene()) *saved.mutable_scene() = chosen.scene();
  if (chosen.has_start_time()) *saved.mutable_start_time() = chosen.start_time();
  saved.set_preset(chosen.preset());
  const bool deleted = FindOrNull(saved.playlists(), chosen.playlist()) == nullptr;
  saved.set_playlist(deleted ? "" : chosen.playlist());
  Resume(step);
}

void SetScene(const Step& step, const Setter& setter) {
  step.Claim(step.state.set_by.scene);
  if (setter.entry == nullptr) {
    PlayChosenAgain(step);
    return;
  }
  // An entry overrides a waiting cue whose start time was earlier than the entry's.
  if (step.saved().cue().start_time().seconds() < setter.moment) step.saved().clear_cue();
  v1::Cue cue = CueOfSaved(*setter.entry, step.saved());
  if (step.now.wall) cue.mutable_start_time()->set_seconds(setter.moment);
  Start(step, cue);
}

void SetPower(const Step& step, const Setter& setter) {
  const v1::ScheduleRecord& record = step.saved().schedule_record();
  LevelChange change{!record.chosen_off(), std::nullopt, step.config().scene_fade};
  bool dark = record.chosen_dark();
  if (const v1::ScheduleEntry* entry = setter.entry) {
    change.on = !entry->has_on() || entry->on().value();
    dark = entry->has_brightness() && entry->brightness().value() == 0;
  } else if (dark && !record.chosen_off()) {
    // A brightness of 0 alone would leave a light off that an entry has switched off.
    SetLevel(step, change);
  }
  if (dark) change.brightness = 0;
  if (SetLevel(step, change)) ++step.state.counts.wakes;
  if (setter.entry == nullptr) BringTimerBack(step);
}

}  // namespace

void FollowSchedule(const Step& step, std::time_t until) {
  v1::SceneState& saved = step.saved();
  if (until < kFirstPlausibleTime || saved.schedule().empty()) return;
  for (const Part part : kParts) DropWrongChoiceTime(step, part, until);
  const PastEntries past(step, until);
  const Setter scene = past.SetterOf(Part::kScene);
  const Setter brightness = past.SetterOf(Part::kBrightness);
  const Setter power = past.SetterOf(Part::kPower);
  const auto switches_off = [](const auto& entry) { return entry.has_on() && !entry.on().value(); };
  if (power.due && past.Last(Part::kPower, switches_off).entry != nullptr) SetTimer(step, 0);
  const bool any_due = scene.due || brightness.due || power.due;
  if (any_due || saved.schedule_followed_until() > until) saved.set_schedule_followed_until(until);
  if (!any_due) return;

  if (scene.due) Record(step, Part::kScene, scene);
  if (brightness.due) Record(step, Part::kBrightness, brightness);
  if (power.due) Record(step, Part::kPower, power);
  const double lit = step.state.level().lit;
  if (scene.due) SetScene(step, scene);
  // What has just started may have brought a brightness. That stays only if it has the last word.
  const bool brought = scene.due && brightness.due && scene.entry != nullptr &&
                       scene.entry == brightness.entry && scene.entry->brightness().value() == 0;
  if (!brought && (brightness.due || lit != step.state.level().lit)) {
    SetLitBrightness(step, brightness.due ? BrightnessOf(brightness, saved) : lit,
                     step.config().scene_fade);
  }
  if (power.due) SetPower(step, power);
  ++step.state.counts.saves;
  ++step.state.counts.catalog;
}

std::time_t LastBrightnessEntry(const Step& step) {
  if (step.saved().schedule().empty()) return 0;
  return PastEntries(step, step.now.second()).SetterOf(Part::kBrightness).moment;
}

std::optional<std::pair<std::time_t, int>> NextEntry(const v1::SceneState& saved, const Clocks& now,
                                                     const config::Config& config) {
  std::optional<std::pair<std::time_t, int>> first;
  for (int index = 0; index < saved.schedule_size(); ++index) {
    const auto next =
        Check(saved.schedule(index), saved).Next(now.second(), {now.zone, config.location});
    if (next && (!first || *next < first->first)) first = {*next, index};
  }
  return first;
}

void DescribeSchedule(const v1::SceneState& saved, const Clocks& now, const config::Config& config,
                      v1::GetScenesResponse& scenes) {
  v1::LocalTime& local = *scenes.mutable_local_time();
  *local.mutable_now() = ToTimestamp(now.system);
  local.set_utc_offset_s(LookUp(now.zone, now.second()).offset);
  local.set_zone(Escape(LookUp(now.zone, now.second()).abbr, 16));
  local.set_has_location(config.location.has_value());
  if (const auto next = NextEntry(saved, now, config)) {
    scenes.mutable_next_schedule_time()->set_seconds(next->first);
    scenes.set_next_schedule_entry(static_cast<unsigned>(next->second));
    local.set_next_utc_offset_s(LookUp(now.zone, next->first).offset);
  }
}

}  // namespace dotlight::light
