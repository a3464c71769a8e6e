#include "server/light/light_service.h"

#include <utility>

namespace dotlight::light {
namespace {

/// Returns a change with what all the short forms that choose a scene have in common.
v1::SetLightRequest WithTiming(const auto& request) {
  v1::SetLightRequest change;
  change.set_transient(request.transient());
  if (request.has_start_time()) *change.mutable_start_time() = request.start_time();
  if constexpr (requires { request.fade_s(); }) {
    if (request.has_fade_s()) *change.mutable_fade_s() = request.fade_s();
  }
  return change;
}

}  // namespace

std::string LightService::Make(Change change, Duration load_timeout) const {
  const TimePoint deadline = std::chrono::steady_clock::now() + load_timeout;
  const std::stop_token stop = parts_.slow_calls.token();
  const auto* request = std::get_if<v1::SetLightRequest>(&change.what);
  // A file that has only just been copied into the library must be found. That may take time, so
  // the change is numbered first. Any other change is numbered and made in one step.
  if (request == nullptr || request->play_case() != v1::SetLightRequest::PLAY_NOT_SET) {
    change.number = parts_.owner.NextNumber();
    parts_.library.Refresh();
  }
  Owner::Outcome outcome = parts_.loop.Call([&] { return parts_.owner.Make(change, true); });
  if (const scenes::Loads loads = std::move(outcome.awaited); !loads.empty()) {
    const auto overtaken = [&] { return request != nullptr && parts_.owner.Overtaken(change); };
    if (!parts_.loader.Wait(loads, stop, deadline, overtaken)) SlowCalls::ThrowIfStopped(stop);
    outcome = parts_.loop.Call([&] { return parts_.owner.Make(change); });
  }
  if (request != nullptr && request->transient()) return outcome.warning;
  if (const std::error_code error = parts_.store.Flush()) {
    Refuse(ErrorCode::kInternal, "the change has taken effect, but could not be saved: {}",
           error.message());
  }
  return outcome.warning;
}

scenes::SceneContext LightService::context() const {
  scenes::SceneContext context = parts_.loop.Call([this] { return parts_.owner.context(); });
  context.library = parts_.library.Refresh();
  return context;
}

v1::GetColorResponse LightService::GetColor(const v1::GetColorRequest& request) {
  v1::GetColorResponse response;
  response.set_hex(config::FormatColor(config::ParseColor(request.color())));
  return response;
}

void LightService::DeleteIfUnused(const v1::Layer& content,
                                  const std::function<void()>& remove) const {
  parts_.loop.Call([&] { parts_.owner.BeginDeleting(content); });
  const Subscription deleting =
      EndedBy([&] { parts_.loop.Call([&] { parts_.owner.EndDeleting(content); }); });
  remove();
  parts_.library.Refresh();
}

v1::SetLightRequest ToChange(const v1::SetBrightnessRequest& request) {
  if (!request.has_brightness()) Refuse("brightness must be a number from 0 to 1, but is missing");
  v1::SetLightRequest change;
  change.mutable_brightness()->set_value(request.brightness());
  change.mutable_fade_s()->set_value(0);
  change.set_transient(request.transient());
  return change;
}

v1::SetLightRequest ToChange(const v1::SetEffectRequest& request) {
  v1::SetLightRequest change = WithTiming(request);
  v1::Layer& layer = *change.mutable_scene()->add_layers();
  layer.set_effect(request.name());
  *layer.mutable_parameters() = request.parameters();
  if (request.has_speed()) *layer.mutable_speed() = request.speed();
  return change;
}

v1::SetLightRequest ToChange(const v1::SetSceneRequest& request) {
  if (!request.has_scene()) Refuse("'scene' is missing; one with no layers is black");
  v1::SetLightRequest change = WithTiming(request);
  *change.mutable_scene() = request.scene();
  return change;
}

v1::SetLightRequest ToChange(const v1::PlayPresetRequest& request) {
  v1::SetLightRequest change = WithTiming(request);
  change.set_preset(request.name());
  return change;
}

v1::SetLightRequest ToChange(const v1::PlayPlaylistRequest& request) {
  v1::SetLightRequest change = WithTiming(request);
  change.set_playlist(request.name());
  return change;
}

}  // namespace dotlight::light
