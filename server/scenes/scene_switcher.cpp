#include "server/scenes/scene_switcher.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"

namespace dotlight::scenes {
namespace {

/// The frame loop's mailbox still holds a scene that has been replaced. It is overwritten at this
/// interval, until the frame loop has surely moved on.
constexpr std::chrono::milliseconds kHandOverInterval{100};
constexpr std::chrono::seconds kHandOverTime{1};
constexpr std::chrono::milliseconds kRetryInterval{500};

/// Returns why a layer is dark, or an empty text if it has not failed.
std::string FaultOf(const BuiltLayer& layer) {
  const std::string failure = layer.Failure();
  return failure.empty() ? layer.problem
                         : fmt::format("{} was stopped: {}", Quote(layer.content), failure);
}

}  // namespace

void SceneSwitcher::SwitchTo(const v1::Scene& scene, const Transition& transition, TimePoint now) {
  if (transition.cut) shown_.clear();
  waiting_ = {scene, transition, builder_.Request(scene, OnError::kReport)};
  if (transition.cut || std::ranges::all_of(waiting_->loads, &loading::Load::done))
    StopWaiting(now);
}

void SceneSwitcher::StopWaiting(TimePoint now) {
  if (!waiting_) return;
  auto [scene, transition, loads] = *std::move(waiting_);
  waiting_.reset();
  // The time spent on loading must not shorten the fade, unless a start time was stated.
  if (!transition.origin || !transition.origin->stated)
    transition.begin = std::max(transition.begin, now);
  const bool same_start = transition.origin ? transition.origin == origin_ : !transition.restart;
  scene_ = std::move(scene);
  BuiltScene built = builder_.Build(scene_, OnError::kReport, now,
                                    same_start ? shown_ : std::span<const BuiltLayer>());

  active_.previous = now < transition.begin + transition.fade ? active_.scene : render::Scene();
  active_.fade_start = transition.begin;
  active_.fade = transition.fade;
  active_.shared = context_.config->wall.has_value();
  if (transition.cut) EndFade();
  origin_ = transition.origin;
  Replace(std::move(built), now);
  if (!active_.shared) origin_.reset();
}

void SceneSwitcher::Rebuild(TimePoint now) {
  if (waiting_) waiting_->loads = builder_.Request(waiting_->scene, OnError::kReport);
  Replace(builder_.Build(scene_, OnError::kKeepStopped, now, shown_), now);
}

void SceneSwitcher::EndFade() {
  active_.previous.clear();
  active_.fade_start = {};
  active_.fade = {};
}

void SceneSwitcher::Replace(BuiltScene built, TimePoint now) {
  settled_at_ = std::max(now, active_.fade_start + active_.fade) + kHandOverTime;
  shown_ = std::move(built);
  active_.scene.clear();
  for (BuiltLayer& each : shown_) {
    if (origin_) each.layer.timeline = {0, origin_->time, each.layer.timeline.speed};
    // A live layer is kept even if its zone is on another host. Without it, the live sources would
    // lie on top of the scene here.
    const bool needed = each.layer.visual || each.content.empty();
    if (each.problem.empty() && needed) active_.scene.push_back(each.layer);
  }
  loop_.SetScene(active_);
}

// The scene is handed over even if nothing has changed. That overwrites the mailbox's older copies,
// and so frees the visuals that only they refer to.
void SceneSwitcher::Update(TimePoint now, render::Timeline local_time) {
  if (waiting_ && std::ranges::all_of(waiting_->loads, &loading::Load::done)) StopWaiting(now);
  const auto outdated = [this](const BuiltLayer& each) {
    return each.waiting ? each.load->done() : each.MayRetry(*context_.loader);
  };
  if (std::ranges::any_of(shown_, outdated)) Rebuild(now);

  // A fade can start more than a second ahead only if the system clock was set back.
  const bool clock_set_back = active_.fade_start - now > std::chrono::seconds(1);
  if (now >= active_.fade_start + active_.fade || clock_set_back) EndFade();
  active_.local_time = local_time;
  loop_.SetScene(active_);
}

Duration SceneSwitcher::TimeUntilUpdate(TimePoint now) const {
  const Duration left = settled_at_ - now;
  const Duration next =
      left > Duration() ? std::max<Duration>(left - kHandOverTime, kHandOverInterval) : kNever;
  const bool retries = std::ranges::any_of(shown_, &BuiltLayer::FailedForNow);
  return std::min<Duration>(next, retries ? kRetryInterval : kNever);
}

bool SceneSwitcher::loading() const {
  return waiting_ || std::ranges::any_of(shown_, &BuiltLayer::waiting);
}

bool SceneSwitcher::short_of_memory() const {
  return std::ranges::any_of(shown_,
                             [](const BuiltLayer& each) { return each.MissingBytes() > 0; });
}

std::vector<std::string> SceneSwitcher::Problems() const {
  std::vector<std::string> problems;
  for (const BuiltLayer& each : shown_) {
    if (!each.warning.empty()) problems.push_back(each.warning);
    if (std::string fault = FaultOf(each); !fault.empty()) problems.push_back(std::move(fault));
  }
  return problems;
}

std::string SceneSwitcher::TotalFailure() const {
  std::string fault;
  for (const BuiltLayer& each : shown_) {
    if (each.content.empty()) continue;
    fault = FaultOf(each);
    if (fault.empty()) break;
  }
  return fault;
}

}  // namespace dotlight::scenes
