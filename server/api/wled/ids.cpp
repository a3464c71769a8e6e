#include "server/api/wled/ids.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <set>

namespace dotlight::api::wled {
namespace {

constexpr const char* kIdsFile = "wled.json";
constexpr unsigned kIdsVersion = 1;

/// Returns a locally administered address. It is made from the host's ID and its network cards, so
/// that it also stays the same where nothing can be saved.
std::string MakeMac(const StateFolder& folder) {
  std::set<std::filesystem::path> files{"/etc/machine-id", "/proc/sys/kernel/hostname"};
  std::error_code error;
  for (const auto& interface : std::filesystem::directory_iterator("/sys/class/net", error)) {
    if (exists(interface.path() / "device", error)) files.insert(interface.path() / "address");
  }
  std::string seed = absolute(folder.path());
  for (const std::filesystem::path& file : files) {
    std::string word;
    std::ifstream(file) >> word;
    seed += word;
  }
  return fmt::format("02{:010x}", std::uint64_t{std::hash<std::string>()(seed)} & 0xFF'FFFF'FFFF);
}

}  // namespace

v1::WledState LoadIds(const StateFolder& folder) {
  v1::WledState ids;
  folder.Load(kIdsFile, kIdsVersion, ids);
  ids.set_version(kIdsVersion);
  if (ids.mac().size() != 12 ||
      ids.mac().find_first_not_of("0123456789abcdef") != std::string::npos)
    ids.set_mac(MakeMac(folder));
  return ids;
}

// The folder logs a failure. The numbers then hold until the daemon ends.
void SaveIds(const StateFolder& folder, const v1::WledState& ids) {
  std::ignore = folder.Save(kIdsFile, ids);
}

bool AssignIds(const std::vector<std::string>& names, int limit, NameList& list) {
  const std::set present(names.begin(), names.end());
  std::set listed(list.begin(), list.end());
  bool changed = false;
  for (const std::string& name : names) {
    if (!listed.insert(name).second) continue;
    if (list.size() < limit) {
      *list.Add() = name;
    } else {
      const auto gone = std::ranges::find_if(
          list, [&](const std::string& old) { return !present.contains(old); });
      if (gone == list.end()) break;
      *gone = name;
    }
    changed = true;
  }
  return changed;
}

std::optional<int> IdOf(const NameList& list, const std::string& name) {
  const auto found = std::ranges::find(list, name);
  return found == list.end() ? std::nullopt : std::optional(static_cast<int>(found - list.begin()));
}

}  // namespace dotlight::api::wled
