#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "base/text_file.h"
#include "config/config.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

/// The only way by which the reading of a configuration reaches other files.
class NamedFiles {
 public:
  using Tables = std::map<std::string, std::string>;

  /// Names are relative to `folder`.
  explicit NamedFiles(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// Limits the files to those in `allowed`, and to `tables`, whose texts are used in place of
  /// files. `tables` must outlive this object.
  void Restrict(std::set<NamedFile> allowed, const Tables& tables);

  /// Returns the path of the file that `value` names. Returns nothing if the value is absent, or
  /// has a mistake, which is then reported.
  std::optional<std::filesystem::path> PathOf(const YamlValue& value, const char* use);

  /// Calls `parse` with the text of the table that `value` names, and reports any refusal at `at`.
  /// Returns the table's path and a colon, for later messages about it.
  std::string ParseTable(const YamlValue& value, const YamlValue& at,
                         const std::function<void(const std::string&)>& parse,
                         std::size_t limit = kMaxFileBytes);

  [[nodiscard]] const std::set<NamedFile>& used() const { return used_; }

 private:
  std::optional<std::string> NameOf(const YamlValue& value, const char* use);

  std::filesystem::path folder_;
  std::optional<std::set<NamedFile>> allowed_;
  const Tables* tables_ = nullptr;
  std::set<NamedFile> used_;
};

}  // namespace dotlight::config
