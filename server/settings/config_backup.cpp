#include "server/settings/config_backup.h"

#include <algorithm>
#include <utility>

#include "config/layout/led_map.h"
#include "config/parsers/yaml_edit.h"
#include "config/yaml/load.h"
#include "config/yaml/password.h"
#include "server/common/api_error.h"
#include "server/settings/config_edit.h"

namespace dotlight::settings {

ConfigCopy CopyConfig(const Options& options, const config::Config& running, Warnings& warnings) {
  ConfigCopy copy{ReadConfigFile(options, running).text(), {}};
  const std::filesystem::path folder = std::filesystem::path(options.config).parent_path();
  const auto stored = config::LoadFile(options.config).config;
  if (!stored)
    warnings.emplace_back("the configuration file has a mistake, and the backup has it too");
  for (const auto& [use, name] : (stored ? *stored : running).files) {
    if (use != config::NamedFile::kTable) continue;
    try {
      CheckTableName(name);
      copy.tables[name] = ReadTextFile(folder / name, config::kMaxLedMapBytes);
    } catch (const std::invalid_argument& refusal) {
      warnings.push_back(fmt::format("the table {} is left out: {}", Quote(name), refusal.what()));
    }
  }
  return copy;
}

v1::SaveConfigRequest EditThatRestores(const ConfigCopy& copy, const Options& options,
                                       const config::Config& running, Warnings& warnings) {
  // A file with a mistake gives nothing to keep. The backup's own keys must then suit this host.
  const bool keeps = config::LoadFile(options.config).config.has_value();
  const std::string present = keeps ? ReadConfigFile(options, running).text() : "";
  v1::SaveConfigRequest request;
  for (const auto& [name, text] : copy.tables) {
    v1::ConfigTable& table = *request.add_tables();
    table.set_name(name);
    table.set_text(text);
  }
  const auto accepts = [&](const std::string& text) {
    request.set_text(text);
    const ConfigEdit edit(options, running, request);
    return std::ranges::all_of(edit.response().problems(), &v1::ConfigProblem::warning);
  };
  const auto keep = [&](std::string& text, const char* key) {
    if (!keeps) return;
    const std::string before = std::exchange(text, config::WithKeyOf(text, present, key));
    if (text != before) warnings.push_back(fmt::format("'{}' stays as it is on this host", key));
  };
  const auto accepts_with_some_password = [&](const std::string& text) {
    if (accepts(text)) return true;
    if (!config::FindPassword(text) || !accepts(config::WithPassword(text, "give it again")))
      return false;
    warnings.emplace_back("a backup has no MQTT password, so give that again in the settings");
    return true;
  };

  std::string text = NormalizeText(copy.text);
  keep(text, "api");
  keep(text, "library");
  if (accepts_with_some_password(text)) return request;
  keep(text, "listen");
  accepts_with_some_password(text);
  return request;
}

}  // namespace dotlight::settings
