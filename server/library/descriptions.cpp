#include "server/library/descriptions.h"

#include "base/text.h"
#include "effects/effect.h"
#include "server/library/file_types.h"

namespace dotlight::library {
namespace {

namespace param = effects::param;
using google::protobuf::Value;
using Type = effects::Parameter::Type;

/// The names of the values of `effects::Fit`, in the same order.
constexpr auto kFits = std::to_array<std::string_view>({"contain", "cover", "stretch"});
constexpr effects::Parameter kOnce =
    param::Flag("once", false, "Play once, and hold the last frame");
constexpr std::array kPictureParameters{
    param::Choice("fit", kFits, "What is done if its shape is not its zone's"), kOnce};
constexpr std::array kShowParameters{
    param::Integer("first_channel", 1, 1, 1 << 24, "The show's channel for the first pixel's red"),
    param::Flag("by_led", false, "Pixels come in the order of the chips' own, and not row by row"),
    kOnce};

template <typename Message>
void AddParameters(std::span<const effects::Parameter> parameters, Message& message) {
  for (const effects::Parameter& parameter : parameters) {
    v1::Parameter& entry = *message.add_parameters();
    entry.set_name(std::string(parameter.name));
    // The API lists the types in the same order, but starts at 1.
    entry.set_type(static_cast<v1::ParameterType>(static_cast<int>(parameter.type) + 1));
    entry.set_description(std::string(parameter.description));
    for (const std::string_view choice : parameter.choices) entry.add_choices(std::string(choice));
    if (parameter.type <= Type::kInteger) {
      entry.set_min(parameter.min);
      entry.set_max(parameter.max);
      entry.mutable_default_value()->set_number_value(parameter.number);
    } else if (parameter.type == Type::kFlag) {
      entry.mutable_default_value()->set_bool_value(parameter.number != 0);
    } else {
      entry.mutable_default_value()->set_string_value(std::string(parameter.text));
    }
  }
}

}  // namespace

std::span<const effects::Parameter> MediaParameters(const std::string& name) {
  if (IsShow(name)) return kShowParameters;
  return kPictureParameters;
}

v1::ListEffectsResponse DescribeEffects(const Contents& library) {
  v1::ListEffectsResponse list;
  for (const effects::Effect* effect : effects::AllEffects()) {
    if (library.FindBuiltIn(std::string(effect->name)) == nullptr) continue;
    v1::Effect& entry = *list.add_effects();
    entry.set_follows_sound(effect->motion == effects::Motion::kSound);
    entry.set_name(std::string(effect->name));
    entry.set_description(std::string(effect->description));
    AddParameters(effect->parameters, entry);
  }
  for (const auto& [name, file] : library.scripts) {
    if (effects::IsReservedName(name)) continue;
    v1::Effect& entry = *list.add_effects();
    entry.set_name(name);
    entry.set_script(true);
    entry.set_error(file.error());
    const auto script = file.script();
    if (!script) continue;
    entry.set_description(std::string(script->description()));
    AddParameters(script->parameters(), entry);
  }
  return list;
}

void DescribeParameters(const effects::Script& script, v1::ScriptPreview& preview) {
  AddParameters(script.parameters(), preview);
}

v1::ListMediaResponse DescribeMedia(const Contents& library) {
  v1::ListMediaResponse list;
  for (const auto& [name, stamp] : library.media) {
    v1::Media& entry = *list.add_media();
    entry.set_name(name);
    AddParameters(MediaParameters(name), entry);
  }
  return list;
}

v1::Palette Describe(const effects::NamedPalette& palette) {
  v1::Palette message;
  message.set_name(std::string(palette.name));
  for (const std::uint32_t stop : palette.stops) message.add_colors(config::FormatColor(stop));
  return message;
}

config::Arguments ToArguments(const google::protobuf::Map<std::string, Value>& values) {
  config::Arguments arguments;
  for (const auto& [name, value] : values) {
    if (value.kind_case() == Value::kNumberValue) {
      arguments[name] = fmt::format("{}", value.number_value());
    } else if (value.kind_case() == Value::kBoolValue) {
      arguments[name] = value.bool_value() ? "true" : "false";
    } else if (value.kind_case() == Value::kStringValue) {
      arguments[name] = value.string_value();
    } else {
      Refuse("{} must be a number, true or false, or text", Quote(name));
    }
  }
  return arguments;
}

}  // namespace dotlight::library
