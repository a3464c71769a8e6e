#include "server/api/http/metrics.h"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <algorithm>
#include <limits>
#include <vector>

namespace dotlight::api {
namespace {

using Labels = std::vector<prometheus::ClientMetric::Label>;
using prometheus::MetricType;

class Families {
 public:
  /// Adds a counter if the name ends in _total, and otherwise a gauge.
  template <typename Number>
  void Add(std::string_view name, const char* help, Number value, Labels labels = {}) {
    const auto type = name.ends_with("_total") ? MetricType::Counter : MetricType::Gauge;
    prometheus::ClientMetric& series = Series(name, help, type);
    series.label = std::move(labels);
    series.counter.value = series.gauge.value = static_cast<double>(value);
  }

  prometheus::ClientMetric& Series(std::string_view name, const char* help, MetricType type) {
    const std::string full_name = "dotlight_" + std::string(name);
    auto family = std::ranges::find(families_, full_name, &prometheus::MetricFamily::name);
    if (family == families_.end()) family = families_.insert(family, {full_name, help, type, {}});
    return family->metric.emplace_back();
  }

  [[nodiscard]] std::string Text() const {
    return prometheus::TextSerializer().Serialize(families_);
  }

 private:
  std::vector<prometheus::MetricFamily> families_;
};

void AddFrames(const v1::FrameStatus& frames, Families& out) {
  out.Add("frame_rate_hertz", "Frames latched in the last second", frames.rate());
  out.Add("target_frame_rate_hertz", "The configured frame rate", frames.target_rate());
  out.Add("frames_latched_total", "Frames latched", frames.latched());
  out.Add("frames_late_total", "Frames latched more than 1 ms after their tick", frames.late());
  out.Add("frames_skipped_total", "Ticks that had no frame", frames.skipped());
  out.Add("frames_withheld_total", "Frames not shown because a chip had only a part",
          frames.withheld());
  out.Add("frames_dropped_total", "Frames of sources that a newer one replaced", frames.dropped());

  auto& lateness =
      out.Series("frame_lateness_seconds", "From a tick to its latch", MetricType::Histogram)
          .histogram;
  lateness.sample_count = frames.latched();
  lateness.sample_sum = frames.total_lateness_s();
  for (const v1::LatenessBucket& bucket : frames.lateness())
    lateness.bucket.push_back({bucket.frames(), bucket.up_to_s()});
  lateness.bucket.push_back({frames.latched(), std::numeric_limits<double>::infinity()});
}

void AddBus(const v1::BusStatus& bus, Families& out) {
  const Labels labels{{"bus", bus.name()}};
  out.Add("bus_load_ratio", "The last frame's share of the frame time", bus.load(), labels);
  out.Add("bus_failures_total", "Times that the bus was declared failed", bus.failures(), labels);
  out.Add("bus_measured_speed_hertz", "The speed of the quickest recent transfer",
          bus.measured_speed_hz(), labels);
}

void AddChip(const v1::ChipStatus& chip, Families& out) {
  const Labels chip_labels{{"chip", chip.name()}};
  const bool up = chip.state() != v1::CHIP_STATE_OFFLINE;
  out.Add("chip_up", "0 while the chip is offline", up, chip_labels);
  out.Add("chip_overheated", "1 while the chip is too hot",
          chip.state() == v1::CHIP_STATE_OVERHEATED, chip_labels);
  out.Add("chip_failures_total", "Failed transfers, read-backs and starts", chip.failures(),
          chip_labels);
  out.Add("chip_recoveries_total", "Times that the chip was set up again", chip.recoveries(),
          chip_labels);
  out.Add("chip_current_amperes", "The estimate for the chip's LEDs",
          chip.power().current_ma() / 1000, chip_labels);
  for (const auto& [kind, name] :
       {std::pair(v1::FAULT_KIND_OPEN, "open"), {v1::FAULT_KIND_SHORT, "short"}}) {
    out.Add("led_faults", "Failed LEDs", std::ranges::count(chip.faults(), kind, &v1::Fault::kind),
            {{"chip", chip.name()}, {"kind", name}});
  }
}

void AddInput(const v1::InputStatus& input, Families& out) {
  const Labels input_labels{{"input", input.name()}};
  out.Add("input_senders", "Senders heard in the last 30 s", input.senders_size(), input_labels);
  out.Add("input_packets_total", "Packets received", input.packets(), input_labels);
  for (const auto& [reason, count] : {std::pair("malformed", input.malformed()),
                                      {"ignored", input.ignored()},
                                      {"out_of_order", input.out_of_order()},
                                      {"unpatched", input.unpatched()},
                                      {"refused", input.refused()},
                                      {"over_limit", input.over_limit()},
                                      {"kernel", input.kernel_dropped()}}) {
    out.Add("input_packets_dropped_total", "Packets not used", count,
            {{"input", input.name()}, {"reason", reason}});
  }
}

}  // namespace

std::string Metrics(const v1::GetStatusResponse& status) {
  Families out;
  out.Add("info", "The daemon's name and version", 1,
          {{"name", status.name()}, {"version", status.version()}});
  AddFrames(status.frames(), out);
  out.Add("on", "Whether the light is on", status.on());
  out.Add("brightness_ratio", "The brightness", status.brightness());
  out.Add("live_sources", "Sources with a frame that has not timed out",
          std::ranges::count(status.sources(), true, &v1::SourceStatus::live));
  out.Add("scene_problems", "Layers of the scene that are dark", status.scene_problems_size());
  const v1::Power& power = status.power();
  out.Add("current_amperes", "The estimate for all LEDs", power.current_ma() / 1000);
  out.Add("wanted_current_amperes", "The same with no budget", power.wanted_ma() / 1000);
  out.Add("budget_amperes", "The power budget; 0 for none", power.budget_ma() / 1000);
  for (const v1::BusStatus& bus : status.buses()) AddBus(bus, out);
  for (const v1::ChipStatus& chip : status.chips()) AddChip(chip, out);
  for (const v1::InputStatus& input : status.inputs()) AddInput(input, out);
  out.Add("clock_synchronized", "Whether the system clock is", status.clock().synchronized());
  if (status.has_mqtt())
    out.Add("mqtt_connected", "Whether the broker is connected", status.mqtt().connected());
  return out.Text();
}

}  // namespace dotlight::api
