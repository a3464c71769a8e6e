#pragma once

#include "config/config.h"
#include "hal/sim/board.h"

namespace dotlight::simulation {

/// Builds the board that `config` describes. Chips that are already in their place stay.
void BuildBoard(const config::Config& config, hal::sim::Board& board);

/// Logs every datasheet rule that was broken, and the state that the chips were left in.
void LogReport(const hal::sim::Report& report);

}  // namespace dotlight::simulation
