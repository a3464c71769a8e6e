#include "config/summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "config/budget.h"
#include "config/load.h"
#include "hal/lp586x/link.h"

namespace dotlight::config {
namespace {

std::string DescribeChip(const Bus& bus, const Chip& chip) {
  const auto& settings = chip.settings;
  const std::string where =
      bus.type == hal::BusType::kSpi
          ? chip.device
          : fmt::format("address {} ({:#x})", chip.address, hal::lp586x::I2cAddress(chip.address));
  return fmt::format("  {}: {} at {}, {} pixels, {} bits, peak {:.2f} mA\n", chip.name,
                     settings.part->name, where, chip.pixels.size(), settings.depth(),
                     fmt::join(PeakMilliamps(*settings.part, settings.current), " / "));
}

std::string DescribeInput(std::string_view name, const std::optional<DmxInput>& input,
                          const Config& config) {
  if (!input) return {};
  const unsigned last = input->universe + input->UniverseCount(config.canvas) - 1;
  const std::string universes = last == input->universe
                                    ? fmt::format("universe {}", last)
                                    : fmt::format("universes {} to {}", input->universe, last);
  return fmt::format("{} on {}: {}, from channel {}, {} channels to a universe\n", name,
                     FormatAddress(config.listen), universes, input->channel,
                     input->channels_per_universe);
}

}  // namespace

std::string Summarize(const Config& config) {
  const double period_ms = 1000 / config.frame_rate;
  std::string text = fmt::format("{}: {} by {} pixels at {:g} Hz ({:.2f} ms a frame), {} VSYNC\n",
                                 config.name, config.canvas.width, config.canvas.height,
                                 config.frame_rate, period_ms, config.vsync ? "with" : "without");
  for (const Bus& bus : config.buses) {
    const double share = FrameShare(config, bus);
    text += fmt::format("{} at {}: {:.2f} ms, {:.0f}% of the frame time\n", bus.name,
                        FormatSpeed(bus.speed_hz), share * period_ms, 100 * share);
    for (const Chip& chip : bus.chips) text += DescribeChip(bus, chip);
  }
  return text + DescribeInput("Art-Net", config.artnet, config) +
         DescribeInput("sACN", config.sacn, config);
}

}  // namespace dotlight::config
