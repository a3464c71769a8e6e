#include "server/light/time_zone.h"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <utility>

#include "server/loading/file_stamp.h"

namespace dotlight::light {
namespace {

std::filesystem::path ZoneFile() {
  const char* name = std::getenv("TZ");
  if (name == nullptr) return "/etc/localtime";
  return std::filesystem::path("/usr/share/zoneinfo") / (*name == ':' ? name + 1 : name);
}

}  // namespace

cctz::time_zone HostTimeZone() {
  static std::mutex mutex;
  static loading::FileStamp known;
  static std::string slashes;
  const std::scoped_lock lock(mutex);
  const std::filesystem::path file = ZoneFile();
  const auto stamp = loading::StampOf(file);
  // cctz reads each name only once, so a file that has changed is named with one more slash.
  if (stamp && std::exchange(known, *stamp) != *stamp) slashes += '/';
  cctz::time_zone zone;
  if (stamp && cctz::load_time_zone(slashes + file.string(), &zone)) return zone;
  // $TZ may also hold a rule such as "CET-1CEST", which only the C library can read.
  tzset();
  cctz::load_time_zone("libc:localtime", &zone);
  return zone;
}

std::string DescribeOffsets(const cctz::time_zone& zone) {
  const auto offset_in = [&](int month) {
    return cctz::format("UTC%Ez", cctz::convert(cctz::civil_second(2026, month, 15), zone), zone);
  };
  if (offset_in(1) == offset_in(7)) return offset_in(1);
  return fmt::format("{} in January and {} in July", offset_in(1), offset_in(7));
}

}  // namespace dotlight::light
