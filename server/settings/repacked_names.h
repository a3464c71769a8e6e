#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "server/common/zip.h"

/// Undoes what other programs do to the names in a ZIP file when a person unpacks it and packs it
/// again.
namespace dotlight::settings {

/// Returns the files, named from the folder that holds `anchor`. Folders and the files that file
/// managers and editors add are left out, and a backslash after a folder's name becomes a slash.
std::vector<ZipReader::Entry> FilesBeside(const std::string& anchor,
                                          const std::vector<ZipReader::Entry>& entries);

/// Gives names their accents back. macOS stores each accent apart from its letter.
class Spellings {
 public:
  void Add(const std::string& name);

  /// Returns the added name that reads the same as `name`. If there is none, it returns `name` with
  /// its accents composed, as keyboards type them.
  [[nodiscard]] std::string Of(const std::string& name) const;

 private:
  std::set<std::string> names_;
  std::map<std::string, std::string> by_composed_;
};

}  // namespace dotlight::settings
