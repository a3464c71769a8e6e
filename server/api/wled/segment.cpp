#include "server/api/wled/segment.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "config/colors.h"

namespace dotlight::api::wled {
namespace {

const v1::Parameter* FindParameter(const v1::Layer& layer, const Lists& lists, auto suits) {
  const v1::Effect* effect = lists.catalog().FindEffect(layer.effect());
  if (effect == nullptr) return nullptr;
  const auto found = std::find_if(effect->parameters().begin(), effect->parameters().end(), suits);
  return found == effect->parameters().end() ? nullptr : &*found;
}

const v1::Parameter* PaletteOf(const v1::Layer& layer, const Lists& lists) {
  return FindParameter(layer, lists, [](const v1::Parameter& each) {
    return each.type() == v1::PARAMETER_TYPE_PALETTE;
  });
}

/// The intensity is the effect's first number, other than its seed.
const v1::Parameter* IntensityOf(const v1::Layer& layer, const Lists& lists) {
  return FindParameter(layer, lists, [](const v1::Parameter& each) {
    return each.name() != "seed" &&
           (each.type() == v1::PARAMETER_TYPE_NUMBER || each.type() == v1::PARAMETER_TYPE_INTEGER);
  });
}

/// Returns the value that a layer gives a parameter, or null if it gives none.
const google::protobuf::Value* GivenValue(const v1::Layer& layer, const v1::Parameter* parameter) {
  if (parameter == nullptr) return nullptr;
  const auto found = layer.parameters().find(parameter->name());
  return found == layer.parameters().end() ? nullptr : &found->second;
}

int ToSlider(double value) {
  return value > 0 ? static_cast<int>(std::lround(std::min(value, 255.0))) : 0;
}

std::uint32_t ColorOf(const v1::Layer& layer, const Lists& lists) try {
  return config::ParseColor(lists.catalog().ColorOf(layer));
} catch (const std::invalid_argument&) {
  // A saved scene may have a wrong colour, which the status reports.
  return Segment().color;
}

}  // namespace

// The speed is squared, as it is for the control fixture. The intensity's lower half runs from the
// parameter's least value to its default, and the upper half from there to its greatest.
Segment SegmentOf(const v1::Layer& layer, const Lists& lists) {
  Segment segment{.effect = IdOf(lists.ids().effects(), Lists::NameOf(layer)).value_or(0),
                  .color = ColorOf(layer, lists)};
  if (layer.has_speed()) segment.speed = ToSlider(128 * std::sqrt(layer.speed().value()));
  if (const auto* palette = GivenValue(layer, PaletteOf(layer, lists)))
    segment.palette = IdOf(lists.ids().palettes(), palette->string_value()).value_or(-1) + 1;
  const v1::Parameter* parameter = IntensityOf(layer, lists);
  if (const auto* given = GivenValue(layer, parameter)) {
    const double usual = parameter->default_value().number_value();
    const double value = given->has_number_value()
                             ? given->number_value()
                             : ParseNumber(given->string_value()).value_or(usual);
    if (value < usual)
      segment.intensity = ToSlider(128 * (value - parameter->min()) / (usual - parameter->min()));
    if (value > usual)
      segment.intensity = ToSlider(128 + 127 * (value - usual) / (parameter->max() - usual));
  }
  return segment;
}

void AddSliders(const v1::Layer& layer, const Segment& wanted, const Lists& lists,
                v1::SetLightRequest& request) {
  const Segment present = SegmentOf(layer, lists);
  auto& values = *request.mutable_parameters();
  if (wanted.speed != present.speed)
    request.mutable_speed()->set_value(std::pow(wanted.speed / 128.0, 2));
  if (const auto* palette = PaletteOf(layer, lists);
      palette != nullptr && wanted.palette != present.palette) {
    values[palette->name()].set_null_value({});
    if (wanted.palette > 0)
      values[palette->name()].set_string_value(lists.ids().palettes(wanted.palette - 1));
  }
  if (const auto* number = IntensityOf(layer, lists);
      number != nullptr && wanted.intensity != present.intensity) {
    const double usual = number->default_value().number_value();
    const double value = wanted.intensity < 128
                             ? std::lerp(number->min(), usual, wanted.intensity / 128.0)
                             : std::lerp(usual, number->max(), (wanted.intensity - 128) / 127.0);
    values[number->name()].set_number_value(
        number->type() == v1::PARAMETER_TYPE_INTEGER ? std::round(value) : value);
  }
}

}  // namespace dotlight::api::wled
