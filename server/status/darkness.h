#pragma once

#include <string>

#include "dotlight/v1/controller.pb.h"
#include "server/chips/board_state.h"

/// Says why nothing lights. Each reason can follow the words "nothing lights, because".
namespace dotlight::status {

/// Returns why the light is off, or an empty text if it is on.
std::string OffReason(const chips::BoardState& board);

/// Returns why no other host can reach the inputs, or an empty text if one can or there are none.
std::string UnreachableInputsReason(const config::Config& config);

/// Sets `on` and `dark_reason` in a status that already has its chips, its scene and its sources.
void DescribeDarkness(const chips::BoardState& board, bool effect_follows_sound,
                      const std::string& scene_failure, v1::GetStatusResponse& status);

}  // namespace dotlight::status
