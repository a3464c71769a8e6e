#pragma once

#include <optional>

#include "dotlight/v1/controller.pb.h"
#include "server/light/step.h"

/// Works out what a request wants to play.
namespace dotlight::light {

inline constexpr const char* kColorParameter = "color";
inline constexpr const char* kPlainColorEffect = "solid";

/// Returns the index of the top layer that is not a live layer, or -1 if there is none.
int TopLayer(const v1::Scene& scene);

/// Returns a layer with only the `effect` or the `media` of a request.
v1::Layer ContentOf(const v1::SetLightRequest& request);

/// Returns what a request wants to play, or nothing if it leaves that alone. Throws a refusal.
std::optional<v1::Cue> CueOf(const v1::SetLightRequest& request, const State& state,
                             const scenes::SceneContext& context);

/// Carries out what a request says of what plays. Returns whether it says anything.
bool Choose(const Step& step, const v1::SetLightRequest& request);

}  // namespace dotlight::light
