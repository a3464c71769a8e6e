#include "server/control/scenes/stagehand.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

#include "config/chip_edits.h"
#include "config/text.h"
#include "effects/effect.h"
#include "effects/media/picture.h"
#include "effects/media/show.h"
#include "server/control/api_error.h"
#include "server/control/scenes/catalog.h"
#include "server/control/zones.h"
#include "server/engine/background.h"

namespace dotlight::control {
namespace {

using config::Refuse;
using engine::Background;

constexpr double kMaxSpeed = 10;

std::string Recipe(const v1::Layer& layer, const config::Arguments& arguments,
                   const config::Palettes& palettes, const Library& library) {
  std::string recipe = fmt::format("{} {} {}", layer.has_media(), layer.zone(), arguments);
  for (const auto& [name, text] : arguments) {
    if (palettes.contains(text)) recipe += fmt::format(" {}", palettes.at(text));
  }
  if (const auto file = library.media().find(layer.media()); file != library.media().end()) {
    recipe += fmt::format(" {} {} {}", library.media_folder().string(),
                          file->second.first.time_since_epoch().count(), file->second.second);
  }
  if (const auto file = library.scripts().find(layer.effect()); file != library.scripts().end()) {
    recipe += fmt::format(" {}", fmt::ptr(file->second.script.get()));
  }
  return recipe;
}

const Background* AsBackground(const engine::SceneLayer& layer) {
  return dynamic_cast<const Background*>(layer.visual.get());
}

std::string Failure(const engine::SceneLayer& layer) {
  return AsBackground(layer) == nullptr ? "" : config::Escape(AsBackground(layer)->failure(), 400);
}

std::vector<effects::Value> BindMedium(const Library& library, const std::string& name,
                                       const config::Arguments& arguments) {
  if (!library.media().contains(name)) {
    std::vector<std::string_view> names;
    for (const auto& entry : library.media()) names.push_back(entry.first);
    throw NotFound(
        "picture or show", name, names,
        fmt::format("put files in {}", config::Escape(library.media_folder().string(), 200)));
  }
  return config::Bind(MediaParameters(name), arguments);
}

/// The first of each pixel's channels in a show.
std::vector<std::size_t> ShowChannels(const config::Config& config, const config::Zone& zone,
                                      std::size_t first, bool by_led) {
  std::vector<std::size_t> channels = config.LedNumbers(zone.rect);
  const std::size_t width = zone.rect.size.width;
  for (std::size_t pixel = 0; pixel < channels.size(); ++pixel) {
    const std::size_t by_row =
        (zone.view.y + pixel / width) * zone.view.whole.width + zone.view.x + pixel % width;
    const std::size_t number = by_led ? channels[pixel] : by_row;
    channels[pixel] = number == SIZE_MAX ? number : first + 3 * number;
  }
  return channels;
}

}  // namespace

Stagehand::Built Stagehand::Build(const v1::Scene& scene, const config::Palettes& palettes,
                                  Occasion occasion, TimePoint now,
                                  std::optional<TimePoint> origin) const {
  const bool strict = occasion == Occasion::kAsked;
  if (strict && scene.layers_size() > kMaxLayers) {
    throw ApiError(ErrorCode::kInvalidArgument, fmt::format("a scene has at most {} layers, not {}",
                                                            kMaxLayers, scene.layers_size()));
  }
  Built built;
  for (const v1::Layer& asked : scene.layers()) {
    if (built.size() == kMaxLayers) break;
    BuiltLayer& layer = built.emplace_back();
    layer.content = asked.has_media() ? asked.media() : asked.effect();
    const BuiltLayer* before = built.size() <= shown_.size() ? &shown_[built.size() - 1] : nullptr;
    const bool goes_on = before != nullptr && before->content == layer.content &&
                         before->problem.empty() && (!origin || origin == origin_) &&
                         (occasion == Occasion::kRefresh || Failure(before->layer).empty());
    try {
      Checked([&] { BuildLayer(asked, palettes, goes_on ? before : nullptr, layer); });
    } catch (const ApiError& error) {
      const std::string place =
          scene.layers_size() > 1 ? fmt::format("layer {}: ", built.size()) : "";
      if (strict) throw ApiError(error.code(), place + error.what());
      layer.problem = place + error.what();
    }
    engine::Timeline& timeline = layer.layer.timeline;
    timeline = goes_on ? before->layer.timeline.Continued(now, timeline.speed)
                       : engine::Timeline{0, now, timeline.speed};
  }
  return built;
}

void Stagehand::BuildLayer(const v1::Layer& asked, const config::Palettes& palettes,
                           const BuiltLayer* before, BuiltLayer& built) const {
  engine::SceneLayer& layer = built.layer;
  const config::Zone zone = FindZone(config_, asked.zone());
  layer.rect = zone.rect;
  layer.view = zone.view;
  if (asked.has_opacity()) layer.opacity = config::Fraction("opacity", asked.opacity().value());
  if (!v1::BlendMode_IsValid(asked.blend()))
    Refuse("there is no blend mode {}", static_cast<int>(asked.blend()));
  layer.blend = static_cast<effects::BlendMode>(std::max(asked.blend() - 1, 0));
  if (asked.has_speed())
    layer.timeline.speed = config::InRange("speed", asked.speed().value(), 0, kMaxSpeed);

  const config::Arguments arguments = ToArguments(asked.parameters());
  if (asked.live()) {
    config::Bind({}, arguments);
    return;
  }
  if (!asked.has_media() && !asked.has_effect())
    Refuse("a layer needs an 'effect', a 'media' or 'live'");
  if (layer.rect.size.area() == 0) {
    // Every host of a wall is to refuse the same.
    if (asked.has_effect()) std::ignore = library_.MakeEffect(asked.effect(), arguments, palettes);
    if (asked.has_media()) BindMedium(library_, asked.media(), arguments);
    return;
  }
  built.recipe = Recipe(asked, arguments, palettes, library_);
  if (IsShow(asked.media())) built.recipe += fmt::format(" {}", config_.LedNumbers(layer.rect));
  if (before != nullptr &&
      (before->layer.rect.size != layer.rect.size || before->layer.view != layer.view))
    before = nullptr;
  if (before != nullptr && before->recipe == built.recipe) {
    layer.visual = before->layer.visual;
    return;
  }
  // What takes time to draw its first picture shows the last of its forerunner until then.
  const auto* forerunner =
      before != nullptr && before->layer.rect == layer.rect ? AsBackground(before->layer) : nullptr;
  const effects::Canvas first =
      forerunner != nullptr ? forerunner->newest() : effects::Canvas(layer.rect.size, layer.view);
  layer.visual = asked.has_media() ? MakeMedium(asked.media(), arguments, zone, first)
                                   : MakeEffect(asked.effect(), arguments, palettes, first);
}

std::shared_ptr<effects::Visual> Stagehand::MakeEffect(const std::string& name,
                                                       const config::Arguments& arguments,
                                                       const config::Palettes& palettes,
                                                       const effects::Canvas& first) const {
  auto effect = library_.MakeEffect(name, arguments, palettes);
  if (effects::FindEffect(name) != nullptr) return effect;
  return std::make_shared<Background>(std::move(effect), first);
}

// Only a name that the library lists becomes a path.
std::shared_ptr<effects::Visual> Stagehand::MakeMedium(const std::string& name,
                                                       const config::Arguments& arguments,
                                                       const config::Zone& zone,
                                                       const effects::Canvas& first) const {
  const std::vector<effects::Value> values = BindMedium(library_, name, arguments);
  const std::filesystem::path path = library_.media_folder() / name;
  try {
    if (!IsShow(name))
      return std::make_shared<effects::Picture>(
          path, zone.rect.size, static_cast<effects::Fit>(values[0].number), zone.view);
    const auto channels = ShowChannels(
        config_, zone, static_cast<std::size_t>(values[0].number) - 1, values[1].number != 0);
    return std::make_shared<Background>(
        std::make_unique<effects::Show>(path, channels, zone.rect.size != zone.view.whole), first);
  } catch (const std::invalid_argument& refusal) {
    Refuse("{}: {}", config::Quote(name), refusal.what());
  }
}

void Stagehand::Show(Built built, const Entrance& entrance, TimePoint now) {
  stage_.previous = now < entrance.begin + entrance.fade ? stage_.scene : engine::Scene();
  stage_.fade_start = entrance.begin;
  stage_.fade = entrance.fade;
  stage_.shared = config_.wall.has_value();
  origin_ = entrance.origin;
  Replace(std::move(built));
  if (!stage_.shared) origin_.reset();
}

void Stagehand::EndFade() {
  stage_.previous.clear();
  stage_.fade_start = {};
  stage_.fade = {};
}

void Stagehand::Clear() {
  EndFade();
  Replace({});
}

void Stagehand::Replace(Built built) {
  shown_ = std::move(built);
  stage_.scene.clear();
  for (BuiltLayer& each : shown_) {
    if (origin_) each.layer.timeline = {0, *origin_, each.layer.timeline.speed};
    // Wherever its zone is, a layer for the live sources keeps them from lying on top.
    const bool here = each.layer.rect.size.area() > 0 || each.content.empty();
    if (each.problem.empty() && here) stage_.scene.push_back(each.layer);
  }
  engine_.SetStage(stage_);
}

// Each stage that is handed over frees one of those that the mailbox still holds.
void Stagehand::Tick(TimePoint now, engine::Timeline local_time) {
  // Only a clock that was set back puts a start far ahead.
  if (now >= stage_.fade_start + stage_.fade || stage_.fade_start - now > std::chrono::seconds(1))
    EndFade();
  stage_.local_time = local_time;
  engine_.SetStage(stage_);
}

std::vector<std::string> Stagehand::Problems() const {
  std::vector<std::string> problems;
  for (const BuiltLayer& each : shown_) {
    const std::string failure = Failure(each.layer);
    if (!each.problem.empty()) problems.push_back(each.problem);
    if (!failure.empty())
      problems.push_back(fmt::format("{} was stopped: {}", config::Quote(each.content), failure));
  }
  return problems;
}

}  // namespace dotlight::control
