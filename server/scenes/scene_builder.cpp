#include "server/scenes/scene_builder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/text.h"
#include "config/chip_edits.h"
#include "effects/effect.h"
#include "server/common/api_error.h"
#include "server/common/zones.h"
#include "server/library/catalog.h"
#include "server/library/file_types.h"
#include "server/scenes/async_visual.h"

namespace dotlight::scenes {
namespace {

constexpr double kMaxSpeed = 10;

/// Returns a text that changes with a layer's zone, its arguments and the colours of its palettes.
std::string CacheKey(const v1::Layer& layer, const config::Arguments& arguments,
                     const config::Palettes& palettes) {
  std::string cache_key = fmt::format("{} {} {}", layer.has_media(), layer.zone(), arguments);
  for (const auto& [name, text] : arguments) {
    if (palettes.contains(text)) cache_key += fmt::format(" {}", palettes.at(text));
  }
  return cache_key;
}

/// Returns the layer's visual if it is drawn on a thread of its own, and otherwise null.
const AsyncVisual* AsAsync(const render::SceneLayer& layer) {
  return dynamic_cast<const AsyncVisual*>(layer.visual.get());
}

const loading::FileStamp& FindMedia(const library::Contents& library, const std::string& name) {
  if (const auto found = library.media.find(name); found != library.media.end())
    return found->second;
  std::vector<std::string_view> names;
  names.reserve(library.media.size());
  for (const auto& entry : library.media) names.push_back(entry.first);
  throw NotFound("picture or show", name, names,
                 fmt::format("put files in {}", Escape(library.media_folder().string(), 200)));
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

/// Returns the number by which messages call the layer at `index`, or 0 if it is the only layer.
std::size_t LayerNumber(const v1::Scene& scene, int index) {
  return scene.layers_size() > 1 ? static_cast<std::size_t>(index) + 1 : 0;
}

/// Gives a layer the visual of `previous` if that would draw the same, or if the layer's own has
/// not loaded yet. Otherwise it makes a new one. `previous` may be null.
///
/// A new script loses the state that the old one had built up. Yet a scene is built again after
/// every change to a file, a palette or the configuration, and for every step of a slider.
void SetVisual(BuiltLayer& built, const BuiltLayer* previous, const auto& make) {
  render::SceneLayer& layer = built.layer;
  // A visual is made for one size and one part of the wall, so it cannot be reused for another.
  if (previous != nullptr &&
      (previous->layer.rect.size != layer.rect.size || previous->layer.view != layer.view))
    previous = nullptr;
  if (previous != nullptr && (built.waiting || previous->cache_key == built.cache_key)) {
    layer.visual = previous->layer.visual;
    built.cache_key = previous->cache_key;
  } else if (!built.waiting) {
    // A script or a show needs time to draw its first picture. Until then it shows the last picture
    // of the visual that it replaces, so that the layer does not blink.
    const AsyncVisual* replaced = previous != nullptr && previous->layer.rect == layer.rect
                                      ? AsAsync(previous->layer)
                                      : nullptr;
    layer.visual = make(replaced != nullptr ? replaced->newest()
                                            : effects::Canvas(layer.rect.size, layer.view));
  }
}

}  // namespace

std::string BuiltLayer::Failure() const {
  return AsAsync(layer) == nullptr ? "" : Escape(AsAsync(layer)->failure(), 400);
}

std::size_t BuiltLayer::MissingBytes() const {
  if (const AsyncVisual* visual = AsAsync(layer)) return visual->missing_bytes();
  return load ? load->missing_bytes() : 0;
}

bool BuiltLayer::MayRetry(const loading::Loader& loader) const {
  return (load && load->retry_due()) || (MissingBytes() > 0 && loader.HasRoomFor(MissingBytes()));
}

Loads SceneBuilder::Request(const v1::Scene& scene, OnError on_error) const {
  if (on_error == OnError::kThrow && scene.layers_size() > kMaxLayers) {
    throw ApiError(ErrorCode::kInvalidArgument, fmt::format("a scene has at most {} layers, not {}",
                                                            kMaxLayers, scene.layers_size()));
  }
  Loads loads;
  std::size_t bytes = 0;
  std::optional<ApiError> shortage;
  for (int index = 0; index < std::min(scene.layers_size(), kMaxLayers); ++index) {
    BuiltLayer layer;
    Plan(scene.layers(index), LayerNumber(scene, index), layer);
    if (layer.load && std::ranges::count(loads, layer.load) == 0) {
      loads.push_back(layer.load);
      bytes += layer.load->bytes() + layer.MissingBytes();
    }
    if (layer.problem.empty() || on_error != OnError::kThrow) continue;
    if (layer.MissingBytes() == 0) throw ApiError(layer.problem_code, layer.problem);
    shortage.emplace(layer.problem_code, layer.problem);
  }
  if (shortage && bytes > context_.loader->workers().budget.limit()) throw ApiError(*shortage);
  return loads;
}

std::string SceneBuilder::WarningOf(const v1::Scene& scene) const {
  for (const v1::Layer& requested : scene.layers()) {
    BuiltLayer layer;
    Plan(requested, 0, layer);
    if (!layer.warning.empty()) return layer.warning;
  }
  return {};
}

BuiltScene SceneBuilder::Build(const v1::Scene& scene, OnError on_error, TimePoint now,
                               std::span<const BuiltLayer> previous) const {
  BuiltScene built;
  for (int index = 0; index < std::min(scene.layers_size(), kMaxLayers); ++index) {
    const BuiltLayer* before = built.size() < previous.size() ? &previous[built.size()] : nullptr;
    BuiltLayer& layer = built.emplace_back();
    const MakeVisual make = Plan(scene.layers(index), LayerNumber(scene, index), layer);
    const bool continues =
        before != nullptr && before->content == layer.content && before->problem.empty() &&
        (before->Failure().empty() ||
         (on_error == OnError::kKeepStopped && !before->MayRetry(*context_.loader)));
    if (make || layer.waiting) SetVisual(layer, continues ? before : nullptr, make);
    render::Timeline& timeline = layer.layer.timeline;
    // A layer that has been dark while it loaded starts from its beginning.
    // So does one that plays once, if it is chosen again by itself or has looped until now.
    const bool replays = continues && layer.once && on_error != OnError::kKeepStopped &&
                         (!before->once || scene.layers_size() == 1);
    timeline = continues && !replays && (before->layer.visual || !before->waiting)
                   ? before->layer.timeline.Continued(now, timeline.speed)
                   : render::Timeline{0, now, timeline.speed};
  }
  return built;
}

SceneBuilder::MakeVisual SceneBuilder::Plan(const v1::Layer& requested, std::size_t number,
                                            BuiltLayer& built) const {
  built.content = requested.has_media() ? requested.media() : requested.effect();
  MakeVisual make;
  try {
    WithApiErrors([&] { make = PlanLayer(requested, built); });
  } catch (const ApiError& error) {
    built.problem = (number > 0 ? fmt::format("layer {}: ", number) : "") + error.what();
    built.problem_code = error.code();
  }
  // A layer without a visual must not match the key of a later one.
  if (!make) built.cache_key.clear();
  return make;
}

SceneBuilder::MakeVisual SceneBuilder::PlanLayer(const v1::Layer& requested,
                                                 BuiltLayer& built) const {
  render::SceneLayer& layer = built.layer;
  const config::Zone zone = FindZone(*context_.config, requested.zone());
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
    return nullptr;
  }
  if (!requested.has_media() && !requested.has_effect())
    Refuse("a layer needs an 'effect', a 'media' or 'live'");
  built.cache_key = CacheKey(requested, arguments, context_.palettes);
  MakeVisual make =
      requested.has_media() ? PlanMedia(arguments, zone, built) : PlanEffect(arguments, built);
  // If the zone is on other hosts of the wall, nothing is drawn here. The layer has still been
  // checked, because all hosts must refuse the same requests.
  if (layer.rect.size.area() == 0) return nullptr;
  return make;
}

// Built-in effects are fast enough for the frame thread. Scripts are not.
SceneBuilder::MakeVisual SceneBuilder::PlanEffect(const config::Arguments& arguments,
                                                  BuiltLayer& built) const {
  const library::ScriptFile* file = context_.library->FindScript(built.content);
  if (file == nullptr) return PlanBuiltIn(arguments, built);
  built.waiting = !file->load->done();
  if (built.waiting) {
    built.load = file->load;
    context_.loader->Prioritize(*built.load);
    return nullptr;
  }
  const auto script = RequireScript(*file);
  built.cache_key += fmt::format(" {}", fmt::ptr(script.get()));
  auto start = [&workers = context_.loader->workers(), script,
                values = config::BindArguments(script->parameters(), arguments, context_.palettes)](
                   const std::stop_token& stop) {
    return RunScript(workers, *script, values, stop);
  };
  return [start = std::move(start)](const effects::Canvas& first_picture) {
    return std::make_shared<AsyncVisual>(start, first_picture);
  };
}

// No built-in effect has more than one text.
SceneBuilder::MakeVisual SceneBuilder::PlanBuiltIn(const config::Arguments& arguments,
                                                   BuiltLayer& built) const {
  const effects::Effect& effect = *effects::FindEffect(built.content);
  auto values = config::BindArguments(effect.parameters, arguments, context_.palettes);
  const std::size_t rows = built.layer.view.whole.height;
  for (effects::Value& value : values) {
    const loading::LoadPtr load = LoadText(*context_.loader, *context_.library, value.text, rows);
    if (!load) continue;
    built.load = load;
    built.waiting = !load->done();
    if (built.waiting) return nullptr;
    WithSubject("the fonts", [&] { value.line = {load, load->Get().text.get()}; });
    built.warning = value.line->warning;
    built.cache_key += fmt::format(" {}", fmt::ptr(load.get()));
  }
  return [&effect, values = std::move(values), rows](const effects::Canvas& /*first_picture*/) {
    return std::make_shared<effects::EffectInstance>(effect, values, rows);
  };
}

// `FindMedia` checks that the library lists the name, so the path cannot leave the media folder.
SceneBuilder::MakeVisual SceneBuilder::PlanMedia(const config::Arguments& arguments,
                                                 const config::Zone& zone,
                                                 BuiltLayer& built) const {
  const std::string& name = built.content;
  const loading::FileStamp& stamp = FindMedia(*context_.library, name);
  const auto values = config::BindArguments(library::MediaParameters(name), arguments);
  if (zone.rect.size.area() == 0) return nullptr;

  const std::filesystem::path path = context_.library->media_folder() / name;
  built.once = values.back().number != 0;
  loading::ShowRequest show{path, {}, zone.rect.size != zone.view.whole, built.once};
  if (library::IsShow(name)) {
    show.channels = ShowChannels(*context_.config, zone, values);
    built.load = context_.loader->Show(show, stamp);
  } else {
    const auto fit = static_cast<effects::Fit>(values[0].number);
    built.load = context_.loader->Picture({path, zone.rect.size, fit, zone.view}, stamp, wanted_);
  }
  built.waiting = !built.load->done();
  if (built.waiting) return nullptr;
  effects::Picture* picture = nullptr;
  WithSubject(Quote(name), [&] { picture = built.load->Get().picture.get(); });

  // A reload can rewire the LEDs, and so change a show's channels while the layer stays the same.
  built.cache_key += fmt::format(" {} {}", stamp, show.channels);
  if (picture != nullptr) {
    const std::shared_ptr<effects::Picture> shared(built.load, picture);
    std::shared_ptr<effects::Visual> visual = shared;
    if (built.once) visual = std::make_shared<effects::PictureOnce>(shared);
    return [visual](const effects::Canvas& /*first_picture*/) { return visual; };
  }
  auto start = [&workers = context_.loader->workers(), show = std::move(show)](
                   const std::stop_token& stop) { return RunShow(workers, show, stop); };
  return [start = std::move(start)](const effects::Canvas& first_picture) {
    return std::make_shared<AsyncVisual>(start, first_picture);
  };
}

}  // namespace dotlight::scenes
