#include "config/summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "config/chip_edits.h"
#include "config/patch_table.h"
#include "config/wire_time.h"

namespace dotlight::config {
namespace {

std::string DescribeBudget(double budget_ma) {
  return budget_ma == kNoBudget ? "" : fmt::format(", held to {:g} mA", budget_ma);
}

/// Returns the chip's current with every dot at its highest level.
double FullMilliamps(const Chip& chip) {
  ChipSettings settings = chip.settings;
  if (auto* lp581x = settings.lp581x()) lp581x->programmed.reset();
  double total = 0;
  for (std::size_t dot = 0; dot < settings->dot_count(); ++dot)
    total += settings->FullMilliamps(dot);
  return total;
}

std::string DescribeChip(const Bus& bus, const Chip& chip) {
  const std::string where =
      bus.type == hal::BusType::kSpi ? chip.device : fmt::format("{:#x}", chip.i2c_address());
  return fmt::format("  {}: {} at {}, {} pixel{}, {} bits, peak {:.2f} mA, all lit {:.1f} mA{}\n",
                     chip.name, chip.settings->part_name, where, chip.pixels.size(),
                     chip.pixels.size() == 1 ? "" : "s", chip.settings->depth,
                     fmt::join(PeakMilliamps(chip.settings), " / "), FullMilliamps(chip),
                     DescribeBudget(chip.budget_ma));
}

}  // namespace

std::string Summarize(const Config& config) {
  const double period_ms = 1000 / config.frame_rate;
  std::string text = fmt::format("{}: {} by {} pixels at {:g} Hz ({:.2f} ms a frame), {} VSYNC\n",
                                 config.name, config.canvas.width, config.canvas.height,
                                 config.frame_rate, period_ms, config.vsync ? "with" : "without");
  if (config.wall) {
    text += fmt::format("At ({}, {}) on a wall of {} by {}\n", config.wall->x, config.wall->y,
                        config.wall->whole.width, config.wall->whole.height);
  }
  for (const Bus& bus : config.buses) {
    const double share = FrameShare(config, bus);
    text += fmt::format("{} at {}: {:.2f} ms, {:.0f}% of the frame time\n", bus.name,
                        FormatSpeed(bus.speed_hz), share * period_ms, 100 * share);
    for (const Chip& chip : bus.chips) text += DescribeChip(bus, chip);
  }
  double total_ma = 0;
  for (const Chip* chip : config.chips())
    total_ma += std::min(FullMilliamps(*chip), chip->budget_ma);
  text += fmt::format("All LEDs lit: {:.0f} mA{}\n", total_ma, DescribeBudget(config.budget_ma));
  const std::vector<PatchRow> rows = PatchTable(config);
  if (!rows.empty()) text += fmt::format("Inputs on {}:\n", FormatAddress(config.listen));
  for (const PatchRow& row : rows) text += fmt::format("  {}\n", Describe(row));
  return text;
}

}  // namespace dotlight::config
