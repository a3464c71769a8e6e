#include "server/status/status_watch.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "server/common/api_error.h"
#include "server/common/chip_state_text.h"
#include "server/common/timestamp.h"

namespace dotlight::status {
namespace {

using Events = google::protobuf::RepeatedPtrField<v1::Event>;
using v1::GetStatusResponse;

v1::Event& AddEvent(Events& events, v1::EventKind kind, const std::string& subject,
                    std::string description) {
  v1::Event& event = *events.Add();
  event.set_kind(kind);
  event.set_subject(subject);
  event.set_description(std::move(description));
  return event;
}

/// Adds an event for each fault that is in `with` but not in `without`.
void AddFaults(const v1::ChipStatus& with, const v1::ChipStatus& without, v1::EventKind kind,
               Events& events) {
  const auto key = [](const v1::Fault& fault) {
    return std::tuple(fault.line(), fault.sink(), fault.kind());
  };
  for (const v1::Fault& fault : with.faults()) {
    if (std::ranges::count(without.faults(), key(fault), key) > 0) continue;
    *AddEvent(events, kind, with.name(),
              fmt::format("{}: line {} sink {} is {}{}", with.name(), fault.line(), fault.sink(),
                          kind == v1::EVENT_KIND_FAULT_CLEARED ? "no longer " : "",
                          fault.kind() == v1::FAULT_KIND_OPEN ? "open" : "shorted"))
         .mutable_fault() = fault;
  }
}

void CompareChip(const v1::ChipStatus& before, const v1::ChipStatus& chip, Events& events) {
  const bool recovered = chip.recoveries() != before.recoveries();
  if (chip.state() != before.state() || recovered) {
    AddEvent(events, v1::EVENT_KIND_CHIP_STATE, chip.name(),
             fmt::format("{} {}is {}", chip.name(), recovered ? "was set up again, and " : "",
                         ChipStateText(chip)));
  }
  AddFaults(before, chip, v1::EVENT_KIND_FAULT_CLEARED, events);
  AddFaults(chip, before, v1::EVENT_KIND_FAULT_FOUND, events);
}

// A lost sound is reported as a problem.
void CompareSound(v1::SoundState before, v1::SoundState state, Events& events) {
  if (state == before) return;
  if (state == v1::SOUND_STATE_HEARING)
    AddEvent(events, v1::EVENT_KIND_SOUND, "", "sound is heard");
  if (state == v1::SOUND_STATE_SILENT) AddEvent(events, v1::EVENT_KIND_SOUND, "", "it is silent");
}

std::set<std::string> LiveSources(const GetStatusResponse& status) {
  std::set<std::string> names;
  for (const v1::SourceStatus& source : status.sources()) {
    if (source.live()) names.insert(source.name());
  }
  return names;
}

/// Returns the problems in a status, each as a pair of its subject and its text.
std::set<std::pair<std::string, std::string>> ProblemsOf(const GetStatusResponse& status) {
  std::set<std::pair<std::string, std::string>> problems;
  for (const std::string& problem : status.scene_problems()) problems.emplace("", problem);
  for (const std::string& problem : status.host_problems()) problems.emplace("", problem);
  for (const v1::InputStatus& input : status.inputs()) {
    if (!input.problem().empty())
      problems.emplace(input.name(), input.name() + ": " + input.problem());
  }
  if (const std::string& error = status.frames().vsync_error(); !error.empty())
    problems.emplace("", "VSYNC fails: " + error);
  if (!status.config_problem().empty())
    problems.emplace("", "the configuration was not reloaded: " + status.config_problem());
  if (!status.mqtt().problem().empty()) problems.emplace("", "MQTT: " + status.mqtt().problem());
  if (!status.sound().problem().empty()) problems.emplace("", status.sound().problem());
  return problems;
}

std::string SceneText(const GetStatusResponse& status) {
  if (status.preset().empty()) return status.effect().empty() ? "nothing" : status.effect();
  return "the preset " + status.preset() +
         (status.playlist().empty() ? "" : " of the playlist " + status.playlist());
}

/// Returns a copy of `status` without any problem or fault. The first status, and the chips after a
/// reload, are compared with this copy, so that existing problems are reported as events.
GetStatusResponse WithNothingWrong(GetStatusResponse status) {
  status.clear_scene_problems();
  status.clear_config_problem();
  status.clear_host_problems();
  status.clear_mqtt();
  if (status.has_sound()) status.mutable_sound()->clear_problem();
  status.clear_inputs();
  status.clear_frames();
  for (v1::ChipStatus& chip : *status.mutable_chips()) {
    chip.set_state(v1::CHIP_STATE_OK);
    chip.clear_faults();
  }
  return status;
}

/// Returns the values whose change is sent at once, although it is no event.
auto SettingsOf(const GetStatusResponse& status) {
  return std::tuple(status.catalog_revision(), status.lighting_chip(), status.lit_brightness(),
                    status.off_time().seconds(), status.scene_loading(),
                    status.host_problems_size());
}

void Compare(const GetStatusResponse& before, const GetStatusResponse& status, Events& events) {
  const bool reloaded = status.config_revision() != before.config_revision();
  if (reloaded) AddEvent(events, v1::EVENT_KIND_RELOADED, "", "the configuration was reloaded");
  const GetStatusResponse baseline = reloaded ? WithNothingWrong(status) : GetStatusResponse();
  for (int chip = 0; chip < status.chips_size(); ++chip)
    CompareChip((reloaded ? baseline : before).chips(chip), status.chips(chip), events);

  const auto were_live = LiveSources(before);
  const auto live = LiveSources(status);
  for (const std::string& name : were_live) {
    if (!live.contains(name))
      AddEvent(events, v1::EVENT_KIND_SOURCE_LOST, name, name + " has stopped");
  }
  for (const std::string& name : live) {
    if (!were_live.contains(name))
      AddEvent(events, v1::EVENT_KIND_SOURCE_LIVE, name, name + " is live");
  }
  const auto known = ProblemsOf(before);
  for (const auto& problem : ProblemsOf(status)) {
    if (!known.contains(problem))
      AddEvent(events, v1::EVENT_KIND_PROBLEM, problem.first, problem.second);
  }
  if (SceneText(status) != SceneText(before))
    AddEvent(events, v1::EVENT_KIND_SCENE, "", "playing " + SceneText(status));
  if (status.on() != before.on())
    AddEvent(events, v1::EVENT_KIND_LIGHT, "", status.on() ? "switched on" : "switched off");
  CompareSound(before.sound().state(), status.sound().state(), events);
  if (status.brightness() != before.brightness()) {
    AddEvent(events, v1::EVENT_KIND_BRIGHTNESS, "",
             fmt::format("brightness is {:.0f}%", 100 * status.brightness()));
  }
  if (status.self_test_running() != before.self_test_running()) {
    AddEvent(events, v1::EVENT_KIND_SELF_TEST, "",
             status.self_test_running() ? "a self-test has started" : "the self-test has finished");
  }
}

}  // namespace

StatusWatch::StatusWatch(StatusService& service, const v1::WatchStatusRequest& request,
                         bool read_only, std::function<void()> wake)
    : service_(service),
      interval_(
          std::chrono::milliseconds(request.interval_ms() == 0 ? 10'000 : request.interval_ms())),
      read_only_(read_only),
      counted_(service.CountWatch(kMaxWatches)) {
  if (interval_ < std::chrono::milliseconds(100) || interval_ > std::chrono::hours(1))
    Refuse("interval_ms must be from 100 to 3600000, but is {}", request.interval_ms());
  subscription_ = service.changes().Subscribe([this, wake = std::move(wake)] {
    if (!changed_.exchange(true)) wake();
  });
}

std::optional<v1::WatchStatusResponse> StatusWatch::Take(TimePoint now) {
  if (now < due()) return std::nullopt;
  changed_ = false;
  const StatusService::Status status = service_.Recent();
  const StatusService::Status before = std::exchange(last_, status);
  v1::WatchStatusResponse message;
  Compare(before ? *before : WithNothingWrong(*status), *status, *message.mutable_events());
  if (before && message.events().empty() && now < sent_at_ + interval_ &&
      SettingsOf(*before) == SettingsOf(*status))
    return std::nullopt;
  sent_at_ = now;
  *message.mutable_status() = *status;
  *message.mutable_time() = ToTimestamp(std::chrono::system_clock::now());
  message.set_read_only(read_only_);
  return message;
}

}  // namespace dotlight::status
