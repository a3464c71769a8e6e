#include <boost/algorithm/string/replace.hpp>

#include "base/nesting.h"
#include "base/text.h"
#include "base/text_file.h"
#include "config/config.h"
#include "config/layout/led_map.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {
namespace {

/// WLED treats this value, any higher value and any negative value as an empty cell.
constexpr long kNoLed = 65'535;

/// The limit fits the largest canvas, even with each number indented on a line of its own.
constexpr std::size_t kMaxJsonBytes = 16 * kMaxCanvasPixels;

/// Replaces the comments of a JSON text with spaces. WLED looks only for the keys that it needs, so
/// people's files have them.
std::string WithoutComments(std::string json) {
  for (std::size_t at = 0; (at = json.find_first_of("\"/", at)) != std::string::npos; ++at) {
    if (json[at] == '"') {
      for (++at; at < json.size() && json[at] != '"'; ++at) at += json[at] == '\\' ? 1U : 0U;
    } else if (json[at + 1] == '/' || json[at + 1] == '*') {
      const std::string_view end = json[at + 1] == '/' ? "\n" : "*/";
      const std::size_t last =
          std::min(std::min(json.find(end, at + 2), json.size()) + end.size(), json.size());
      for (; at < last; ++at) json[at] = json[at] == '\n' ? '\n' : ' ';
      --at;
    }
  }
  return json;
}

void RefuseAnyProblem(const ProblemList& problems) {
  if (problems.errors() == 0) return;
  Refuse("on line {}, {}", problems.stored().front().position.line,
         boost::replace_first_copy(problems.stored().front().message, "YAML", "JSON"));
}

/// Reads a gaps file. It has 1 for an LED, 0 for an LED that stays dark, and -1 for no LED.
LedMap ReadGaps(const YamlValue& list, const ProblemList& problems,
                std::optional<std::size_t> width, bool serpentine) {
  std::vector<long> values;
  for (const YamlValue& item : list.List(kMaxCanvasPixels))
    values.push_back(
        item.Integer(-1L, 1L, "a map of LED numbers has the form {\"map\": [...]}").value_or(-1));
  RefuseAnyProblem(problems);
  if (!width) Refuse("it is a bare list, as 2d-gaps.json is, so 'led_map' needs its 'width'");
  if (values.size() % *width != 0)
    Refuse("its {} values do not make whole rows of {}", values.size(), *width);

  std::map<std::size_t, std::size_t> leds;
  for (std::size_t place = 0, led = 0; place < values.size(); ++place) {
    const std::size_t row = place / *width;
    const std::size_t cell =
        serpentine && row % 2 == 1 ? (row + 1) * *width - 1 - place % *width : place;
    if (values[cell] > 0) leds[cell] = led;
    if (values[cell] >= 0) ++led;
  }
  return MakeLedMap({*width, values.size() / *width}, leds);
}

}  // namespace

LedMap ReadWledMap(const std::string& json, std::optional<std::size_t> width, bool serpentine) {
  if (json.size() > kMaxJsonBytes)
    Refuse("it is larger than the limit of {} KiB", kMaxJsonBytes / 1024);
  const std::string text = WithoutComments(json);
  CheckJsonNesting(text);
  ProblemList problems;
  // JSON is nearly a subset of YAML, so the YAML parser reads the file.
  const YamlValue document = YamlValue::Parse(text, problems);
  if (document.is_list()) return ReadGaps(document, problems, width, serpentine);
  if (serpentine) Refuse("it numbers its LEDs itself, so 'serpentine' is not for it");

  std::vector<long> values;
  std::optional<std::size_t> height;
  for (const auto& [key, value] : document.Entries()) {
    const std::string name = Lowercase(key);
    if (name == "width") width = value.Integer<std::size_t>(1, kMaxCanvasPixels);
    if (name == "height") height = value.Integer<std::size_t>(1, kMaxCanvasPixels);
    if (name != "map") continue;
    for (const YamlValue& item : value.List(kMaxCanvasPixels))
      values.push_back(item.Integer(-1'000'000L, 1'000'000L).value_or(-1));
  }
  RefuseAnyProblem(problems);
  if (values.empty()) Refuse("it has no \"map\"");

  const auto rows_of = [&](std::size_t length) { return (values.size() + length - 1) / length; };
  const std::size_t columns = width.value_or(rows_of(height.value_or(1)));
  const effects::Size size{columns, height.value_or(rows_of(columns))};
  CheckGrid(size);

  std::map<std::size_t, std::size_t> leds;
  for (std::size_t cell = 0; cell < std::min(size.area(), values.size()); ++cell) {
    if (values[cell] >= 0 && values[cell] < kNoLed)
      leds[cell] = static_cast<std::size_t>(values[cell]);
  }
  LedMap map = MakeLedMap(size, leds);
  // Cells past the end of a short map keep their own number.
  for (std::size_t cell = values.size(); cell < size.area(); ++cell) map.cells.emplace(cell, cell);
  return map;
}

}  // namespace dotlight::config
