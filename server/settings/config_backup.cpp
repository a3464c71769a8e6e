#include "server/settings/config_backup.h"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "config/layout/led_map.h"
#include "config/parsers/yaml_edit.h"
#include "config/yaml/load.h"
#include "config/yaml/password.h"
#include "config/yaml/secrets.h"
#include "server/common/api_error.h"

namespace dotlight::settings {
namespace {

using NewNames = std::map<std::string, std::string>;

std::string WithTableNames(const std::string& text, const NewNames& names) {
  if (names.empty()) return text;
  return config::EditValues(text, [&](const std::string& key, const std::string& value) {
    const bool names_table =
        key == "wiring" || key == "led_map" || key == "file" || key == "calibration";
    return names_table && names.contains(value) ? names.at(value) : value;
  });
}

bool IsTableName(const std::string& name) try {
  CheckTableName(name);
  return true;
} catch (const std::invalid_argument&) {
  return false;
}

/// Returns the first name that an edit may bring and that `is_free`, among the last part of `path`
/// and the same with a number.
std::string FreeName(const std::filesystem::path& path,
                     const std::function<bool(const std::string&)>& is_free) {
  std::string stem = path.stem();
  std::string extension = path.extension();
  // A table is recognised by what it holds, so any of the allowed extensions will do.
  if (!IsTableName("table" + extension)) extension = ".csv";
  if (!IsTableName(stem + "-9999" + extension)) stem = "table";
  std::string name = stem + extension;
  for (int number = 2; !is_free(name); ++number)
    name = fmt::format("{}-{}{}", stem, number, extension);
  return name;
}

void RenameTablesInTheWay(ConfigCopy& copy, const Options& options, const StoredConfig& stored,
                          Warnings& warnings) {
  NewNames names;
  std::set<std::string> taken;
  for (const auto& table : copy.tables) {
    if (stored.HasRoomFor(options, table.first, table.second)) continue;
    const std::string name = FreeName(table.first, [&](const std::string& other) {
      return !copy.tables.contains(other) && stored.HasRoomFor(options, other, table.second) &&
             taken.insert(other).second;
    });
    names[table.first] = name;
    warnings.push_back(
        fmt::format("the table {} is restored as {}, because another file has its name",
                    Quote(table.first), Quote(name)));
  }
  copy.text = WithTableNames(copy.text, names);
  for (const auto& [old_name, name] : names)
    copy.tables[name] = std::move(copy.tables.extract(old_name).mapped());
}

/// Gives a text that needs a password this host's whole login, if that is for the same broker.
void KeepLogin(std::string& text, const std::string& present, Warnings& warnings) {
  const auto as_here = [&](const char* key) {
    return config::WithInnerKeyOf(text, present, {"mqtt", key});
  };
  const auto has_password = [](const std::string& each) {
    return config::FindPassword(each) ||
           config::WithoutKey(each, {"mqtt", "password_file"}) != each;
  };
  if (!has_password(text) || !has_password(present)) return;
  // A person may have written a password into the backup.
  if (config::FindPassword(text).value_or(config::kHiddenPassword) != config::kHiddenPassword)
    return;
  for (const char* key : {"host", "port", "tls"}) {
    if (as_here(key) != text) return;
  }
  if (as_here("username") != text)
    warnings.emplace_back("the login to MQTT stays as it is on this host");
  for (const char* key : {"username", "password_file"}) text = as_here(key);
  if (!config::FindPassword(text) || !config::FindPassword(present)) text = as_here("password");
}

}  // namespace

ConfigCopy CopyConfig(const Options& options, const StoredConfig& stored, Warnings& warnings) {
  const config::Config& config = stored.config;
  if (!stored.good)
    warnings.emplace_back(
        "the configuration file has a mistake, so the backup has the running one");
  if (config::FindPassword(*config.text))
    warnings.emplace_back("the MQTT password is left out, so another light must be given it again");
  ConfigCopy copy;
  NewNames names;
  std::size_t room = kMaxTableBytes;
  for (const auto& [use, path] : config.files) {
    if (use == "password_file" || use.starts_with("mqtt."))
      warnings.push_back(fmt::format("MQTT's file {} is left out", Quote(path)));
    if (use != config::NamedFile::kTable) continue;
    try {
      std::string text =
          ReadTextFile(options.config_folder() / path, std::min(room, config::kMaxLedMapBytes));
      room -= std::min(text.size(), room);
      const auto is_free = [&](const std::string& name) {
        return !copy.tables.contains(name) &&
               !config.files.contains({config::NamedFile::kTable, name});
      };
      const std::string name = IsTableName(path) ? path : names[path] = FreeName(path, is_free);
      copy.tables[name] = std::move(text);
    } catch (const std::invalid_argument& refusal) {
      warnings.push_back(fmt::format("the table {} is left out: {}", Quote(path), refusal.what()));
    }
  }
  copy.text = WithTableNames(
      config::WithoutSecrets(*config.text, config.mqtt ? config.mqtt->password : ""), names);
  return copy;
}

void AdaptToHost(ConfigCopy& copy, const Options& options, const StoredConfig& stored,
                 Warnings& warnings) {
  const std::string present = config::WithoutSecrets(*stored.config.text);
  std::string& text = copy.text = NormalizeText(copy.text);
  const auto stays = [](const char* key) {
    return fmt::format("'{}' stays as it is on this host", key);
  };
  for (const char* key : {"api", "library"}) {
    if (std::exchange(text, config::WithKeyOf(text, present, key)) != text)
      warnings.push_back(stays(key));
  }
  KeepLogin(text, present, warnings);
  RenameTablesInTheWay(copy, options, stored, warnings);

  const auto mistakes_of = [&](const std::string& each) {
    const ConfigEdit edit(options, stored, each, copy.tables);
    std::set<std::string> messages;
    for (const v1::ConfigProblem& problem : edit.response().problems()) {
      if (!problem.warning()) messages.insert(problem.message());
    }
    return messages;
  };
  std::set<std::string> mistakes = mistakes_of(text);
  if (mistakes.empty()) return;
  // A change is kept only if it mends a mistake.
  const auto offer = [&](const std::string& changed, const std::string& warning) {
    if (mistakes.empty() || changed == text) return;
    std::set<std::string> left = mistakes_of(changed);
    if (std::ranges::includes(left, mistakes)) return;
    mistakes = std::move(left);
    text = changed;
    warnings.push_back(warning);
  };
  using config::WithoutKey;
  offer(WithoutKey(text, {"mqtt", "password_file"}),
        "a backup has no 'password_file', so give the MQTT password again in the settings");
  offer(WithoutKey(text, {"mqtt", "tls", "ca"}),
        "a backup has no certificates, so name MQTT's 'ca' again on the host");
  offer(WithoutKey(WithoutKey(text, {"mqtt", "tls", "key"}), {"mqtt", "tls", "certificate"}),
        "a backup has no keys, so name MQTT's 'certificate' and 'key' again on the host");
  offer(config::WithPassword(text, "give it again"),
        "a backup has no MQTT password, so give that again in the settings");
  for (const char* key : {"listen", "sound"})
    offer(config::WithKeyOf(text, present, key), stays(key));
}

}  // namespace dotlight::settings
