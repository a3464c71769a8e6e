#pragma once

#include <string>

#include "dotlight/v1/controller.pb.h"

namespace dotlight::api {

/// Returns the status in Prometheus's text format. Labels hold only names from the configuration,
/// so that no sender or client can add a series.
std::string Metrics(const v1::GetStatusResponse& status);

}  // namespace dotlight::api
