#pragma once

#include <cctz/time_zone.h>

#include <ctime>
#include <string>

namespace dotlight::light {

/// Returns the host's time zone as it is now: that of $TZ, or else that of /etc/localtime. The
/// result compares equal to an earlier one until the zone is changed. Any thread may call this.
cctz::time_zone HostTimeZone();

/// Returns the local time, the offset from UTC and the zone's short name at `time`.
inline cctz::time_zone::absolute_lookup LookUp(const cctz::time_zone& zone, std::time_t time) {
  return zone.lookup(cctz::time_point<cctz::seconds>(cctz::seconds(time)));
}

/// Returns a text such as "UTC+01:00 in January and UTC+02:00 in July".
std::string DescribeOffsets(const cctz::time_zone& zone);

}  // namespace dotlight::light
