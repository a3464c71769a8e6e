#pragma once

#include <algorithm>
#include <string>

#include "server/light/checks.h"
#include "server/scenes/scene_context.h"

/// Remembers the parameters with which users have played things, and their recent scenes, so that
/// they can be played that way again.
namespace dotlight::light {

/// Puts `item` at the front of a list, and drops what then lies past `limit`.
template <typename T>
void PushFront(Named<T>& list, const T& item, int limit) {
  *list.Add() = item;
  std::rotate(list.pointer_begin(), list.pointer_end() - 1, list.pointer_end());
  while (list.size() > limit) list.RemoveLast();
}

/// Returns whether a scene is more than one effect, picture or show on the whole canvas.
bool IsLayered(const v1::Scene& scene);

/// Returns the names of a scene's layers, such as "aurora + text". It stands for the scene among
/// the recent ones.
std::string LayerNames(const v1::Scene& scene);

/// Records the parameters of each layer of a scene, and the scene itself if it is layered.
void Remember(const v1::Scene& scene, v1::SceneState& saved);

/// Returns a response with only `tunings` and `recent_scenes`. It leaves out the parameters that
/// cannot be played any more, because a file, a parameter or a palette has gone.
v1::GetScenesResponse Remembered(const State& state, const scenes::SceneContext& context);

/// Returns `content` with the parameters and the speed that are remembered for it.
v1::Layer AsLastTime(const v1::Layer& content, const Named<v1::Layer>& remembered);

}  // namespace dotlight::light
