#include "server/simulation/simulation.h"

#include <spdlog/spdlog.h>

#include <algorithm>

namespace dotlight::simulation {

void BuildBoard(const config::Config& config, hal::sim::Board& board) {
  board.RemoveAllChips();
  for (const config::Bus& bus : config.buses) {
    if (bus.type == hal::BusType::kI2c) board.AddI2cBus(bus.device, bus.speed_hz);
    for (const config::Chip& chip : bus.chips) {
      if (bus.type == hal::BusType::kI2c) {
        board.AddI2cChip(chip.name, chip.settings->part_name, bus.device, chip.address);
      } else {
        board.AddSpiChip(chip.name, chip.settings->part_name, chip.device);
      }
    }
  }
  board.WireVsync(config.vsync);
  board.WireEnable(config.enable);
}

void LogReport(const hal::sim::Report& report) {
  std::size_t broken = 0;
  std::ptrdiff_t lit = 0;
  for (const hal::sim::ChipReport& chip : report.chips) {
    for (const hal::sim::Violation& violation : chip.violations) {
      spdlog::error("simulator: {}: {} ({} times)", chip.name, hal::sim::Describe(violation.rule),
                    violation.count);
    }
    broken += chip.violations.size();
    lit += std::ranges::count_if(chip.levels, [](unsigned level) { return level > 0; });
  }
  spdlog::info("simulator: {} datasheet rules broken, {} dots lit, VSYNC {}", broken, lit,
               report.vsync_high ? "high" : "low");
}

}  // namespace dotlight::simulation
