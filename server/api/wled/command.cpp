#include "server/api/wled/command.h"

#include "server/api/wled/describe.h"
#include "server/api/wled/segment.h"

namespace dotlight::api::wled {
namespace {

/// A client expects its answer at once, so a scene that is slow to load goes on in the background.
constexpr std::chrono::milliseconds kPatience{200};
constexpr int kMaxTenths = 65'535;

/// Returns the scene that a segment asks for, or nothing if it changes nothing.
std::optional<v1::Scene> SceneFor(const Fields& fields, const Lists& lists) {
  v1::Scene scene = lists.catalog().scenes().scene();
  v1::Layer layer = TopOf(scene);
  const Segment present = SegmentOf(layer, lists);
  const auto color = fields.Color("col");
  auto effect =
      fields.Choice("fx", present.effect, lists.EffectIds(), lists.ids().effects_size() - 1);
  // A colour alone must show, also if the present effect has none.
  if (!effect && color && lists.catalog().FindColor(layer) == nullptr) effect = 0;

  const std::string name = effect ? lists.ids().effects(*effect) : Lists::NameOf(layer);
  const bool other_effect = name != Lists::NameOf(layer);
  if (other_effect) {
    v1::Layer next = lists.catalog().SceneFor(name).layers(0);
    next.set_zone(layer.zone());
    next.set_blend(layer.blend());
    if (layer.has_opacity()) *next.mutable_opacity() = layer.opacity();
    layer = std::move(next);
  }
  const Segment before = SegmentOf(layer, lists);
  Tune(layer,
       {.effect = before.effect,
        .palette =
            fields.Choice("pal", before.palette, lists.PaletteIds(), lists.ids().palettes_size())
                .value_or(before.palette),
        .speed = fields.Level("sx", before.speed).value_or(before.speed),
        .intensity = fields.Level("ix", before.intensity).value_or(before.intensity),
        .color = color.value_or(before.color)},
       lists);
  if (name.empty() || (!other_effect && SegmentOf(layer, lists) == before)) return std::nullopt;
  const int top = control::TopLayer(scene);
  *(top < 0 ? scene.add_layers() : scene.mutable_layers(top)) = std::move(layer);
  return scene;
}

/// Returns the preset or playlist that a state asks for, with its label.
std::optional<std::string> PresetFor(const Fields& state, const Lists& lists, bool changes_scene) {
  const v1::GetScenesResponse& scenes = lists.catalog().scenes();
  const int preset = lists.PresetId(control::kPresetLabel, scenes.preset());
  const int playlist = lists.PresetId(control::kPlaylistLabel, scenes.playlist());
  const std::vector<int> ids = lists.PresetIds();
  const auto read = [&](const char* key, int present) {
    return state.Choice(key, present, ids, lists.ids().presets_size()).value_or(0);
  };
  // A state that is written back names both a playlist and its present preset.
  const int wanted_playlist = read("pl", playlist);
  const int wanted =
      wanted_playlist > 0 ? wanted_playlist : read("ps", playlist > 0 ? playlist : preset);
  if (wanted == 0 || (wanted_playlist == playlist && !changes_scene)) return std::nullopt;
  return lists.ids().presets(wanted - 1);
}

// Home Assistant sets the segment's brightness to 255 before it sets that of the light.
v1::SetLightRequest LightFor(const Fields& state, const Fields& segment, const View& view) {
  const int present = Brightness(view);
  auto on = state.Flag("on", view.status.on());
  auto level = state.Level("bri", present);
  if (!on) on = segment.Flag("on", view.status.on());
  if (const auto own = segment.Level("bri", present); !level && own != 255) level = own;
  if (!on && level) on = level > 0;

  v1::SetLightRequest light;
  if (on && on != view.status.on()) light.mutable_on()->set_value(*on);
  if (level && level > 0 && level != present) {
    light.mutable_brightness()->set_value(*level / 255.0);
    if (on) light.mutable_on()->set_value(*on);
  }
  return light;
}

}  // namespace

// Clients expect no wait for the disk, so all requests are transient.
void Apply(Device& device, const Fields& state) {
  const std::shared_ptr<const View> view = device.GetView();
  control::Controller& controller = device.controller();
  WithApiErrors([&] {
    const Fields segment = state.FirstSegment();
    const auto scene = SceneFor(segment, *view->lists);
    const auto preset = PresetFor(state, *view->lists, scene.has_value());
    const v1::SetLightRequest light = LightFor(state, segment, *view);
    const auto transition = state.Level("transition", view->transition, kMaxTenths);
    const int tenths = state.Level("tt", view->transition, kMaxTenths)
                           .value_or(transition.value_or(view->transition));
    inputs::LiveCommand live{state.Flag("live"), std::nullopt};
    if (const auto lor = state.Level("lor", 0, 2))
      live.override = static_cast<inputs::Override>(*lor);

    const auto with_fade = [&](auto request) {
      request.mutable_fade_s()->set_value(tenths / 10.0);
      request.set_transient(true);
      return request;
    };
    if (preset && preset->starts_with(control::kPresetLabel)) {
      auto request = with_fade(v1::PlayPresetRequest());
      request.set_name(preset->substr(control::kPresetLabel.size()));
      controller.scenes().Play(request, kPatience);
    } else if (preset) {
      v1::PlayPlaylistRequest request;
      request.set_transient(true);
      request.set_name(preset->substr(control::kPlaylistLabel.size()));
      controller.scenes().Play(request, kPatience);
    } else if (scene) {
      auto request = with_fade(v1::SetSceneRequest());
      *request.mutable_scene() = *scene;
      controller.scenes().Play(request, kPatience);
    }
    if (light.has_on() || light.has_brightness()) controller.light().SetLight(with_fade(light));
    if (transition) device.SetTransition(*transition);
    std::ignore = controller.ControlLive(live);
  });
}

}  // namespace dotlight::api::wled
