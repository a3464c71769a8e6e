#include "config/yaml/read_zones.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace dotlight::config {
namespace {

constexpr std::size_t kMaxZones = 256;

effects::View ReadWall(const YamlValue& value, effects::Size canvas) {
  const YamlMapping section = value.Keys({"width", "height", "x", "y"});
  const std::string hint =
      fmt::format("this host's canvas is {} by {}", canvas.width, canvas.height);
  const auto side = [&](const char* key, std::size_t local) {
    return section.Required(key, "of the whole wall, in pixels")
        .Integer<std::size_t>(local, kMaxCanvasPixels, hint)
        .value_or(local);
  };
  const effects::Size size{side("width", canvas.width), side("height", canvas.height)};
  if (size.area() > kMaxWallPixels) {
    value.Error(
        fmt::format("the wall has {} pixels; the limit is {}", size.area(), kMaxWallPixels));
    return {canvas};
  }
  return {size, section["x"].Integer<std::size_t>(0, size.width - canvas.width, hint).value_or(0),
          section["y"].Integer<std::size_t>(0, size.height - canvas.height, hint).value_or(0)};
}

/// Returns the zone that covers `requested` on the wall, clipped to this host's `canvas`.
Zone ClipZone(std::string name, effects::Rect requested, const Zone& canvas) {
  const effects::Rect local{canvas.view.x, canvas.view.y, canvas.rect.size};
  if (!local.Overlaps(requested)) return {std::move(name), {}, {requested.size}};
  const std::size_t left = std::max(local.x, requested.x);
  const std::size_t top = std::max(local.y, requested.y);
  const effects::Size size{std::min(local.right(), requested.right()) - left,
                           std::min(local.bottom(), requested.bottom()) - top};
  return {std::move(name),
          {left - local.x, top - local.y, size},
          {requested.size, left - requested.x, top - requested.y}};
}

}  // namespace

void ReadZones(const YamlMapping& root, Config& config) {
  if (root["wall"]) config.wall = ReadWall(root["wall"], config.canvas);
  const Zone canvas = config.WholeCanvas();
  const auto [width, height] = canvas.view.whole;
  const std::string hint =
      fmt::format("the {} is {} by {}", config.wall ? "wall" : "canvas", width, height);
  for (const YamlValue& item : root["zones"].List(kMaxZones)) {
    const YamlMapping section = item.Keys({"name", "x", "y", "width", "height"});
    const std::string name = section.Required("name").Text().value_or("");
    const std::size_t x = section["x"].Integer<std::size_t>(0, width - 1, hint).value_or(0);
    const std::size_t y = section["y"].Integer<std::size_t>(0, height - 1, hint).value_or(0);
    const effects::Size size{
        section["width"].Integer<std::size_t>(1, width - x, hint).value_or(width - x),
        section["height"].Integer<std::size_t>(1, height - y, hint).value_or(height - y)};
    if (!name.empty() && std::ranges::count(config.zones, name, &Zone::name) > 0)
      section["name"].Error(fmt::format("there is already a zone {}", Quote(name)));
    config.zones.push_back(ClipZone(name, {x, y, size}, canvas));
  }
}

}  // namespace dotlight::config
