#include "server/control/controller.h"

#include <fmt/core.h>

#include <utility>

#include "base/text.h"
#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/common/timestamp.h"
#include "server/control/export_patch.h"
#include "server/control/status/describe.h"
#include "server/control/status/describe_chips.h"
#include "server/control/status/describe_inputs.h"

namespace dotlight::control {
namespace {

/// A reload waits this long for the scene's files. After that it goes ahead, and the layers that
/// need new ones are dark until those have loaded.
constexpr std::chrono::seconds kMaxReloadWait{10};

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
      config_(std::move(parts_.config)),
      chip_service_(config(), parts_.loop, parts_.monitor, parts_.clock),
      self_test_(chip_service_, parts_.loop, parts_.monitor, parts_.clock),
      registers_(chip_service_, parts_.loop, parts_.monitor, parts_.clock, slow_calls_),
      library_(*config(), parts_.state, parts_.loader),
      scene_service_({config(), parts_.clock, std::chrono::system_clock::now, parts_.state,
                      slow_calls_, parts_.loader, library_, parts_.loop,
                      [this](const scenes::LightLevel& light) { chip_service_.SetLight(light); }}),
      library_service_(
          {config_, parts_.clock, slow_calls_, parts_.loader, library_, scene_service_}),
      backup_service_({config_, parts_.clock, parts_.state, slow_calls_, library_, library_service_,
                       scene_service_, parts_.config_file}) {}

Controller::Prepared Controller::Prepare(std::shared_ptr<const config::Config> config) {
  const std::stop_token stop = slow_calls_.token();
  Prepared next{std::move(config), {}, {}};
  next.library = library_.Prepare(*next.config);
  next.loads = scene_service_.Prepare(next.config, next.library);
  parts_.loader.Wait(next.loads, stop, std::chrono::steady_clock::now() + kMaxReloadWait);
  SlowCalls::ThrowIfStopped(stop);
  // Files may have come and gone during the wait.
  if (!next.loads.empty()) next.library = library_.Prepare(*next.config);
  return next;
}

// These are the locks of everything that writes to the frame loop or reads its snapshots. They are
// taken in the order in which all other code nests them. None of them is ever held during slow
// work, so they come at once.
void Controller::Reconfigure(const Prepared& next, const config::KeptChips& kept,
                             const std::function<void()>& switch_frame_loop) {
  const auto scenes_lock = scene_service_.Lock();
  const auto monitor_lock = parts_.monitor.Lock();
  const auto self_test_lock = self_test_.Lock();
  const auto chips_lock = chip_service_.Lock();
  switch_frame_loop();
  config_.Set(next.config);
  parts_.monitor.Reconfigure(next.config);
  chip_service_.Reconfigure(next.config, kept);
  self_test_.Cancel();
  library_.SwitchTo(next.library);
  scene_service_.Reconfigure(next.config);
  EditStatus([](v1::GetStatusResponse& status_extras) { status_extras.clear_config_problem(); });
}

Duration Controller::Update() {
  library_.RetryScripts();
  library_service_.DropIdleUploads();
  backup_service_.DropIdleTransfers();
  return scene_service_.Update();
}

void Controller::EditStatus(const std::function<void(v1::GetStatusResponse&)>& edit) {
  const std::scoped_lock lock(status_extras_mutex_);
  edit(status_extras_);
}

v1::GetStatusResponse Controller::GetStatus(const v1::GetStatusRequest& /*request*/) const {
  v1::GetStatusResponse status;
  const std::vector<frame::SourceInfo> sources = parts_.loop.sources().List();
  BoardState board;
  output::OutputHealth health;
  std::vector<render::ChipPower> power;
  parts_.monitor.Inspect([&](const frame::Snapshot& snapshot) {
    board = chip_service_.board();
    health = snapshot.health;
    power = snapshot.power;
    *status.mutable_frames() = Describe(snapshot.counts);
    status.mutable_frames()->set_dropped(snapshot.dropped);
    for (const frame::SourceInfo& source : sources) {
      *status.add_sources() = Describe(source, snapshot.source_states[source.slot]);
    }
  });
  std::unique_lock extras_lock(status_extras_mutex_);
  status.MergeFrom(status_extras_);
  extras_lock.unlock();

  const config::Config& config = *board.config;
  status.set_name(config.name);
  status.set_version(DOTLIGHT_VERSION);
  status.set_simulated(parts_.simulator != nullptr);
  *status.mutable_canvas() = Describe(config.canvas);
  status.set_config_revision(board.config_revision);
  *status.mutable_clock() = Describe(ReadClockQuality());
  if (config.wall) *status.mutable_wall() = Describe(*config.wall);
  self_test_.Describe(status);
  scene_service_.Describe(status);
  status.mutable_frames()->set_target_rate(config.frame_rate);
  status.mutable_frames()->set_realtime(parts_.loop.realtime());
  if (health.vsync_error) status.mutable_frames()->set_vsync_error(health.vsync_error.message());
  DescribeBoard(board, health, power, status);
  for (const inputs::InputStatus& input : parts_.input_status()) {
    *status.add_inputs() = Describe(input);
  }
  sound_.Describe(status);
  const effects::Effect* built_in = library_.contents()->FindBuiltIn(status.effect());
  DescribeDarkness(board, built_in != nullptr && built_in->motion == effects::Motion::kSound,
                   status);
  return status;
}

void Controller::DescribeBoard(const BoardState& board, const output::OutputHealth& health,
                               std::span<const render::ChipPower> power,
                               v1::GetStatusResponse& status) {
  const render::OutputAdjustments& adjustments = board.adjustments;
  status.set_brightness(adjustments.brightness);
  status.mutable_white_balance()->Add(adjustments.white_balance.begin(),
                                      adjustments.white_balance.end());
  status.set_supply_v(board.config->supply_v);
  v1::Power& total = *status.mutable_power();
  total.set_budget_ma(DescribeBudget(adjustments.budget_ma));

  auto bus_health = health.buses.begin();
  std::size_t index = 0;
  for (const config::Bus& bus : board.config->buses) {
    *status.add_buses() = Describe(bus, *bus_health++, board.config->frame_rate);
    for (const config::Chip& chip : bus.chips) {
      v1::ChipStatus& entry = *status.add_chips() =
          DescribeChip(chip, board.targets[index], health.chips[index], power[index]);
      entry.set_bus(bus.name);
      total.set_current_ma(total.current_ma() + power[index].drawn);
      total.set_wanted_ma(total.wanted_ma() + power[index].wanted);
      total.set_reserved_ma(total.reserved_ma() + power[index].reserved);
      ++index;
    }
  }
}

v1::GetLayoutResponse Controller::GetLayout(const v1::GetLayoutRequest& /*request*/) const {
  const auto config = config_.Get();
  v1::GetLayoutResponse layout;
  *layout.mutable_canvas() = Describe(config->canvas);
  for (const config::Chip* chip : config->chips()) *layout.add_chips() = DescribeLayout(*chip);
  for (const auto& [name, rect, view] : config->zones) {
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
  const auto patched = WithRdmAddress(config(), parts_.input_status());
  for (const config::PatchRow& row : PatchTable(*patched)) *table.add_rows() = DescribeRow(row);
  return table;
}

v1::ExportPatchResponse Controller::ExportPatch(const v1::ExportPatchRequest& request) const {
  return control::ExportPatch(*WithRdmAddress(config(), parts_.input_status()), request);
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
  const BoardState board = chip_service_.board();
  const config::Chip& chip = *board.chips[board.Find(request.chip())];
  WithApiErrors([&] { simulator.Inject(chip.name, ToFault(request, chip)); });
  return {};
}

ConfigFile& Controller::File() const {
  if (parts_.config_file != nullptr) return *parts_.config_file;
  throw ApiError(ErrorCode::kFailedPrecondition, "the configuration has no file");
}

hal::sim::Board& Controller::Simulator() const {
  if (parts_.simulator != nullptr) return *parts_.simulator;
  throw ApiError(ErrorCode::kFailedPrecondition, "the daemon was not started with --simulate");
}

void Controller::CheckStream(const v1::StreamFramesRequest& request) const {
  FrameStream::CheckSettings(request, *config());
}

std::unique_ptr<FrameStream> Controller::OpenStream(std::string name,
                                                    FrameStream::ReplyHandler on_reply) {
  auto source = parts_.loop.sources().Open(std::move(name));
  if (!source) {
    throw ApiError(
        ErrorCode::kResourceExhausted,
        fmt::format("there are already {} sources, which is the limit", render::kMaxSources));
  }
  return std::make_unique<FrameStream>(std::move(source), config_, parts_.monitor, parts_.clock,
                                       std::move(on_reply));
}

std::unique_ptr<StatusWatch> Controller::Watch(const v1::WatchStatusRequest& request,
                                               bool read_only) {
  const std::shared_ptr<SharedStatus> shared = shared_status_;
  if (shared.use_count() > 1 + kMaxWatchers) {
    throw ApiError(ErrorCode::kResourceExhausted,
                   fmt::format("there are already {} watchers, which is the limit", kMaxWatchers));
  }
  return std::make_unique<StatusWatch>(request, read_only, [this, shared] {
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
  parts_.monitor.Inspect([&](const frame::Snapshot& snapshot) {
    *preview.mutable_canvas() = Describe(snapshot.canvas.size());
    *preview.mutable_tick() = ToTimestamp(snapshot.tick);
    if (snapshot.test_number == 0) {
      preview.set_pixels(snapshot.canvas.To8Bit(snapshot.brightness));
    } else {
      effects::Canvas dots(snapshot.canvas.size());
      self_test_.Draw(dots);
      preview.set_pixels(dots.To8Bit());
    }
  });
  return preview;
}

}  // namespace dotlight::control
