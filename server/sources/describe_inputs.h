#pragma once

#include "config/patch_table.h"
#include "dotlight/v1/inputs.pb.h"
#include "server/inputs/status.h"

/// Converts the daemon's plain structs to the API's messages about inputs.
namespace dotlight::sources {

v1::InputStatus Describe(const inputs::InputStatus& input);
v1::PatchRow DescribeRow(const config::PatchRow& row);

}  // namespace dotlight::sources
