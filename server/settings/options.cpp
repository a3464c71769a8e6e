#include "server/settings/options.h"

#include <fmt/core.h>

#include "base/file_transaction.h"
#include "config/yaml/load.h"
#include "hal/linux/linux_platform.h"
#include "server/common/state_folder.h"

namespace dotlight::settings {

std::filesystem::path Options::state_folder() const {
  return state_dir.empty() ? StateFolder::DefaultPath() : std::filesystem::path(state_dir);
}

std::filesystem::path Options::config_folder() const {
  return std::filesystem::path(config).parent_path();
}

std::filesystem::path Options::journal_folder() const {
  std::error_code error;
  const std::filesystem::path target = std::filesystem::canonical(config, error);
  return error ? config_folder() : target.parent_path();
}

std::error_code FinishInterruptedSaves(const Options& options) {
  return FileTransaction::Recover({options.journal_folder(), options.state_folder()});
}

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
