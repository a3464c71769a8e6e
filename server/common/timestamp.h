#pragma once

#include <google/protobuf/timestamp.pb.h>

#include <cstdint>

#include "base/clock.h"

namespace dotlight {

inline google::protobuf::Timestamp ToTimestamp(SystemTime time) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  google::protobuf::Timestamp message;
  message.set_seconds(seconds.time_since_epoch().count());
  message.set_nanos(static_cast<std::int32_t>(Duration(time - seconds).count()));
  return message;
}

}  // namespace dotlight
