#include "server/worker/protocol.h"

#include <array>
#include <bit>
#include <memory>
#include <string>
#include <utility>

namespace dotlight::worker {

using effects::Parameter;

void PutScript(Channel& channel, const effects::Script& script) {
  channel.Put(script.file(), script.source(), script.description(), script.parameters().size());
  for (const Parameter& each : script.parameters()) {
    channel.Put(each.name, each.type, each.description, each.min, each.max, each.number, each.text,
                each.choices.size());
    for (const std::string_view choice : each.choices) channel.Put(choice);
  }
}

effects::Script TakeScript(Channel& channel) {
  std::string file = channel.TakeString();
  effects::Script script(std::move(file), channel.TakeString());
  const auto text = [&] { return script.Store(channel.TakeString()); };
  script.SetDescription(text());
  for (auto count = channel.Take<std::size_t>(); count > 0; --count) {
    // The values in braces are taken from left to right.
    Parameter parameter{text(),
                        channel.Take<Parameter::Type>(),
                        text(),
                        channel.Take<double>(),
                        channel.Take<double>(),
                        channel.Take<double>(),
                        text()};
    std::vector<std::string_view> choices;
    for (auto left = channel.Take<std::size_t>(); left > 0; --left) choices.push_back(text());
    parameter.choices = script.Store(std::move(choices));
    script.AddParameter(parameter);
  }
  return script;
}

void PutValues(Channel& channel, std::span<const effects::Value> values) {
  channel.Put(values.size());
  for (const effects::Value& value : values) {
    channel.Put(value.number, value.color, value.text, value.palette != nullptr);
    if (value.palette) channel.Put(*value.palette);
  }
}

std::vector<effects::Value> TakeValues(Channel& channel) {
  using effects::Palette;
  std::vector<effects::Value> values(channel.Take<std::size_t>());
  for (effects::Value& value : values) {
    value.number = channel.Take<double>();
    value.color = channel.Take<effects::Rgb>();
    value.text = channel.TakeString();
    if (!channel.Take<bool>()) continue;
    value.palette = std::make_shared<Palette>(
        std::bit_cast<Palette>(channel.Take<std::array<std::byte, sizeof(Palette)>>()));
  }
  return values;
}

}  // namespace dotlight::worker
