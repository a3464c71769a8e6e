#pragma once

#include "config/config.h"
#include "hal/sim/board.h"

namespace dotlight::simulation {

/// Builds the simulated board that `config` describes. A chip that is already in the right place is
/// kept.
void BuildBoard(const config::Config& config, hal::sim::Board& board);

/// Logs every datasheet rule that was broken, and the state that the chips were left in.
void LogReport(const hal::sim::Report& report);

}  // namespace dotlight::simulation
