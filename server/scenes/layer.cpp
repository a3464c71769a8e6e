#include "server/scenes/layer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "server/library/descriptions.h"
#include "server/library/file_types.h"

namespace dotlight::scenes {
namespace {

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
                                      std::span<const effects::Value> values, Purpose purpose) {
  const std::size_t first = static_cast<std::size_t>(values[0].number) - 1;
  const bool by_led = values[1].number != 0 && purpose != Purpose::kPreview;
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

Recipe PlanScript(const library::ScriptFile& file, const config::Arguments& arguments,
                  const SceneContext& context, BuiltLayer& built) {
  built.waiting = !file.load->done();
  if (built.waiting) {
    built.load = file.load;
    context.loader->Prioritize(*built.load);
    return {};
  }
  const auto script = RequireScript(file);
  built.cache_key += fmt::format(" {}", fmt::ptr(script.get()));
  auto values = config::BindArguments(script->parameters(), arguments, context.palettes);
  return {[&workers = context.loader->workers(), script, values = std::move(values)](
              const std::stop_token& stop) { return RunScript(workers, *script, values, stop); },
          /*slow=*/true};
}

// No built-in effect has more than one text.
Recipe PlanBuiltIn(const effects::Effect& effect, const config::Arguments& arguments,
                   std::size_t rows, const SceneContext& context, BuiltLayer& built) {
  auto values = config::BindArguments(effect.parameters, arguments, context.palettes);
  for (effects::Value& value : values) {
    const loading::LoadPtr load = LoadText(*context.loader, *context.library, value.text, rows);
    if (!load) continue;
    built.load = load;
    built.waiting = !load->done();
    if (built.waiting) return {};
    WithSubject("the fonts", [&] { value.line = {load, load->Get().text.get()}; });
    built.warning = value.line->warning;
    built.cache_key += fmt::format(" {}", fmt::ptr(load.get()));
  }
  return {[&effect, values = std::move(values), rows](const std::stop_token& /*stop*/) {
    return std::make_shared<effects::EffectInstance>(effect, values, rows);
  }};
}

// `FindMedia` checks that the library lists the name, so the path cannot leave the media folder.
Recipe PlanMedia(const std::string& name, const config::Arguments& arguments,
                 const config::Zone& zone, const SceneContext& context, Purpose purpose,
                 BuiltLayer& built) {
  const loading::FileStamp& stamp = FindMedia(*context.library, name);
  const auto values = config::BindArguments(library::MediaParameters(name), arguments);
  if (zone.rect.size.area() == 0) return {};
  const std::filesystem::path path = context.library->media_folder() / name;
  built.once = values.back().number != 0;
  // A preview may be larger than the show.
  const bool partial = zone.rect.size != zone.view.whole || purpose == Purpose::kPreview;
  loading::ShowRequest show{path, {}, partial, built.once};
  if (library::IsShow(name)) {
    show.channels = ShowChannels(*context.config, zone, values, purpose);
    built.load = context.loader->Show(show, stamp);
  } else {
    built.load = context.loader->Picture(
        {path, zone.rect.size, static_cast<effects::Fit>(values[0].number), zone.view}, stamp,
        purpose == Purpose::kPlayNow ? loading::Wanted::kNow : loading::Wanted::kLater);
  }
  built.waiting = !built.load->done();
  if (built.waiting) return {};

  std::shared_ptr<effects::Picture> picture;
  WithSubject(Quote(name), [&] { picture = {built.load, built.load->Get().picture.get()}; });
  // A reload can rewire the LEDs, and so change a show's channels while the layer stays the same.
  built.cache_key += fmt::format(" {} {}", stamp, show.channels);
  if (!picture) {
    return {[&workers = context.loader->workers(), show = std::move(show)](
                const std::stop_token& stop) { return RunShow(workers, show, stop); },
            /*slow=*/true};
  }
  std::shared_ptr<effects::Visual> visual = picture;
  if (built.once) visual = std::make_shared<effects::PictureOnce>(picture);
  return {[visual](const std::stop_token& /*stop*/) { return visual; }};
}

}  // namespace

std::string BuiltLayer::Failure() const {
  return AsAsync(layer) == nullptr ? "" : Escape(AsAsync(layer)->failure(), 400);
}

std::size_t BuiltLayer::MissingBytes() const {
  if (const AsyncVisual* visual = AsAsync(layer)) return visual->missing_bytes();
  return load ? load->missing_bytes() : 0;
}

TimePoint BuiltLayer::RestartTime() const {
  return AsAsync(layer) == nullptr ? TimePoint::max() : AsAsync(layer)->retry_at();
}

bool BuiltLayer::FailedForNow() const {
  return MissingBytes() > 0 || RestartTime() != TimePoint::max() ||
         (load && load->failed_for_now());
}

bool BuiltLayer::MayRetry(const loading::Loader& loader) const {
  return (load && load->retry_due()) || std::chrono::steady_clock::now() >= RestartTime() ||
         (MissingBytes() > 0 && loader.HasRoomFor(MissingBytes()));
}

Recipe PlanContent(const v1::Layer& layer, const config::Zone& zone, const SceneContext& context,
                   Purpose purpose, BuiltLayer& built) {
  const config::Arguments arguments = library::ToArguments(layer.parameters());
  if (layer.live()) {
    // A live layer has no visual and no parameters, so this refuses any argument.
    config::BindArguments({}, arguments);
    return {};
  }
  built.cache_key = CacheKey(layer, arguments, context.palettes);
  if (layer.has_media()) return PlanMedia(layer.media(), arguments, zone, context, purpose, built);
  if (!layer.has_effect()) Refuse("a layer needs an 'effect', a 'media' or 'live'");
  if (const library::ScriptFile* file = context.library->FindScript(layer.effect()))
    return PlanScript(*file, arguments, context, built);
  return PlanBuiltIn(*effects::FindEffect(layer.effect()), arguments, zone.view.whole.height,
                     context, built);
}

}  // namespace dotlight::scenes
