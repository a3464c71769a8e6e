#include "server/cli/completion.h"

#include <map>

#include "config/colors.h"
#include "server/cli/arguments.h"
#include "server/cli/failure.h"

namespace dotlight::cli {
namespace {

Words NamesOf(const auto& messages) {
  Words names;
  for (const auto& message : messages) names.push_back(message.name());
  return names;
}

Words SubcommandsOf(const CLI::App& app) {
  Words names;
  for (const CLI::App* command : app.get_subcommands(nullptr)) names.push_back(command->get_name());
  return names;
}

/// Returns the names that a command's argument, or an option's value, can have.
Words ValuesFor(const std::string& word, Client& client) {
  if (word.ends_with("preset")) return NamesOf(client.Call(v1::GetScenesRequest()).presets());
  if (word.ends_with("playlist")) return NamesOf(client.Call(v1::GetScenesRequest()).playlists());
  if (word.starts_with("effect")) return NamesOf(client.Call(v1::ListEffectsRequest()).effects());
  if (word == "media") return NamesOf(client.Call(v1::ListMediaRequest()).media());
  if (word == "--zone") return NamesOf(client.Call(v1::GetLayoutRequest()).zones());
  for (const char* command : {"standby", "wake", "self-test", "identify", "registers"}) {
    if (word == command) return NamesOf(client.Call(v1::GetStatusRequest()).chips());
  }
  const auto colors = config::ColorNames();
  return word == "color" ? Words(colors.begin(), colors.end()) : Words();
}

Words ParametersOf(const std::string& effect, Client& client) {
  Words keys;
  const auto list = client.Call(v1::ListEffectsRequest());
  for (const v1::Effect& each : list.effects()) {
    if (each.name() != effect) continue;
    for (const v1::Parameter& parameter : each.parameters()) keys.push_back(parameter.name() + "=");
  }
  return keys;
}

/// Returns the command that `words` have chosen, and the words after it that are no options.
std::pair<const CLI::App*, Words> FindCommand(const CLI::App& app, const Words& words) {
  const CLI::App* command = &app;
  Words rest;
  bool is_value = false;
  for (const std::string& word : words) {
    if (std::exchange(is_value, false)) continue;
    if (word.starts_with("--")) {
      const CLI::Option* option = command->get_option_no_throw(word);
      is_value = option != nullptr && option->get_items_expected_max() > 0;
    } else if (rest.empty() && std::ranges::count(SubcommandsOf(*command), word) > 0) {
      command = command->get_subcommand(word);
    } else {
      rest.push_back(word);
    }
  }
  // The next word may be an option's value, which the option then stands for.
  return {command, is_value ? Words{words.back()} : rest};
}

Words Candidates(const CLI::App& app, Client& client, const Words& before,
                 const std::string& typed) {
  const auto [command, rest] = FindCommand(app, before);
  if (typed.starts_with('-')) {
    Words options;
    for (const CLI::Option* option : command->get_options()) {
      for (const std::string& name : option->get_lnames()) options.push_back("--" + name);
    }
    return options;
  }
  if (rest.empty()) {
    const Words commands = SubcommandsOf(*command);
    return commands.empty() ? ValuesFor(command->get_name(), client) : commands;
  }
  if (rest.back().starts_with("--")) return ValuesFor(rest.back(), client);
  if (command->get_name() == "effect") return ParametersOf(rest.front(), client);
  return command->get_name() == "save-playlist" ? ValuesFor("preset", client) : Words();
}

}  // namespace

void PrintCompletions(const CLI::App& app, Client& client, std::span<char* const> words) {
  Words before(words.begin(), words.end());
  const std::string typed = before.empty() ? "" : before.back();
  if (!before.empty()) before.pop_back();
  const std::map<std::string, std::pair<std::string*, const char*>> settings{
      {"--server", {&client.server, "DOTLIGHT_SERVER"}},
      {"--token", {&client.token, "DOTLIGHT_TOKEN"}},
      {"--ca", {&client.authority_file, "DOTLIGHT_CA"}}};
  for (const auto& [flag, setting] : settings) {
    if (const char* variable = std::getenv(setting.second)) *setting.first = variable;
    const auto given = std::ranges::find(before, flag);
    if (before.end() - given > 1) *setting.first = given[1];
  }
  client.tls = std::ranges::count(before, "--tls") > 0;
  client.timeout = std::chrono::seconds(2);
  try {
    for (const std::string& candidate : Candidates(app, client, before, typed)) {
      if (candidate.starts_with(typed)) Print("{}\n", candidate);
    }
  } catch (const Failure&) {  // NOLINT(bugprone-empty-catch): a shell has no place for the error
  }
}

void RefuseUnknownCommand(const CLI::App& app) {
  const CLI::App* parent = &app;
  while (!parent->get_subcommands().empty()) parent = parent->get_subcommands().front();
  const Words commands = SubcommandsOf(*parent);
  const Words unknown = app.remaining(/*recurse=*/true);
  if (commands.empty() || unknown.empty() || unknown.front().starts_with('-')) return;
  Refuse("there is no command {}; {}", Quote(unknown.front()),
         Suggest(unknown.front(), std::vector<std::string_view>(commands.begin(), commands.end())));
}

}  // namespace dotlight::cli
