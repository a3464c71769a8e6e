#include "server/scenes/scene_switcher.h"

#include <fmt/core.h>

#include <utility>

#include "base/text.h"

namespace dotlight::scenes {

BuiltScene SceneSwitcher::Build(const v1::Scene& scene, const config::Palettes& palettes,
                                OnError on_error, TimePoint now,
                                std::optional<Origin> origin) const {
  const bool same_start = !origin || origin == origin_;
  return builder_.Build(scene, palettes, on_error, now,
                        same_start ? shown_ : std::span<const BuiltLayer>());
}

void SceneSwitcher::SwitchTo(BuiltScene built, const Transition& transition, TimePoint now) {
  active_.previous = now < transition.begin + transition.fade ? active_.scene : render::Scene();
  active_.fade_start = transition.begin;
  active_.fade = transition.fade;
  active_.shared = config_.wall.has_value();
  origin_ = transition.origin;
  Replace(std::move(built));
  if (!active_.shared) origin_.reset();
}

void SceneSwitcher::Rebuild(const v1::Scene& scene, const config::Palettes& palettes,
                            TimePoint now) {
  Replace(Build(scene, palettes, OnError::kKeepStopped, now));
}

void SceneSwitcher::EndFade() {
  active_.previous.clear();
  active_.fade_start = {};
  active_.fade = {};
}

void SceneSwitcher::Clear() {
  EndFade();
  Replace({});
}

void SceneSwitcher::Replace(BuiltScene built) {
  shown_ = std::move(built);
  active_.scene.clear();
  for (BuiltLayer& each : shown_) {
    if (origin_) each.layer.timeline = {0, origin_->time, each.layer.timeline.speed};
    // A live layer is kept even if its zone is on another host. Without it, the live sources would
    // lie on top of the scene here.
    const bool needed = each.layer.rect.size.area() > 0 || each.content.empty();
    if (each.problem.empty() && needed) active_.scene.push_back(each.layer);
  }
  loop_.SetScene(active_);
}

// The scene is handed over even if nothing has changed. That overwrites the mailbox's older copies,
// and so frees the visuals that only they refer to.
void SceneSwitcher::Update(TimePoint now, render::Timeline local_time) {
  // A fade can start more than a second ahead only if the system clock was set back.
  const bool clock_set_back = active_.fade_start - now > std::chrono::seconds(1);
  if (now >= active_.fade_start + active_.fade || clock_set_back) EndFade();
  active_.local_time = local_time;
  loop_.SetScene(active_);
}

std::vector<std::string> SceneSwitcher::Problems() const {
  std::vector<std::string> problems;
  for (const BuiltLayer& each : shown_) {
    if (!each.problem.empty()) problems.push_back(each.problem);
    if (const std::string failure = each.Failure(); !failure.empty())
      problems.push_back(fmt::format("{} was stopped: {}", Quote(each.content), failure));
  }
  return problems;
}

}  // namespace dotlight::scenes
