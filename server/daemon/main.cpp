#include <CLI/CLI.hpp>
#include <spdlog/spdlog.h>

#include <cstdlib>
#include <iostream>

#include "base/text.h"
#include "config/summary.h"
#include "hal/linux/linux_platform.h"
#include "hal/sim/quirks.h"
#include "server/daemon/darken.h"
#include "server/daemon/log.h"
#include "server/daemon/run.h"

namespace dotlight::daemon {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

struct Flags : settings::Options {
  bool check = false;
  bool darken = false;
};

void DeclareFlags(CLI::App& app, Flags& flags) {
  app.add_option("--config", flags.config, "The configuration, in YAML")
      ->type_name("FILE")
      ->required();
  auto* simulate =
      app.add_flag("--simulate", flags.simulate, "Run on simulated chips, and touch no hardware");
  const std::vector<std::string> quirks(hal::sim::kQuirkNames.begin(), hal::sim::kQuirkNames.end());
  app.add_option("--quirk", flags.quirks, "A way in which the simulated chips differ")
      ->check(CLI::IsMember(quirks).description(""))
      ->type_name("NAME")
      ->needs(simulate);
  auto* check =
      app.add_flag("--check", flags.check,
                   "Check the configuration, print each bus's share of the frame time, and exit");
  app.add_flag("--darken", flags.darken, "Put out the LEDs that a killed daemon left lit, and exit")
      ->excludes(simulate, check);
  app.add_option("--listen", flags.listen, "An IPv4 address to use in place of 'listen'")
      ->type_name("ADDRESS")
      ->check([](const std::string& text) {
        return ParseAddress(text) ? "" : Quote(text) + " is not an IPv4 address";
      });
  app.add_option("--state-dir", flags.state_dir,
                 "The folder for saved state; by default ~/.local/state/dotlight")
      ->type_name("DIR");
  app.set_version_flag("--version", "dotlightd " DOTLIGHT_VERSION);
  app.footer(
      "SIGHUP reloads the configuration.\n"
      "Exits with 2 for a bad configuration or flag, 1 for any other failure, else 0.");
}

std::optional<settings::LoadedConfig> Load(const Flags& flags) {
  auto [loaded, messages] = ReadConfig(flags);
  for (const std::string& message : messages) PrintProblem(message, !loaded);
  return std::move(loaded);
}

int RunDarken(const Flags& flags) {
  auto driven = chips::DrivenChipsFile().Read();
  // systemd sets $EXIT_CODE to say how the daemon ended. A daemon that exited by itself has left
  // its chips as configured, and they may be playing an animation.
  const char* exit_code = std::getenv("EXIT_CODE");
  if (!driven && exit_code != nullptr && std::string_view(exit_code) == "exited") return 0;
  if (!driven) {
    const auto loaded = Load(flags);
    if (!loaded) return kBadInput;
    driven = chips::DrivenBy(loaded->config);
  }
  hal::LinuxPlatform platform;
  SteadyClock clock;
  Darken(*driven, platform, clock);
  spdlog::info("told {} chips to go dark", driven->chips_size());
  return 0;
}

int Main(int argc, char** argv) {
  CLI::App app("Makes a board of LP586x and LP581x LED drivers into a networked light.",
               "dotlightd");
  Flags flags;
  DeclareFlags(app, flags);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  }
  StartLog();
  const std::error_code unfinished = settings::FinishInterruptedSaves(flags);
  if (unfinished) spdlog::error("cannot finish an interrupted save: {}", unfinished.message());
  if (flags.darken) return RunDarken(flags);

  auto loaded = Load(flags);
  // The files may fit together again once the disk lets the save end, so that is worth a restart.
  if (!loaded) return unfinished ? kFailure : kBadInput;
  if (flags.check) {
    std::cout << EscapeLayoutControls(config::Summarize(loaded->config));
  } else {
    Run(flags, std::move(*loaded));
  }
  return 0;
}

}  // namespace
}  // namespace dotlight::daemon

int main(int argc, char** argv) {
  try {
    return dotlight::daemon::Main(argc, argv);
  } catch (const std::exception& error) {
    dotlight::daemon::PrintProblem(std::string("dotlightd: ") + error.what(), true);
    return dotlight::daemon::kFailure;
  }
}
