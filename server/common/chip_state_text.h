#pragma once

#include <string>

#include "dotlight/v1/status.pb.h"

namespace dotlight {

/// Returns a chip's state as words that can follow "is". Events and the `dotlight` command use
/// them.
inline std::string ChipStateText(const v1::ChipStatus& chip) {
  switch (chip.state()) {
    case v1::CHIP_STATE_OK:
      return "running";
    case v1::CHIP_STATE_STANDBY:
      return "in standby";
    case v1::CHIP_STATE_STARTING:
      return "starting";
    case v1::CHIP_STATE_OVERHEATED:
      return "too hot";
    default:
      return "offline: " + chip.error();
  }
}

}  // namespace dotlight
