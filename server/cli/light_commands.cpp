// The commands that switch and dim the light, now or by the schedule.

#include <map>

#include "server/cli/arguments.h"
#include "server/cli/report.h"

namespace dotlight::cli {
namespace {

constexpr const char* kLightGroup = "The light";

void Brightness(Client& client, const std::string& percent, Fade fade) {
  if (percent.empty()) {
    Print("{:.0f}\n", 100 * client.Call(v1::GetStatusRequest()).brightness());
    return;
  }
  v1::SetLightRequest request;
  if (const bool up = percent.starts_with('+'); up || percent.starts_with('-')) {
    request.mutable_brightness_step()->set_value((up ? 1 : -1) * ParsePercent(percent.substr(1)));
  } else {
    request.mutable_brightness()->set_value(ParsePercent(percent));
  }
  SetLight(client, request, fade.value_or(0));
}

void EditSchedule(
    Client& client,
    const std::function<void(google::protobuf::RepeatedPtrField<v1::ScheduleEntry>&)>& edit) {
  v1::SetScheduleRequest request;
  *request.mutable_entries() = client.Call(v1::GetScenesRequest()).schedule();
  *request.mutable_previous()->mutable_entries() = request.entries();
  edit(*request.mutable_entries());
  client.Call(request);
}

void AddScheduleEntryCommand(CLI::App& add, Client& client) {
  static const std::map<std::string, Words> groups{
      {"weekdays", {"mon", "tue", "wed", "thu", "fri"}}, {"weekends", {"sat", "sun"}}};
  using Name = std::optional<std::string>;
  const auto& time = AddRequired(add, "time", "Such as 07:30, sunrise or sunset-00:30");
  const auto& on_or_off =
      AddOption(add, "switch", "Switch the light on or off", CLI::IsMember({"on", "off"}));
  const auto& preset = AddOption<std::string, Name>(add, "--preset", "A preset to play");
  const auto& playlist = AddOption<std::string, Name>(add, "--playlist", "A playlist to play");
  add.get_option("--playlist")->excludes("--preset");
  const auto& percent = AddOption(add, "--brightness", "In percent");
  const auto& days =
      AddOption<Words>(add, "--days", "Such as mon,tue or weekdays; every day by default");
  add.get_option("--days")->delimiter(',')->allow_extra_args(false);
  const auto& first = AddOption(add, "--not-before", "The earliest time, such as 06:30");
  const auto& last = AddOption(add, "--not-after", "The latest time, such as 22:00");
  add.callback([&] {
    v1::ScheduleEntry entry;
    entry.set_time(time);
    if (!first.empty()) entry.set_not_before(first);
    if (!last.empty()) entry.set_not_after(last);
    if (preset) entry.set_preset(*preset);
    if (playlist) entry.set_playlist(*playlist);
    // Something to play switches the light on, as it does in the other commands.
    if (!on_or_off.empty() || preset || playlist) entry.mutable_on()->set_value(on_or_off != "off");
    if (!percent.empty()) entry.mutable_brightness()->set_value(ParsePercent(percent));
    for (const std::string& word : days) {
      for (const std::string& day : groups.contains(word) ? groups.at(word) : Words{word})
        entry.add_days(day);
    }
    EditSchedule(client, [&](auto& entries) { *entries.Add() = entry; });
  });
}

void AddScheduleCommands(CLI::App& app, Client& client) {
  CLI::App& schedule =
      AddCommand(app, kLightGroup, "schedule", "List or change what happens at set times");
  schedule.require_subcommand(0, 1)->callback([&, &json = AddJsonFlag(schedule)] {
    if (schedule.get_subcommands().empty())
      PrintReply(json, client.Call(v1::GetScenesRequest()), PrintSchedule);
  });

  const char* group = "Changes";
  AddScheduleEntryCommand(AddCommand(schedule, group, "add", "Add an entry"), client);
  CLI::App& remove = AddCommand(schedule, group, "remove", "Remove an entry");
  const auto& number = AddRequired<double>(remove, "number", "As 'dotlight schedule' lists it",
                                           NumberInRange(1, 256));
  remove.callback([&] {
    EditSchedule(client, [&](auto& entries) {
      const int whole = static_cast<int>(number);
      if (whole != number || whole > entries.size())
        Refuse("there is no entry {}; 'dotlight schedule' lists them", number);
      entries.DeleteSubrange(whole - 1, 1);
    });
  });
  AddCommand(schedule, group, "clear", "Remove all entries").callback([&] {
    client.Call(v1::SetScheduleRequest());
  });
}

}  // namespace

double ParsePercent(std::string text) {
  if (text.ends_with('%')) text.pop_back();
  const auto percent = ParseNumber(text);
  if (!percent || *percent < 0 || *percent > 100)
    Refuse("a brightness must be a number from 0 to 100, but is {}", Quote(text));
  return *percent / 100;
}

double ParseSeconds(std::string text, char unit) {
  static const std::map<char, double> units{{'s', 1}, {'m', 60}, {'h', 3600}};
  const bool has_unit = !text.empty() && units.contains(text.back());
  const auto number = ParseNumber(text.substr(0, text.size() - (has_unit ? 1 : 0)));
  if (!number) Refuse("a time must be such as 90s, 15m or 2h, but is {}", Quote(text));
  return *number * units.at(has_unit ? text.back() : unit);
}

void SetLight(Client& client, v1::SetLightRequest request, Fade fade) {
  if (fade) request.mutable_fade_s()->set_value(*fade);
  if (const auto reply = client.Call(request); reply.has_warning())
    fmt::print(stderr, "dotlight: warning: {}\n", Escape(reply.warning().value(), 1000));
}

void SwitchLight(Client& client, bool on, Fade fade) {
  v1::SetLightRequest request;
  request.mutable_on()->set_value(on);
  SetLight(client, request, fade);
}

void AddLightCommands(CLI::App& app, Client& client) {
  CLI::App& on = AddCommand(app, kLightGroup, "on", "Switch the light on");
  on.callback([&, &fade = AddFadeOption(on)] { SwitchLight(client, true, fade); });
  CLI::App& off = AddCommand(app, kLightGroup, "off", "Switch the light off");
  off.callback([&, &fade = AddFadeOption(off)] { SwitchLight(client, false, fade); });

  CLI::App& dim =
      AddCommand(app, kLightGroup, "brightness", "Dim everything, or print the brightness");
  const auto& percent =
      AddOption(dim, "percent", "Such as 50 or 50%, or a step such as +10 or -10");
  dim.callback([&, &fade = AddFadeOption(dim)] { Brightness(client, percent, fade); });

  CLI::App& sleep = AddCommand(app, kLightGroup, "sleep", "Switch the light off after a time");
  const auto& time = AddRequired(sleep, "time", "In minutes, or such as 90s or 2h; or 'cancel'");
  sleep.callback([&] {
    v1::SetLightRequest request;
    request.mutable_sleep_s()->set_value(time == "cancel" ? 0 : ParseSeconds(time, 'm'));
    client.Call(request);
  });
  AddScheduleCommands(app, client);
}

}  // namespace dotlight::cli
