// The commands that switch and dim the light, now or by the schedule.

#include <algorithm>
#include <map>

#include "server/cli/arguments.h"
#include "server/cli/report.h"

namespace dotlight::cli {
namespace {

constexpr const char* kLightGroup = "The light";

v1::SetLightRequest LightRequest(const ParsedArguments& args) {
  v1::SetLightRequest request;
  if (args.fade_s) request.mutable_fade_s()->set_value(*args.fade_s);
  return request;
}

void Brightness(Client& client, const ParsedArguments& args) {
  const auto present = [&] { return client.Call(v1::GetStatusRequest()).brightness(); };
  if (args.name.empty()) {
    Print("{:.0f}\n", 100 * present());
    return;
  }
  const bool up = args.name.starts_with('+');
  const bool relative = up || args.name.starts_with('-');
  double level = ParsePercent(args.name.substr(relative ? 1 : 0));
  if (relative) level = std::clamp(present() + (up ? level : -level), 0.0, 1.0);
  v1::SetLightRequest request;
  // Rounding keeps a sum of steps from ending just above 0.
  request.mutable_brightness()->set_value(std::round(1e9 * level) / 1e9);
  request.mutable_fade_s()->set_value(args.fade_s.value_or(0));
  client.Call(request);
}

void EditSchedule(
    Client& client,
    const std::function<void(google::protobuf::RepeatedPtrField<v1::ScheduleEntry>&)>& edit) {
  v1::SetScheduleRequest request;
  *request.mutable_entries() = client.Call(v1::GetScenesRequest()).schedule();
  edit(*request.mutable_entries());
  client.Call(request);
}

void AddScheduleEntry(Client& client, ParsedArguments& args) {
  static const std::map<std::string, std::vector<std::string>> groups{
      {"weekdays", {"mon", "tue", "wed", "thu", "fri"}}, {"weekends", {"sat", "sun"}}};
  v1::ScheduleEntry& entry = args.entry;
  if (!args.name.empty()) entry.mutable_on()->set_value(args.name == "on");
  if (!args.extra.empty()) entry.mutable_brightness()->set_value(ParsePercent(args.extra));
  // Something to play switches the light on, as it does in the other commands.
  if (!entry.has_on() && entry.play_case() != v1::ScheduleEntry::PLAY_NOT_SET)
    entry.mutable_on()->set_value(true);
  for (const std::string& word : args.list) {
    for (const std::string& day : groups.contains(word) ? groups.at(word) : std::vector{word})
      entry.add_days(day);
  }
  EditSchedule(client, [&](auto& entries) { *entries.Add() = entry; });
}

void AddScheduleCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  CLI::App& schedule =
      AddCommand(app, kLightGroup, "schedule", "List or change what happens at set times", {});
  AddJsonFlag(schedule, args).require_subcommand(0, 1)->callback([&] {
    if (schedule.get_subcommands().empty())
      PrintReply(args, client.Call(v1::GetScenesRequest()), PrintSchedule);
  });

  const char* group = "Changes";
  CLI::App& add =
      AddCommand(schedule, group, "add", "Add an entry", [&] { AddScheduleEntry(client, args); });
  add.add_option("time", *args.entry.mutable_time(), "Such as 07:30, sunrise or sunset-00:30")
      ->required();
  add.add_option("switch", args.name, "Switch the light on or off")
      ->check(CLI::IsMember({"on", "off"}));
  CLI::Option* preset = add.add_option_function<std::string>(
      "--preset", [&](const std::string& name) { args.entry.set_preset(name); },
      "A preset to play");
  add.add_option_function<std::string>(
         "--playlist", [&](const std::string& name) { args.entry.set_playlist(name); },
         "A playlist to play")
      ->excludes(preset);
  add.add_option("--brightness", args.extra, "In percent");
  add.add_option("--days", args.list, "Such as mon,tue or weekdays; every day by default")
      ->delimiter(',')
      ->allow_extra_args(false);

  AddCommand(schedule, group, "remove", "Remove an entry",
             [&] {
               EditSchedule(client, [&](auto& entries) {
                 const int number = static_cast<int>(args.number);
                 if (number != args.number || number > entries.size())
                   Refuse("there is no entry {}; 'dotlight schedule' lists them", args.number);
                 entries.DeleteSubrange(number - 1, 1);
               });
             })
      .add_option("number", args.number, "As 'dotlight schedule' lists it")
      ->required()
      ->check(NumberInRange(1, 256));
  AddCommand(schedule, group, "clear", "Remove all entries",
             [&] { client.Call(v1::SetScheduleRequest()); });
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

void SwitchOn(Client& client, const ParsedArguments& args) {
  v1::SetLightRequest request = LightRequest(args);
  request.mutable_on()->set_value(true);
  client.Call(request);
}

void AddLightCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  AddFadeOption(
      AddCommand(app, kLightGroup, "on", "Switch the light on", [&] { SwitchOn(client, args); }),
      args);
  AddFadeOption(AddCommand(app, kLightGroup, "off", "Switch the light off",
                           [&] {
                             v1::SetLightRequest request = LightRequest(args);
                             request.mutable_on()->set_value(false);
                             client.Call(request);
                           }),
                args);

  CLI::App& brightness =
      AddCommand(app, kLightGroup, "brightness", "Dim everything, or print the brightness",
                 [&] { Brightness(client, args); });
  brightness.add_option("percent", args.name, "Such as 50 or 50%, or a step such as +10 or -10");
  AddFadeOption(brightness, args);

  AddCommand(app, kLightGroup, "sleep", "Switch the light off after a time",
             [&] {
               v1::SetLightRequest request;
               request.mutable_sleep_s()->set_value(
                   args.name == "cancel" ? 0 : ParseSeconds(args.name, 'm'));
               client.Call(request);
             })
      .add_option("time", args.name, "In minutes, or such as 90s or 2h; or 'cancel'")
      ->required();
  AddScheduleCommands(app, client, args);
}

}  // namespace dotlight::cli
