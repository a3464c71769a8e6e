#pragma once

#include <CLI/CLI.hpp>

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/api/json.h"
#include "server/cli/check_hardware.h"
#include "server/cli/client.h"
#include "server/cli/frames.h"
#include "server/cli/terminal.h"

/// What the groups of commands share. Each group adds itself to the parser.
namespace dotlight::cli {

/// The variables that the parser fills in. Only one command runs, so all commands share them.
struct ParsedArguments {
  /// The command's main argument, such as a name or a file.
  std::string name;
  /// A second text argument or option, such as a format.
  std::string extra;
  std::vector<std::string> list;
  bool flag = false;
  bool json = false;
  double number = 0;
  std::optional<double> fade_s;
  v1::Playlist playlist;
  v1::ScheduleEntry entry;
  v1::SetSceneRequest scene;
  v1::ExportPatchRequest export_patch;
  StreamOptions stream;
  PlayOptions play;
  CheckOptions check;
};

/// Returns a validator for a number from `min` to `max`. Unlike `CLI::Range`, it refuses "nan".
inline CLI::Validator NumberInRange(double min, double max) {
  const std::string range = fmt::format("{} to {}", min, max);
  return {[=](const std::string& text) {
            const auto value = ParseNumber(text);
            return value && *value >= min && *value <= max ? "" : "must be a number from " + range;
          },
          range};
}

inline CLI::App& AddCommand(CLI::App& app, const char* group, const char* name, const char* help,
                            std::function<void()> action) {
  return *app.add_subcommand(name, help)->group(group)->callback(std::move(action))->footer("");
}

/// Lets a command print JSON in place of text.
inline CLI::App& AddJsonFlag(CLI::App& command, ParsedArguments& args) {
  command.add_flag("--json", args.json, "Print the API's JSON");
  return command;
}

/// Prints a reply as JSON if that was asked for, and otherwise with `print`.
template <typename Reply, typename PrintText>
void PrintReply(const ParsedArguments& args, const Reply& reply, PrintText print) {
  if (args.json) {
    Print("{}\n", api::ToJson(reply));
  } else {
    print(reply);
  }
}

inline void AddFadeOption(CLI::App& command, ParsedArguments& args) {
  command.add_option_function<double>(
      "--fade", [&](double seconds) { args.fade_s = seconds; },
      "How long the change takes, in seconds");
}

/// Returns a percentage such as "50" or "50%" as a number from 0 to 1.
double ParsePercent(std::string text);

/// Returns a time such as "90s", "15m" or "2h" in seconds. A bare number is in `unit`.
double ParseSeconds(std::string text, char unit);

/// Switches the light on, with the fade of the arguments.
void SwitchOn(Client& client, const ParsedArguments& args);

void AddLightCommands(CLI::App& app, Client& client, ParsedArguments& args);
void AddSceneCommands(CLI::App& app, Client& client, ParsedArguments& args);

}  // namespace dotlight::cli
