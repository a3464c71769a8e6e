#pragma once

#include <CLI/CLI.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/api/json.h"
#include "server/cli/client.h"
#include "server/cli/terminal.h"

/// What the groups of commands share. Each group adds itself to the parser. A function that adds an
/// option returns its variable, which lives as long as the parser and is set before the command
/// runs.
namespace dotlight::cli {

using Words = std::vector<std::string>;
/// A fade's time in seconds, if one was given.
using Fade = std::optional<double>;

/// Returns a validator for a number from `min` to `max`. Unlike `CLI::Range`, it refuses "nan".
inline CLI::Validator NumberInRange(double min, double max) {
  const std::string range = fmt::format("{} to {}", min, max);
  return {[=](const std::string& text) {
            const auto value = ParseNumber(text);
            return value && *value >= min && *value <= max ? "" : "must be a number from " + range;
          },
          range};
}

inline CLI::App& AddCommand(CLI::App& app, const char* group, const char* name, const char* help) {
  return *app.add_subcommand(name, help)->group(group)->footer("");
}

template <typename Value = std::string, typename Variable = Value>
const Variable& AddOption(CLI::App& command, const char* name, const std::string& help = "",
                          const CLI::Validator& check = {}) {
  const auto variable = std::make_shared<Variable>();
  const auto store = [variable](const Value& value) { *variable = value; };
  command.add_option_function<Value>(name, store, help)->check(check);
  return *variable;
}

template <typename Value = std::string>
const Value& AddRequired(CLI::App& command, const char* name, const std::string& help = "",
                         const CLI::Validator& check = {}) {
  const auto& variable = AddOption<Value>(command, name, help, check);
  command.get_option(name)->required();
  return variable;
}

inline const bool& AddFlag(CLI::App& command, const char* name, const char* help) {
  const auto variable = std::make_shared<bool>();
  command.add_flag_callback(name, [variable] { *variable = true; }, help);
  return *variable;
}

inline const bool& AddJsonFlag(CLI::App& command) {
  return AddFlag(command, "--json", "Print the API's JSON");
}

inline const Fade& AddFadeOption(CLI::App& command) {
  return AddOption<double, Fade>(command, "--fade", "How long the change takes, in seconds");
}

/// Prints a reply as JSON if that was asked for, and otherwise with `print`.
void PrintReply(bool json, const auto& reply, auto print) {
  if (json) {
    Print("{}\n", api::ToJson(reply));
  } else {
    print(reply);
  }
}

/// Returns a percentage such as "50" or "50%" as a number from 0 to 1.
double ParsePercent(std::string text);

/// Returns a time such as "90s", "15m" or "2h" in seconds. A bare number is in `unit`.
double ParseSeconds(std::string text, char unit);

/// Sends a change, and prints its warning.
void SetLight(Client& client, v1::SetLightRequest request, Fade fade);
void SwitchLight(Client& client, bool on, Fade fade = {});

void AddLightCommands(CLI::App& app, Client& client);
void AddSceneCommands(CLI::App& app, Client& client);

}  // namespace dotlight::cli
