#include "server/api/controller/controller.h"

#include <utility>

namespace dotlight::api {
namespace {

/// A command waits only briefly for its files, because it would otherwise hold up a later command
/// to switch off. A scene that is slower goes on loading in the background.
constexpr std::chrono::milliseconds kCommandLoadTimeout{200};

template <typename Response>
Response WithWarning(const std::string& warning) {
  Response response;
  if constexpr (requires { response.warning(); }) {
    if (!warning.empty()) response.mutable_warning()->set_value(warning);
  }
  return response;
}

bool ChangesNothing(v1::SetLightRequest request) {
  request.clear_fade_s();
  request.clear_transient();
  request.clear_top_layer();
  return request.ByteSizeLong() == 0;
}

}  // namespace

// NOLINTBEGIN(readability-static-accessed-through-instance)
#define METHOD(service, Name)                                                           \
  v1::Name##Response Controller::Name(const v1::Name##Request& request) {               \
    return WithWarning<v1::Name##Response>((service).Make({light::ToChange(request)})); \
  }
DOTLIGHT_CHANGE_METHODS(METHOD)
#undef METHOD

#define METHOD(service, Name)                                             \
  v1::Name##Response Controller::Name(const v1::Name##Request& request) { \
    return core_.loop.Call([&] { return (service).Name(request); });      \
  }
DOTLIGHT_LOOP_METHODS(METHOD)
#undef METHOD

#define METHOD(service, Name)                                             \
  v1::Name##Response Controller::Name(const v1::Name##Request& request) { \
    return (service).Name(request);                                       \
  }
DOTLIGHT_CALLER_METHODS(METHOD)
#undef METHOD
// NOLINTEND(readability-static-accessed-through-instance)

// Such clients do not expect a wait for the disk either, so their changes are transient.
std::string Controller::Command(v1::SetLightRequest level, bool switches,
                                const std::function<void(v1::SetLightRequest&)>& add_choice) {
  level.set_transient(true);
  try {
    v1::SetLightRequest whole = level;
    add_choice(whole);
    return ChangesNothing(whole) ? "" : core_.light.Make({whole}, kCommandLoadTimeout);
  } catch (const std::exception& failure) {
    if (!switches) throw;
    if (!ChangesNothing(level)) SetLight(level);
    const ApiError error = AsApiError(failure);
    Refuse(error.code(), "only the switch and the brightness are set, because {}", error.what());
  }
}

std::unique_ptr<sources::FrameStream> Controller::OpenStream(
    std::string name, sources::FrameStream::ReplyHandler on_reply) {
  return std::make_unique<sources::FrameStream>(core_.frames.sources(), std::move(name),
                                                core_.config, core_.monitor, core_.host.clock,
                                                std::move(on_reply));
}

}  // namespace dotlight::api
