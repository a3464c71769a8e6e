#include "server/daemon/options.h"

#include <fmt/core.h>

#include <tuple>

#include "config/load.h"
#include "hal/linux/linux_platform.h"
#include "server/api/tls.h"

namespace dotlight::daemon {

Reading ReadConfig(const Options& options) {
  auto [config, diagnostics] = config::LoadFile(
      options.config, options.simulate ? config::I2cSpeedProbe() : hal::KernelI2cSpeed);
  std::vector<std::string> messages;
  for (const config::Diagnostic& diagnostic : diagnostics.kept())
    messages.push_back(diagnostic.Format(options.config));
  if (diagnostics.errors() > config::Diagnostics::kMaxKept) {
    messages.push_back(
        fmt::format("and {} more errors", diagnostics.errors() - config::Diagnostics::kMaxKept));
  }
  if (!config) return {std::nullopt, messages};

  config->listen = config::ParseAddress(options.listen).value_or(config->listen);
  try {
    if (config->api.tls) std::ignore = api::Tls(*config->api.tls);
  } catch (const std::invalid_argument& refusal) {
    messages.push_back(fmt::format("{}: error: {}", options.config, refusal.what()));
    config.reset();
  }
  return {std::move(config), messages};
}

}  // namespace dotlight::daemon
