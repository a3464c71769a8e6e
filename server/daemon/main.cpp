#include <CLI/CLI.hpp>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <iostream>

#include "config/load.h"
#include "config/summary.h"
#include "config/text.h"
#include "hal/linux/linux_platform.h"
#include "server/api/tls.h"
#include "server/daemon/daemon.h"

namespace dotlight::daemon {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

struct Flags {
  std::string config;
  std::string listen;
  std::string state_dir;
  bool simulate = false;
  bool check = false;
};

void Declare(CLI::App& app, Flags& flags) {
  app.add_option("--config", flags.config, "The configuration, in YAML")
      ->type_name("FILE")
      ->required();
  app.add_flag("--simulate", flags.simulate, "Run on simulated chips, and touch no hardware");
  app.add_flag("--check", flags.check,
               "Check the configuration, print each bus's share of the frame time, and exit");
  app.add_option("--listen", flags.listen, "An IPv4 address to use in place of 'listen'")
      ->type_name("ADDRESS")
      ->check([](const std::string& text) {
        return config::ParseAddress(text) ? "" : config::Quote(text) + " is not an IPv4 address";
      });
  app.add_option("--state-dir", flags.state_dir,
                 "The folder for saved state; by default ~/.local/state/dotlight")
      ->type_name("DIR");
  app.set_version_flag("--version", "dotlightd " DOTLIGHT_VERSION);
  app.footer("Exits with 2 for a bad configuration or flag, 1 for any other failure, else 0.");
}

std::optional<config::Config> Load(const Flags& flags) {
  config::Loaded loaded = config::LoadFile(
      flags.config, flags.simulate ? config::I2cSpeedProbe() : hal::KernelI2cSpeed);
  for (const config::Diagnostic& diagnostic : loaded.diagnostics.kept()) {
    std::cerr << diagnostic.Format(flags.config) << '\n';
  }
  if (const std::size_t errors = loaded.diagnostics.errors();
      errors > config::Diagnostics::kMaxKept) {
    std::cerr << "and " << errors - config::Diagnostics::kMaxKept << " more errors\n";
  }
  if (const auto listen = config::ParseAddress(flags.listen); listen && loaded.config) {
    loaded.config->listen = *listen;
  }
  return std::move(loaded.config);
}

int Main(int argc, char** argv) {
  CLI::App app("Makes a board of LP586x and LP581x LED drivers into a networked light.",
               "dotlightd");
  Flags flags;
  Declare(app, flags);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  }

  const auto config = Load(flags);
  if (!config) return kBadInput;
  try {
    if (config->api.tls) std::ignore = api::Tls(*config->api.tls);
  } catch (const std::invalid_argument& refusal) {
    std::cerr << flags.config << ": error: " << refusal.what() << '\n';
    return kBadInput;
  }
  if (flags.check) {
    std::cout << config::Summarize(*config);
    return 0;
  }
  spdlog::set_default_logger(spdlog::stderr_color_mt("dotlightd"));
  spdlog::set_pattern("%H:%M:%S %^%l%$: %v");
  Run(*config, flags.simulate, flags.state_dir);
  return 0;
}

}  // namespace
}  // namespace dotlight::daemon

int main(int argc, char** argv) {
  try {
    return dotlight::daemon::Main(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "dotlightd: " << error.what() << '\n';
    return dotlight::daemon::kFailure;
  }
}
