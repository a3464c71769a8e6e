#include "server/scenes/scene_builder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "base/text.h"
#include "config/chip_edits.h"
#include "effects/effect.h"
#include "effects/media/picture.h"
#include "effects/media/show.h"
#include "server/common/api_error.h"
#include "server/common/zones.h"
#include "server/library/catalog.h"
#include "server/scenes/async_visual.h"

namespace dotlight::scenes {
namespace {

constexpr double kMaxSpeed = 10;

/// Returns a text that changes whenever a layer needs a new visual: when its zone, its arguments,
/// the colours of its palettes or its file have changed.
std::string CacheKey(const v1::Layer& layer, const config::Arguments& arguments,
                     const config::Palettes& palettes, const library::Library& library) {
  std::string cache_key = fmt::format("{} {} {}", layer.has_media(), layer.zone(), arguments);
  for (const auto& [name, text] : arguments) {
    if (palettes.contains(text)) cache_key += fmt::format(" {}", palettes.at(text));
  }
  if (const auto file = library.media().find(layer.media()); file != library.media().end()) {
    cache_key += fmt::format(" {} {} {}", library.media_folder().string(),
                             file->second.first.time_since_epoch().count(), file->second.second);
  }
  if (const auto file = library.scripts().find(layer.effect()); file != library.scripts().end()) {
    cache_key += fmt::format(" {}", fmt::ptr(file->second.script.get()));
  }
  return cache_key;
}

/// Returns the layer's visual if it is drawn on a thread of its own, and otherwise null.
const AsyncVisual* AsAsync(const render::SceneLayer& layer) {
  return dynamic_cast<const AsyncVisual*>(layer.visual.get());
}

/// Checks that the library has a media file, and returns the values of that file's parameters.
std::vector<effects::Value> BindMedia(const library::Library& library, const std::string& name,
                                      const config::Arguments& arguments) {
  if (!library.media().contains(name)) {
    std::vector<std::string_view> names;
    for (const auto& entry : library.media()) names.push_back(entry.first);
    throw NotFound("picture or show", name, names,
                   fmt::format("put files in {}", Escape(library.media_folder().string(), 200)));
  }
  return config::BindArguments(library::MediaParameters(name), arguments);
}

/// Returns, for each pixel of a zone, the first of its three channels in a show. A pixel without
/// channels gets `SIZE_MAX`. `values` holds the values of the show's parameters.
std::vector<std::size_t> ShowChannels(const config::Config& config, const config::Zone& zone,
                                      std::span<const effects::Value> values) {
  const std::size_t first = static_cast<std::size_t>(values[0].number) - 1;
  const bool by_led = values[1].number != 0;
  std::vector<std::size_t> channels =
      by_led ? config.LedNumbers(zone.rect) : std::vector<std::size_t>(zone.rect.size.area());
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

std::string BuiltLayer::Failure() const {
  return AsAsync(layer) == nullptr ? "" : Escape(AsAsync(layer)->failure(), 400);
}

BuiltScene SceneBuilder::Build(const v1::Scene& scene, const config::Palettes& palettes,
                               OnError on_error, TimePoint now,
                               std::span<const BuiltLayer> previous) const {
  const bool strict = on_error == OnError::kThrow;
  if (strict && scene.layers_size() > kMaxLayers) {
    throw ApiError(ErrorCode::kInvalidArgument, fmt::format("a scene has at most {} layers, not {}",
                                                            kMaxLayers, scene.layers_size()));
  }
  BuiltScene built;
  for (const v1::Layer& requested : scene.layers()) {
    if (built.size() == kMaxLayers) break;
    BuiltLayer& layer = built.emplace_back();
    layer.content = requested.has_media() ? requested.media() : requested.effect();
    const BuiltLayer* before =
        built.size() <= previous.size() ? &previous[built.size() - 1] : nullptr;
    const bool continues = before != nullptr && before->content == layer.content &&
                           before->problem.empty() &&
                           (on_error == OnError::kKeepStopped || before->Failure().empty());
    try {
      WithApiErrors([&] { BuildLayer(requested, palettes, continues ? before : nullptr, layer); });
    } catch (const ApiError& error) {
      const std::string prefix =
          scene.layers_size() > 1 ? fmt::format("layer {}: ", built.size()) : "";
      if (strict) throw ApiError(error.code(), prefix + error.what());
      layer.problem = prefix + error.what();
    }
    render::Timeline& timeline = layer.layer.timeline;
    timeline = continues ? before->layer.timeline.Continued(now, timeline.speed)
                         : render::Timeline{0, now, timeline.speed};
  }
  return built;
}

// Making a visual is slow (it decodes a file or starts a thread), and a new script loses the state
// that the old one had built up. Yet a scene is rebuilt after every change to a file, a palette or
// the configuration, and for every step of a slider. So the cheap checks come first, the previous
// visual is reused whenever it would draw the same, and a new visual is made only as a last resort.
void SceneBuilder::BuildLayer(const v1::Layer& requested, const config::Palettes& palettes,
                              const BuiltLayer* previous, BuiltLayer& built) const {
  render::SceneLayer& layer = built.layer;
  const config::Zone zone = FindZone(config_, requested.zone());
  layer.rect = zone.rect;
  layer.view = zone.view;
  if (requested.has_opacity())
    layer.opacity = config::CheckFraction("opacity", requested.opacity().value());
  if (!v1::BlendMode_IsValid(requested.blend()))
    Refuse("there is no blend mode {}", static_cast<int>(requested.blend()));
  // The API numbers the blend modes from 1. Its 0 means "unspecified", and selects the first mode.
  layer.blend = static_cast<effects::BlendMode>(std::max(requested.blend() - 1, 0));
  if (requested.has_speed())
    layer.timeline.speed = config::CheckRange("speed", requested.speed().value(), 0, kMaxSpeed);

  const config::Arguments arguments = library::ToArguments(requested.parameters());
  if (requested.live()) {
    // A live layer has no visual and no parameters, so this refuses any argument.
    config::BindArguments({}, arguments);
    return;
  }
  if (!requested.has_media() && !requested.has_effect())
    Refuse("a layer needs an 'effect', a 'media' or 'live'");
  if (layer.rect.size.area() == 0) {
    // The zone is on other hosts of the wall, so nothing is drawn here. The layer is still checked,
    // because all hosts must refuse the same requests.
    if (requested.has_effect())
      std::ignore = library_.MakeEffect(requested.effect(), arguments, palettes);
    if (requested.has_media()) BindMedia(library_, requested.media(), arguments);
    return;
  }
  built.cache_key = CacheKey(requested, arguments, palettes, library_);
  std::vector<effects::Value> values;
  if (requested.has_media()) values = BindMedia(library_, requested.media(), arguments);
  std::vector<std::size_t> channels;
  if (library::IsShow(requested.media())) channels = ShowChannels(config_, zone, values);
  // A reload can rewire the LEDs, and so change a show's channels while the layer stays the same.
  built.cache_key += fmt::format(" {}", channels);
  // A visual is made for one size and one part of the wall, so it cannot be reused for another.
  if (previous != nullptr &&
      (previous->layer.rect.size != layer.rect.size || previous->layer.view != layer.view))
    previous = nullptr;
  if (previous != nullptr && previous->cache_key == built.cache_key) {
    layer.visual = previous->layer.visual;
    return;
  }
  // A script or a show needs time to draw its first picture. Until then it shows the last picture
  // of the visual that it replaces, so that the layer does not blink.
  const auto* previous_async = previous != nullptr && previous->layer.rect == layer.rect
                                   ? AsAsync(previous->layer)
                                   : nullptr;
  const effects::Canvas first_picture = previous_async != nullptr
                                            ? previous_async->newest()
                                            : effects::Canvas(layer.rect.size, layer.view);
  layer.visual = requested.has_media()
                     ? MakeMedia(requested.media(), values, zone, channels, first_picture)
                     : MakeEffect(requested.effect(), arguments, palettes, first_picture);
}

std::shared_ptr<effects::Visual> SceneBuilder::MakeEffect(
    const std::string& name, const config::Arguments& arguments, const config::Palettes& palettes,
    const effects::Canvas& first_picture) const {
  auto effect = library_.MakeEffect(name, arguments, palettes);
  // Built-in effects are fast enough for the frame thread. Scripts are not.
  if (effects::FindEffect(name) != nullptr) return effect;
  return std::make_shared<AsyncVisual>(std::move(effect), first_picture);
}

// `BindMedia` has checked that the library lists `name`, so the path cannot leave the media folder.
std::shared_ptr<effects::Visual> SceneBuilder::MakeMedia(
    const std::string& name, std::span<const effects::Value> values, const config::Zone& zone,
    const std::vector<std::size_t>& channels, const effects::Canvas& first_picture) const {
  const std::filesystem::path path = library_.media_folder() / name;
  try {
    if (!library::IsShow(name))
      return std::make_shared<effects::Picture>(
          path, zone.rect.size, static_cast<effects::Fit>(values[0].number), zone.view);
    return std::make_shared<AsyncVisual>(
        std::make_unique<effects::Show>(path, channels, zone.rect.size != zone.view.whole),
        first_picture);
  } catch (const std::invalid_argument& refusal) {
    Refuse("{}: {}", Quote(name), refusal.what());
  }
}

}  // namespace dotlight::scenes
