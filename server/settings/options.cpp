#include "server/settings/options.h"

#include <fmt/core.h>

#include "config/yaml/load.h"
#include "hal/linux/linux_platform.h"

namespace dotlight::settings {

LoadedConfig CompleteConfig(config::Config config, const Options& options) {
  config.listen = ParseAddress(options.listen).value_or(config.listen);
  std::optional<api::Tls> tls(config.api.tls);
  return {std::move(config), std::move(tls)};
}

ReadResult ReadConfig(const Options& options) {
  auto [config, problems] = config::LoadFile(
      options.config, options.simulate ? config::I2cSpeedProbe() : hal::KernelI2cSpeed);
  std::vector<std::string> messages;
  for (const config::Problem& problem : problems.stored())
    messages.push_back(problem.Format(options.config));
  if (problems.errors() > config::ProblemList::kMaxStored) {
    messages.push_back(
        fmt::format("and {} more errors", problems.errors() - config::ProblemList::kMaxStored));
  }
  if (!config) return {std::nullopt, messages};

  try {
    return {CompleteConfig(std::move(*config), options), messages};
  } catch (const std::invalid_argument& refusal) {
    messages.push_back(fmt::format("{}: error: {}", options.config, refusal.what()));
    return {std::nullopt, messages};
  }
}

}  // namespace dotlight::settings
