#include "server/control/controller.h"

#include <fmt/core.h>

#include <utility>

#include "base/text.h"
#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/common/timestamp.h"
#include "server/control/status/describe.h"
#include "server/control/status/describe_chips.h"
#include "server/control/status/describe_inputs.h"

namespace dotlight::control {
namespace {

hal::sim::Fault ToFault(const v1::SimulateFaultRequest& request, const config::Chip& chip) {
  using Kind = hal::sim::Fault::Kind;
  // The API lists the faults in the simulator's order, but starts at 1.
  static_assert(v1::SIMULATED_FAULT_SLOW_BUS == static_cast<int>(Kind::kSlowBus) + 1);
  if (request.fault() < v1::SIMULATED_FAULT_OPEN_LED ||
      request.fault() > v1::SIMULATED_FAULT_SLOW_BUS) {
    Refuse("fault must be one such as SIMULATED_FAULT_OPEN_LED");
  }
  const auto kind = static_cast<Kind>(request.fault() - 1);
  if (kind == Kind::kCorrupt || kind >= Kind::kRefuseTransfer) {
    config::CheckRange("delay_ms", request.delay_ms(), 0, 10'000);
    if (request.value() > 0xFF) Refuse("value must be 0 to 255, but is {}", request.value());
    return {kind, request.address(), static_cast<std::uint8_t>(request.value()),
            std::chrono::milliseconds(request.delay_ms())};
  }
  config::SelectDots(*chip.settings, request.line(), request.sink());
  const std::size_t dot = request.line() * chip.settings->sinks + request.sink();
  return {kind, chip.settings.lp581x() ? chip.settings.lp581x()->leds[dot] : dot};
}

}  // namespace

Controller::Controller(Parts parts)
    : parts_(std::move(parts)),
      chip_service_(parts_.config, parts_.loop, parts_.monitor),
      self_test_(chip_service_, parts_.loop, parts_.monitor, parts_.clock),
      registers_(chip_service_, parts_.loop, parts_.monitor, parts_.clock),
      library_(library::OpenLibrary(parts_.config, parts_.state)),
      scene_service_({parts_.config, parts_.clock, std::chrono::system_clock::now, parts_.state,
                      library_, parts_.loop,
                      [this](double level) { chip_service_.SetBrightness(level); }}),
      library_service_(parts_.config, parts_.state, parts_.clock, library_, scene_service_) {}

void Controller::Reconfigure(const config::Config& before, const config::KeptChips& kept) {
  chip_service_.Reconfigure(before, kept);
  self_test_.Cancel();
  library_service_.Reconfigure(before);
  scene_service_.Reconfigure(before);
  ++config_revision_;
  EditStatus([](v1::GetStatusResponse& status_extras) { status_extras.clear_config_problem(); });
}

Duration Controller::Update() {
  const auto config_in_use = config_lock_.LockShared();
  library_service_.DropIdleUploads();
  return scene_service_.Update();
}

void Controller::EditStatus(const std::function<void(v1::GetStatusResponse&)>& edit) {
  const std::scoped_lock lock(status_extras_mutex_);
  edit(status_extras_);
}

v1::GetStatusResponse Controller::GetStatus(const v1::GetStatusRequest& /*request*/) const {
  std::unique_lock extras_lock(status_extras_mutex_);
  v1::GetStatusResponse status = status_extras_;
  extras_lock.unlock();
  status.set_name(parts_.config.name);
  status.set_version(DOTLIGHT_VERSION);
  status.set_simulated(parts_.simulator != nullptr);
  *status.mutable_canvas() = Describe(parts_.config.canvas);
  status.set_config_revision(config_revision_);
  *status.mutable_clock() = Describe(ReadClockQuality());
  if (parts_.config.wall) *status.mutable_wall() = Describe(*parts_.config.wall);
  self_test_.Describe(status);
  scene_service_.Describe(status);

  const std::vector<frame::SourceInfo> sources = parts_.loop.sources().List();
  output::OutputHealth health;
  std::vector<render::ChipPower> power;
  parts_.monitor.Inspect([&](const frame::Snapshot& snapshot) {
    health = snapshot.health;
    power = snapshot.power;
    *status.mutable_frames() = Describe(snapshot.counts);
    status.mutable_frames()->set_dropped(snapshot.dropped);
    for (const frame::SourceInfo& source : sources) {
      *status.add_sources() = Describe(source, snapshot.source_states[source.slot]);
    }
  });
  status.mutable_frames()->set_target_rate(parts_.config.frame_rate);
  status.mutable_frames()->set_realtime(parts_.loop.realtime());
  if (health.vsync_error) status.mutable_frames()->set_vsync_error(health.vsync_error.message());
  DescribeBoard(health, power, status);
  for (const inputs::InputStatus& input : parts_.input_status()) {
    *status.add_inputs() = Describe(input);
  }
  return status;
}

void Controller::DescribeBoard(const output::OutputHealth& health,
                               std::span<const render::ChipPower> power,
                               v1::GetStatusResponse& status) const {
  const render::OutputAdjustments adjustments = chip_service_.adjustments();
  status.set_brightness(adjustments.brightness);
  status.mutable_white_balance()->Add(adjustments.white_balance.begin(),
                                      adjustments.white_balance.end());
  status.set_supply_v(parts_.config.supply_v);
  v1::Power& total = *status.mutable_power();
  total.set_budget_ma(DescribeBudget(adjustments.budget_ma));

  auto bus_health = health.buses.begin();
  std::size_t index = 0;
  for (const config::Bus& bus : parts_.config.buses) {
    *status.add_buses() = Describe(bus, *bus_health++, parts_.config.frame_rate);
    for (const config::Chip& chip : bus.chips) {
      v1::ChipStatus& entry = *status.add_chips() =
          DescribeChip(chip, chip_service_.target(index), health.chips[index], power[index]);
      entry.set_bus(bus.name);
      total.set_current_ma(total.current_ma() + power[index].drawn);
      total.set_wanted_ma(total.wanted_ma() + power[index].wanted);
      total.set_reserved_ma(total.reserved_ma() + power[index].reserved);
      ++index;
    }
  }
}

v1::GetLayoutResponse Controller::GetLayout(const v1::GetLayoutRequest& /*request*/) const {
  v1::GetLayoutResponse layout;
  *layout.mutable_canvas() = Describe(parts_.config.canvas);
  for (const config::Chip* chip : parts_.config.chips())
    *layout.add_chips() = DescribeLayout(*chip);
  for (const auto& [name, rect, view] : parts_.config.zones) {
    if (rect.size.area() == 0) continue;
    v1::Zone& zone = *layout.add_zones();
    zone.set_name(name);
    zone.set_x(Narrow(rect.x));
    zone.set_y(Narrow(rect.y));
    zone.set_width(Narrow(rect.size.width));
    zone.set_height(Narrow(rect.size.height));
  }
  return layout;
}

v1::GetPatchResponse Controller::GetPatch(const v1::GetPatchRequest& /*request*/) const {
  v1::GetPatchResponse table;
  for (const config::PatchRow& row : PatchTable(parts_.config))
    *table.add_rows() = DescribeRow(row);
  return table;
}

v1::GetSimulationResponse Controller::GetSimulation(
    const v1::GetSimulationRequest& /*request*/) const {
  const hal::sim::Report report = Simulator().Observe();
  v1::GetSimulationResponse simulation;
  simulation.set_vsync_high(report.vsync_high);
  simulation.set_enable_high(report.enable_high);
  for (const hal::sim::ChipReport& chip : report.chips) *simulation.add_chips() = Describe(chip);
  return simulation;
}

v1::SimulateFaultResponse Controller::SimulateFault(const v1::SimulateFaultRequest& request) {
  hal::sim::Board& simulator = Simulator();
  const config::Chip& chip = chip_service_.chip(chip_service_.Find(request.chip()));
  WithApiErrors([&] { simulator.Inject(chip.name, ToFault(request, chip)); });
  return {};
}

hal::sim::Board& Controller::Simulator() const {
  if (parts_.simulator != nullptr) return *parts_.simulator;
  throw ApiError(ErrorCode::kFailedPrecondition, "the daemon was not started with --simulate");
}

void Controller::CheckStream(const v1::StreamFramesRequest& request) {
  const auto config_in_use = config_lock_.LockShared();
  FrameStream::CheckSettings(request, parts_.config);
}

std::unique_ptr<FrameStream> Controller::OpenStream(std::string name,
                                                    FrameStream::ReplyHandler on_reply) {
  auto source = parts_.loop.sources().Open(std::move(name));
  if (!source) {
    throw ApiError(
        ErrorCode::kResourceExhausted,
        fmt::format("there are already {} sources, which is the limit", render::kMaxSources));
  }
  return std::make_unique<FrameStream>(std::move(source), parts_.config, config_lock_,
                                       parts_.monitor, parts_.clock, std::move(on_reply));
}

std::unique_ptr<StatusWatch> Controller::Watch(const v1::WatchStatusRequest& request,
                                               bool read_only) {
  const std::shared_ptr<SharedStatus> shared = shared_status_;
  if (shared.use_count() > 1 + kMaxWatchers) {
    throw ApiError(ErrorCode::kResourceExhausted,
                   fmt::format("there are already {} watchers, which is the limit", kMaxWatchers));
  }
  return std::make_unique<StatusWatch>(request, read_only, [this, shared] {
    const auto config_in_use = config_lock_.LockShared();
    const std::scoped_lock lock(shared->mutex);
    if (const TimePoint now = parts_.clock.Now();
        !shared->status || now - shared->made_at > StatusWatch::kPollInterval / 4) {
      shared->status = std::make_shared<v1::GetStatusResponse>(GetStatus({}));
      shared->made_at = now;
    }
    return shared->status;
  });
}

v1::GetPreviewResponse Controller::GetPreview(const v1::GetPreviewRequest& /*request*/) const {
  v1::GetPreviewResponse preview;
  *preview.mutable_canvas() = Describe(parts_.config.canvas);
  parts_.monitor.Inspect([&](const frame::Snapshot& snapshot) {
    *preview.mutable_tick() = ToTimestamp(snapshot.tick);
    if (snapshot.test_number == 0) preview.set_pixels(snapshot.canvas.To8Bit(snapshot.brightness));
  });
  if (preview.pixels().empty()) {
    effects::Canvas dots(parts_.config.canvas);
    self_test_.Draw(dots);
    preview.set_pixels(dots.To8Bit());
  }
  return preview;
}

}  // namespace dotlight::control
