#include "server/control/describe.h"

#include <cstdint>
#include <string>

namespace dotlight::control {
namespace {

/// For sizes that the configuration's limits keep small.
std::uint32_t Narrow(std::size_t value) { return static_cast<std::uint32_t>(value); }

std::string Explain(std::error_code error) { return error ? error.message() : ""; }

v1::ChipStatus DescribeChip(const config::Bus& bus, const config::Chip& chip,
                            const engine::ChipHealth& health) {
  v1::ChipStatus message;
  message.set_name(chip.name);
  message.set_state(health.error ? v1::CHIP_STATE_OFFLINE : v1::CHIP_STATE_OK);
  message.set_part(std::string(chip.settings.part->name));
  message.set_bus(bus.name);
  message.set_depth(chip.settings.depth());
  for (const double peak : PeakMilliamps(*chip.settings.part, chip.settings.current)) {
    message.add_peak_current_ma(peak);
  }
  message.set_failures(health.failures);
  message.set_error(Explain(health.error));
  return message;
}

}  // namespace

v1::CanvasSize Describe(effects::Size size) {
  v1::CanvasSize message;
  message.set_width(Narrow(size.width));
  message.set_height(Narrow(size.height));
  return message;
}

v1::SourceStatus Describe(const engine::SourceInfo& source, const engine::Offer& offer) {
  // The offer may be from the slot's previous source.
  const bool current = offer.id.source == source.id;
  v1::SourceStatus message;
  message.set_name(source.name);
  message.set_priority(static_cast<std::uint32_t>(source.priority));
  message.set_live(current && offer.live);
  message.set_shown(current && offer.shown);
  message.set_frames(source.frames);
  message.set_dropped(source.dropped);
  return message;
}

v1::InputStatus Describe(const inputs::InputStatus& input) {
  v1::InputStatus message;
  message.set_name(input.name);
  message.set_first_universe(input.first_universe);
  message.set_last_universe(input.last_universe);
  message.set_packets(input.packets);
  message.set_malformed(input.malformed);
  message.set_ignored(input.ignored);
  message.set_out_of_order(input.out_of_order);
  message.set_unpatched(input.unpatched);
  for (const unsigned universe : input.unpatched_universes)
    message.add_unpatched_universes(universe);
  return message;
}

v1::SimulatedChip Describe(const hal::sim::ChipReport& chip) {
  v1::SimulatedChip message;
  message.set_name(chip.name);
  message.set_enabled(chip.enabled);
  message.set_mode(chip.mode);
  message.set_lines(Narrow(chip.lines));
  message.set_sinks(Narrow(chip.sinks));
  message.set_latches(chip.latches);
  message.mutable_levels()->Add(chip.levels.begin(), chip.levels.end());
  message.mutable_peak_ma()->Add(chip.peak_ma.begin(), chip.peak_ma.end());
  for (const hal::sim::Violation& violation : chip.violations) {
    v1::Violation& entry = *message.add_violations();
    entry.set_rule(std::string(hal::sim::Describe(violation.rule)));
    entry.set_count(violation.count);
  }
  return message;
}

v1::ChipLayout DescribeLayout(const config::Chip& chip) {
  const std::size_t sinks = chip.settings.part->sinks();
  v1::ChipLayout message;
  message.set_name(chip.name);
  message.set_dots_per_pixel(Narrow(chip.order.size()));
  for (const config::Pixel& pixel : chip.pixels) {
    v1::PixelLayout& entry = *message.add_pixels();
    entry.set_x(Narrow(pixel.x));
    entry.set_y(Narrow(pixel.y));
    entry.set_line(Narrow(pixel.first_dot / sinks));
    entry.set_sink(Narrow(pixel.first_dot % sinks));
  }
  return message;
}

void DescribeOutput(const config::Config& config, const engine::Snapshot& snapshot,
                    v1::GetStatusResponse& status) {
  v1::FrameStatus& frames = *status.mutable_frames();
  frames.set_target_rate(config.frame_rate);
  frames.set_rate(snapshot.counts.rate);
  frames.set_latched(snapshot.counts.latched);
  frames.set_late(snapshot.counts.late);
  frames.set_skipped(snapshot.counts.skipped);
  frames.set_max_lateness_ms(1000 * Seconds(snapshot.counts.max_lateness).count());
  frames.set_vsync_error(Explain(snapshot.health.vsync_error));

  auto time = snapshot.health.bus_times.begin();
  auto health = snapshot.health.chips.begin();
  for (const config::Bus& bus : config.buses) {
    v1::BusStatus& entry = *status.add_buses();
    entry.set_name(bus.name);
    entry.set_type(bus.type == hal::BusType::kSpi ? v1::BUS_TYPE_SPI : v1::BUS_TYPE_I2C);
    entry.set_speed_hz(bus.speed_hz);
    entry.set_load(Seconds(*time++).count() * config.frame_rate);
    for (const config::Chip& chip : bus.chips) {
      *status.add_chips() = DescribeChip(bus, chip, *health++);
    }
  }
}

}  // namespace dotlight::control
