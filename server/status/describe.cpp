#include "server/status/describe.h"

#include <string>

#include "server/common/narrow.h"

namespace dotlight::status {

v1::CanvasSize Describe(effects::Size size) {
  v1::CanvasSize message;
  message.set_width(Narrow(size.width));
  message.set_height(Narrow(size.height));
  return message;
}

v1::Wall Describe(const effects::View& wall) {
  v1::Wall message;
  message.set_width(Narrow(wall.whole.width));
  message.set_height(Narrow(wall.whole.height));
  message.set_x(Narrow(wall.x));
  message.set_y(Narrow(wall.y));
  return message;
}

v1::ClockStatus Describe(const ClockQuality& quality) {
  v1::ClockStatus message;
  message.set_synchronized(quality.synchronized);
  message.set_estimated_error_s(Seconds(quality.estimated_error).count());
  return message;
}

v1::SourceStatus Describe(const frame::SourceInfo& source, const render::SourceState& state) {
  // The state may still belong to the source that had this slot before.
  const bool current = state.id.source == source.id;
  v1::SourceStatus message;
  message.set_name(source.name);
  message.set_priority(static_cast<std::uint32_t>(source.priority));
  message.set_live(current && state.live);
  message.set_shown(current && state.shown);
  message.set_frames(source.frames);
  message.set_dropped(current ? state.dropped : 0);
  return message;
}

v1::ChipLayout DescribeLayout(const config::Chip& chip) {
  const std::size_t sinks = chip.settings->sinks;
  v1::ChipLayout message;
  message.set_name(chip.name);
  for (const config::Pixel& pixel : chip.pixels) {
    v1::PixelLayout& entry = *message.add_pixels();
    entry.set_x(Narrow(pixel.x));
    entry.set_y(Narrow(pixel.y));
    entry.set_mono(pixel.kind == config::PixelKind::kMono);
    for (const auto& [dot, channel] : pixel.leds) {
      v1::LedLayout& led = *entry.add_leds();
      led.set_line(Narrow(dot / sinks));
      led.set_sink(Narrow(dot % sinks));
      led.set_color(std::string(Name(channel)));
    }
  }
  return message;
}

v1::FrameStatus Describe(const frame::FrameCounts& counts) {
  v1::FrameStatus message;
  message.set_rate(counts.rate);
  message.set_latched(counts.latched);
  message.set_late(counts.late);
  message.set_skipped(counts.skipped);
  message.set_withheld(counts.withheld);
  message.set_max_lateness_ms(1000 * Seconds(counts.max_lateness).count());
  message.set_total_lateness_s(Seconds(counts.total_lateness).count());
  std::uint64_t frames = 0;
  for (std::size_t bucket = 0; bucket < frame::kLatenessBounds.size(); ++bucket) {
    v1::LatenessBucket& entry = *message.add_lateness();
    entry.set_up_to_s(Seconds(frame::kLatenessBounds[bucket]).count());
    entry.set_frames(frames += counts.by_lateness[bucket]);
  }
  return message;
}

v1::BusStatus Describe(const config::Bus& bus, const output::BusHealth& health, double frame_rate) {
  v1::BusStatus message;
  message.set_name(bus.name);
  message.set_type(bus.type == hal::BusType::kSpi ? v1::BUS_TYPE_SPI : v1::BUS_TYPE_I2C);
  message.set_speed_hz(bus.speed_hz);
  message.set_load(Seconds(health.write_time).count() * frame_rate);
  message.set_failures(health.failures);
  message.set_measured_speed_hz(static_cast<std::uint32_t>(bus.speed_hz * health.speed_ratio));
  message.set_slow(health.slow());
  return message;
}

}  // namespace dotlight::status
