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

}  // namespace

LedMap ReadWledMap(const std::string& json, std::optional<std::size_t> width) {
  if (json.size() > kMaxJsonBytes)
    Refuse("it is larger than the limit of {} KiB", kMaxJsonBytes / 1024);
  CheckJsonNesting(json);
  ProblemList problems;
  // JSON is nearly a subset of YAML, so the YAML parser reads the file.
  const YamlValue document = YamlValue::Parse(json, problems);
  if (document.is_list())
    Refuse("it is a bare list, as 2d-gaps.json is; a ledmap has the form {{\"map\": [...]}}");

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
  if (problems.errors() > 0) {
    Refuse("on line {}, {}", problems.stored().front().position.line,
           boost::replace_first_copy(problems.stored().front().message, "YAML", "JSON"));
  }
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
