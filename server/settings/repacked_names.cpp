#include "server/settings/repacked_names.h"

#include <algorithm>
#include <optional>

#include "base/text.h"
#include "effects/text/unicode.h"

namespace dotlight::settings {
namespace {

std::string WithSlashes(std::string name) {
  std::ranges::replace(name, '\\', '/');
  return name;
}

bool IsClutter(const std::string& path) {
  const std::string name = Lowercase(path.substr(path.rfind('/') + 1));
  return name.empty() || name.starts_with("._") || name == ".ds_store" || name == "thumbs.db" ||
         name == "desktop.ini" || name == ".directory" || name.ends_with('~') ||
         name.ends_with(".bak") || name.ends_with(".swp") ||
         ("/" + path).find("/__MACOSX/") != std::string::npos;
}

}  // namespace

std::vector<ZipReader::Entry> FilesBeside(const std::string& anchor,
                                          const std::vector<ZipReader::Entry>& entries) {
  std::vector<ZipReader::Entry> files;
  std::optional<std::string> top;
  for (const ZipReader::Entry& entry : entries) {
    const std::string path = WithSlashes(entry.name);
    if (IsClutter(entry.name.find('/') == std::string::npos ? path : entry.name)) continue;
    files.push_back(entry);
    const std::string folder = path.substr(0, path.rfind('/') + 1);
    if (path == folder + anchor && (!top || folder.size() < top->size())) top = folder;
  }
  for (ZipReader::Entry& file : files) {
    std::string& name = file.name;
    if (top && WithSlashes(name).starts_with(*top)) name.erase(0, top->size());
    // A later backslash is part of the file's name, which Linux allows.
    if (const std::size_t first = name.find_first_of("/\\"); first != std::string::npos)
      name[first] = '/';
  }
  return files;
}

void Spellings::Add(const std::string& name) {
  names_.insert(name);
  by_composed_.try_emplace(effects::Composed(name), name);
}

std::string Spellings::Of(const std::string& name) const {
  if (names_.contains(name)) return name;
  const std::string composed = effects::Composed(name);
  const auto found = by_composed_.find(composed);
  return found == by_composed_.end() ? composed : found->second;
}

}  // namespace dotlight::settings
