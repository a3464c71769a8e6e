#include "server/control/controller.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "config/text.h"
#include "server/control/api_error.h"
#include "server/control/describe.h"

namespace dotlight::control {

v1::GetStatusResponse Controller::GetStatus(const v1::GetStatusRequest& /*request*/) const {
  v1::GetStatusResponse status;
  status.set_name(parts_.config.name);
  status.set_version(DOTLIGHT_VERSION);
  status.set_simulated(parts_.simulator != nullptr);
  *status.mutable_canvas() = Describe(parts_.config.canvas);
  status.set_brightness(parts_.engine.brightness());
  status.set_effect(std::string(parts_.engine.effect().name));

  const std::vector<engine::SourceInfo> sources = parts_.engine.sources().List();
  parts_.monitor.Inspect([&](const engine::Snapshot& snapshot) {
    DescribeOutput(parts_.config, snapshot, status);
    for (const engine::SourceInfo& source : sources) {
      *status.add_sources() = Describe(source, snapshot.offers[source.slot]);
    }
  });
  status.mutable_frames()->set_realtime(parts_.engine.realtime());
  for (const inputs::InputStatus& input : parts_.inputs.Status()) {
    *status.add_inputs() = Describe(input);
  }
  return status;
}

v1::GetLayoutResponse Controller::GetLayout(const v1::GetLayoutRequest& /*request*/) const {
  v1::GetLayoutResponse layout;
  *layout.mutable_canvas() = Describe(parts_.config.canvas);
  for (const config::Bus& bus : parts_.config.buses) {
    for (const config::Chip& chip : bus.chips) *layout.add_chips() = DescribeLayout(chip);
  }
  return layout;
}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): adapters call all methods alike
v1::ListEffectsResponse Controller::ListEffects(const v1::ListEffectsRequest& /*request*/) const {
  v1::ListEffectsResponse list;
  for (const effects::Effect* effect : effects::AllEffects()) {
    v1::Effect& entry = *list.add_effects();
    entry.set_name(std::string(effect->name));
    entry.set_description(std::string(effect->description));
  }
  return list;
}

v1::GetSimulationResponse Controller::GetSimulation(
    const v1::GetSimulationRequest& /*request*/) const {
  if (parts_.simulator == nullptr) {
    throw ApiError(ErrorCode::kFailedPrecondition, "the daemon was not started with --simulate");
  }
  const hal::sim::Report report = parts_.simulator->Observe();
  v1::GetSimulationResponse simulation;
  simulation.set_vsync_high(report.vsync_high);
  for (const hal::sim::ChipReport& chip : report.chips) *simulation.add_chips() = Describe(chip);
  return simulation;
}

v1::SetBrightnessResponse Controller::SetBrightness(const v1::SetBrightnessRequest& request) {
  const double brightness = request.brightness();
  if (!request.has_brightness() || std::isnan(brightness) || brightness < 0 || brightness > 1) {
    throw ApiError(
        ErrorCode::kInvalidArgument,
        fmt::format("brightness must be a number from 0 to 1, but is {}",
                    request.has_brightness() ? fmt::format("{}", brightness) : "missing"));
  }
  parts_.engine.SetBrightness(brightness);
  return {};
}

v1::SetEffectResponse Controller::SetEffect(const v1::SetEffectRequest& request) {
  const effects::Effect* effect = effects::FindEffect(request.name());
  if (effect == nullptr) {
    throw ApiError(ErrorCode::kNotFound,
                   fmt::format("there is no effect {}; {}", config::Quote(request.name()),
                               config::Suggest(request.name(), effects::EffectNames())));
  }
  parts_.engine.SetEffect(*effect);
  return {};
}

std::unique_ptr<FrameStream> Controller::OpenStream(std::string name,
                                                    FrameStream::ReplyHandler on_reply) {
  auto source = parts_.engine.sources().Open(std::move(name));
  if (!source) {
    throw ApiError(
        ErrorCode::kResourceExhausted,
        fmt::format("there are already {} sources, which is the limit", engine::kMaxSources));
  }
  return std::make_unique<FrameStream>(std::move(source), parts_.config.canvas, parts_.monitor,
                                       parts_.clock, std::move(on_reply));
}

std::string Controller::Preview() const {
  std::string rgb;
  rgb.reserve(3 * parts_.config.canvas.area());
  parts_.monitor.Inspect([&](const engine::Snapshot& snapshot) {
    for (const effects::Color color : snapshot.canvas.pixels()) {
      for (const double value : {color.red, color.green, color.blue}) {
        rgb.push_back(static_cast<char>(std::lround(value * snapshot.brightness / 257)));
      }
    }
  });
  return rgb;
}

}  // namespace dotlight::control
