#pragma once

#include <string>

#include "dotlight/v1/state.pb.h"
#include "server/scenes/scene_context.h"

/// Remembers how users have tuned what they played, so that it can be played that way again.
namespace dotlight::scenes {

/// Returns whether a scene is more than one effect, picture or show on the whole canvas.
bool IsLayered(const v1::Scene& scene);

/// Returns the names of a scene's layers, such as "aurora + text". It stands for the scene among
/// the recent ones.
std::string LayerNames(const v1::Scene& scene);

/// Records the tuning of each layer of a scene, and the scene itself if it is layered.
void Remember(const v1::Scene& scene, v1::SceneState& state);

/// Drops the tunings that cannot be played any more, because a file, a parameter or a palette has
/// gone.
void DropOutdatedTunings(const SceneContext& context, v1::SceneState& state);

}  // namespace dotlight::scenes
