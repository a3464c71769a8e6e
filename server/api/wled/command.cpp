#include "server/api/wled/command.h"

#include "config/colors.h"
#include "server/api/wled/describe.h"
#include "server/api/wled/segment.h"

namespace dotlight::api::wled {
namespace {

constexpr int kMaxTenths = 65'535;

/// Adds what a segment changes to a request. Clients write whole states back, with less precision
/// than the light has, so a value that is as it was reported is left out.
void AddSegment(const Fields& fields, const Lists& lists, v1::SetLightRequest& request) {
  const Catalog& catalog = lists.catalog();
  v1::Layer layer = catalog.TopLayerFor({});
  const auto color = fields.Color("col");
  auto effect = fields.Choice("fx", SegmentOf(layer, lists).effect, lists.EffectIds(),
                              lists.ids().effects_size() - 1);
  // An effect without a colour gives way to the plain colour, which the sliders then belong to.
  if (!effect && color && catalog.FindColor(layer) == nullptr) effect = 0;
  if (effect && lists.ids().effects(*effect) != Lists::NameOf(layer)) {
    catalog.Choose(lists.ids().effects(*effect), request);
    layer = catalog.TopLayerFor(request);
  }
  const Segment before = SegmentOf(layer, lists);
  const Segment wanted{
      .palette =
          fields.Choice("pal", before.palette, lists.PaletteIds(), lists.ids().palettes_size())
              .value_or(before.palette),
      .speed = fields.Level("sx", before.speed).value_or(before.speed),
      .intensity = fields.Level("ix", before.intensity).value_or(before.intensity)};
  if (color && *color != before.color && catalog.FindColor(layer) != nullptr)
    request.set_color(config::FormatColor(*color));
  if (!Lists::NameOf(layer).empty()) AddSliders(layer, wanted, lists, request);
}

/// Returns the preset or playlist that a state asks for, with its label.
std::optional<std::string> PresetFor(const Fields& state, const Lists& lists, bool changes_scene) {
  const v1::GetScenesResponse& scenes = lists.catalog().scenes();
  const int preset = lists.PresetId(kPresetLabel, scenes.preset());
  const int playlist = lists.PresetId(kPlaylistLabel, scenes.playlist());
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

/// Returns whether a request is a whole state that a client has read, as Hyperion sends one.
bool IsWrittenBack(const Fields& state) { return state.Has("mainseg") && state.Has("nl"); }

// Home Assistant sets the segment's brightness to 255 before it sets that of the light.
v1::SetLightRequest LevelFor(const Fields& state, const Fields& segment, const View& view,
                             bool timed) {
  const int present = Brightness(view);
  auto on = state.Flag("on", view.status.on());
  auto level = state.Level("bri", present);
  if (!on) on = segment.Flag("on", view.status.on());
  if (const auto own = segment.Level("bri", present); !level && own != 255) level = own;
  if (!on && level) on = level > 0;

  // Clients say "on" and the brightness with every request. That must not end a slow fade, unless
  // the request has a time of its own.
  v1::SetLightRequest light;
  if (on && (timed || *on != view.status.on() || (!*on && !IsWrittenBack(state))))
    light.mutable_on()->set_value(*on);
  if (level && level > 0 && level != present) light.mutable_brightness()->set_value(*level / 255.0);
  return light;
}

}  // namespace

std::optional<int> Apply(Controller& controller, const View& view, const Fields& state) {
  const Lists& lists = *view.lists;
  const Fields segment = state.FirstSegment();
  const auto transition = state.Level("transition", view.transition, kMaxTenths);
  const auto once = state.Level("tt", view.transition, kMaxTenths);
  const bool timed = once || (transition && !IsWrittenBack(state));
  v1::SetLightRequest level = LevelFor(state, segment, view, timed);
  level.mutable_fade_s()->set_value(once.value_or(transition.value_or(view.transition)) / 10.0);
  inputs::LiveCommand live{state.Flag("live"), std::nullopt};
  if (const auto lor = state.Level("lor", 0, 2))
    live.override = static_cast<inputs::Override>(*lor);

  controller.Command(level, state.Has("on"), [&](v1::SetLightRequest& request) {
    v1::SetLightRequest edit;
    AddSegment(segment, lists, edit);
    const bool edits = edit.ByteSizeLong() > 0;
    if (const auto preset = PresetFor(state, lists, edits)) {
      lists.catalog().Choose(*preset, request);
      return;
    }
    request.MergeFrom(edit);
    request.set_top_layer(true);
    // A time of its own also holds for a fade to the colour or the effect that is already chosen.
    const std::string top = Lists::NameOf(lists.catalog().TopLayerFor({}));
    if (timed && !edits && !top.empty() && (segment.Has("col") || segment.Has("fx")))
      lists.catalog().Choose(top, request);
  });
  controller.ControlLive(live);
  return transition;
}

}  // namespace dotlight::api::wled
